"""An assignment's terms: the settings that its form changes, as JSON that a preview can hold back."""

import copy
from collections.abc import Mapping
from datetime import datetime
from typing import Any

from django.utils.text import Truncator

from courses.deadlines import schedules
from courses.models import Assignment
from courses.names import in_order
from courses.teaching.effects import reopenings
from courses.teaching.rescoring import works_reached
from courses.teaching.wording import listed, when_in
from courses.templatetags.course_tags import duration, percent
from grading.models import Submission

Terms = Mapping[str, Any]

# Those that decide what a stored submission earns.
SCORING = {
    "opens_at": "Opens",
    "due_at": "Due",
    "closes_at": "Closes",
    "late_steps": "Late work",
    "time_limit_minutes": "Time limit",
    "carried": "Steps that follow on from a slip",
}
AUDITED = SCORING | {"max_tries": "Tries", "solutions_at": "Solutions"}
LABELS = AUDITED | {"allows_practice": "Practice", "title": "Title", "instructions": "Instructions"}


def changed_terms(assignment: Assignment, settings: Mapping[str, Any]) -> Terms:
    """Those of the settings that differ from the assignment's, as JSON."""
    return {
        name: value.isoformat() if isinstance(value, datetime) else value
        for name, value in settings.items()
        if value != getattr(assignment, name)
    }


def set_terms(assignment: Assignment, terms: Terms) -> None:
    for name, value in terms.items():
        setattr(assignment, name, datetime.fromisoformat(value) if value and name.endswith("_at") else value)


def save_terms(assignment: Assignment, terms: Terms) -> None:
    set_terms(assignment, terms)
    assignment.released_by_hand &= "solutions_at" not in terms
    assignment.save(update_fields=[*terms, "released_by_hand"])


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


def reopened(assignment: Assignment, terms: Terms) -> list[str]:
    """For whom these terms would open it again after its solutions or its feedback were showing."""
    students = in_order(assignment.course.students())
    before, after = (schedules([each], students) for each in (assignment, under(assignment, terms)))
    return list(reopenings(assignment, students, before, after))


def describe(assignment: Assignment, terms: Terms) -> str:
    """A line for each term that changes."""
    proposed = under(assignment, terms)
    names = [name for name in LABELS if name in terms]
    if all(each.due_at == each.closes_at for each in (assignment, proposed)):
        names = [name for name in names if name != ("due_at" if assignment.is_quiz else "closes_at")]
    if _show(assignment, "solutions_at") == _show(proposed, "solutions_at"):
        names = [name for name in names if name != "solutions_at"]
    return "\n".join(f"{LABELS[name]}: {_show(assignment, name)} → {_show(proposed, name)}" for name in names)


def late_work(assignment: Assignment) -> str:
    steps = [f"{percent(step['credit'])} up to {step['hours']:g} h late" for step in assignment.late_steps]
    return listed(steps) or "no credit"


def _show(assignment: Assignment, name: str) -> str:
    value = getattr(assignment, name)
    match name:
        case "late_steps":
            return late_work(assignment)
        case "carried":
            return percent(value)
        case "time_limit_minutes":
            return duration(value) if value else "none"
        case "max_tries":
            return str(value or "no limit")
        case "allows_practice":
            return "on" if value else "off"
        case "title" | "instructions":
            return f"“{Truncator(' '.join(value.split())).chars(120)}”" if value else "none"
        case "solutions_at" if value is None or value <= assignment.closes_at:
            return "at the close" if value else "held back"
    return when_in(assignment.course, value)
