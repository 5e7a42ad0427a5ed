"""An assignment's terms: the settings that decide what a stored submission earns."""

import copy
from collections.abc import Mapping
from datetime import datetime
from typing import Any

from courses.deadlines import schedules
from courses.models import Assignment
from courses.teaching.rescoring import works_reached
from courses.teaching.wording import listed, when_in
from courses.templatetags.course_tags import percent
from grading.models import Submission

Terms = Mapping[str, Any]

LABELS = {
    "opens_at": "Opens",
    "due_at": "Due",
    "closes_at": "Closes",
    "late_steps": "Late work",
    "time_limit_minutes": "Time limit",
    "carried": "Steps that follow on from a slip",
}


def changed_terms(assignment: Assignment, settings: Mapping[str, Any]) -> Terms:
    """Those of the settings that are terms and differ from the assignment's, as JSON."""
    return {
        name: value.isoformat() if isinstance(value, datetime) else value
        for name, value in settings.items()
        if name in LABELS and value != getattr(assignment, name)
    }


def set_terms(assignment: Assignment, terms: Terms) -> None:
    for name, value in terms.items():
        setattr(assignment, name, datetime.fromisoformat(value) if name.endswith("_at") else value)


def under(assignment: Assignment, terms: Terms) -> Assignment:
    """A copy of the assignment as it would be."""
    proposed = copy.copy(assignment)
    set_terms(proposed, terms)
    return proposed


def reach_scores(assignment: Assignment, terms: Terms) -> bool:
    """Whether any stored submission could earn something else on these terms."""
    if "carried" in terms and Submission.objects.filter(work__score__item__assignment=assignment).exists():
        return True
    everyone = list(assignment.course.enrolments.all())
    return bool(
        works_reached(schedules([assignment], everyone), schedules([under(assignment, terms)], everyone))
    )


def describe(assignment: Assignment, terms: Terms) -> str:
    """A line for each term that changes."""
    proposed = under(assignment, terms)
    names = [name for name in LABELS if name in terms]
    if all(each.due_at == each.closes_at for each in (assignment, proposed)):
        names = [name for name in names if name != ("due_at" if assignment.is_quiz else "closes_at")]
    return "\n".join(f"{LABELS[name]}: {_show(assignment, name)} → {_show(proposed, name)}" for name in names)


def late_work(assignment: Assignment) -> str:
    steps = [f"{percent(step['credit'])} up to {step['hours']:g} h late" for step in assignment.late_steps]
    return listed(steps) or "no credit"


def _show(assignment: Assignment, name: str) -> str:
    value = getattr(assignment, name)
    if name == "late_steps":
        return late_work(assignment)
    if name == "carried":
        return percent(value)
    if name == "time_limit_minutes":
        return f"{value} minutes" if value else "none"
    return when_in(assignment.course, value)
