"""Changing, publishing and deleting an assignment."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from django.db import transaction

from accounts.models import User
from courses.models import Assignment, GradeChange, Regrade
from courses.signals import grades_changed
from courses.teaching import Refused, audit, items, regrades, terms
from courses.teaching.rescoring import rescoring
from grading.models import Work


@transaction.atomic
def change(assignment: Assignment, settings: Mapping[str, Any], by: User) -> Regrade | None:
    """Save the settings. Terms that could change a score are held back, in the regrade that is returned."""
    assignment = regrades.lock_assignment(assignment)
    if assignment.published and settings.get("max_tries", assignment.max_tries) != assignment.max_tries:
        tries = f"Tries: {assignment.max_tries or 'no limit'} → {settings['max_tries'] or 'no limit'}"
        audit.entry(GradeChange.Kind.SETTINGS, assignment, tries, "", by).save()
    harmless = [name for name in settings if name not in terms.LABELS]
    for name in harmless:
        setattr(assignment, name, settings[name])
    assignment.save(update_fields=harmless)
    new_terms = terms.changed_terms(assignment, settings)
    if new_terms and terms.reach_scores(assignment, new_terms):
        return regrades.propose_terms(assignment, new_terms, by)
    if new_terms:
        _set_terms(assignment, new_terms, by)
    grades_changed.send(Assignment, assignment=assignment, enrolment_ids=None)
    return None


def _set_terms(assignment: Assignment, new_terms: terms.Terms, by: User) -> None:
    regrades.make_way(assignment)
    regrades.lock_items(assignment)
    if assignment.published:
        audit.entry(
            GradeChange.Kind.SETTINGS, assignment, terms.describe(assignment, new_terms), "", by
        ).save()
    with rescoring([assignment], list(assignment.course.enrolments.all())):
        terms.set_terms(assignment, new_terms)
        assignment.save(update_fields=list(new_terms))
        if "carried" in new_terms:
            Work.objects.filter(score__item__assignment=assignment).update(carried=assignment.carried)


@transaction.atomic
def set_published(assignment: Assignment, published: bool, by: User) -> None:
    assignment = regrades.lock_assignment(assignment)
    if published == assignment.published:
        return
    if published:
        if not assignment.items.filter(voided=False).exists():
            raise Refused("Add an exercise first.")
        items.check_pool(assignment.picks, list(assignment.items.all()))
    assignment.published = published
    assignment.save(update_fields=["published"])
    if items.have_student_work(assignment.items.all()):
        what = "Published again" if published else "Hid the assignment from students"
        audit.entry(GradeChange.Kind.SETTINGS, assignment, what, "", by).save()
    grades_changed.send(Assignment, assignment=assignment, enrolment_ids=None)


def release_solutions(assignment: Assignment, at: datetime) -> None:
    assignment.solutions_at = at
    assignment.save(update_fields=["solutions_at"])


@transaction.atomic
def delete(assignment: Assignment) -> None:
    regrades.lock_assignment(assignment)
    items.delete_unworked(assignment.items.all())
    assignment.delete()
