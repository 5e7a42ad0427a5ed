"""Changing, publishing and deleting an assignment."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from django.db import transaction

from accounts.models import User
from courses.models import Assignment, GradeChange, Regrade
from courses.signals import grades_changed
from courses.teaching import Refused, audit, items, regrades, terms
from courses.teaching.effects import require_agreement
from courses.teaching.rescoring import rescoring
from grading.models import Work


@transaction.atomic
def change(
    assignment: Assignment, settings: Mapping[str, Any], by: User, agreed: str | None = None
) -> Regrade | None:
    """Save the settings. If a score could change, all are held back, in the regrade that is returned."""
    assignment = regrades.lock_assignment(assignment)
    new_terms = terms.changed_terms(assignment, settings)
    if new_terms.keys().isdisjoint(terms.SCORING):
        regrades.make_way_for(assignment, new_terms)
        _audit(assignment, new_terms, by)
        terms.save_terms(assignment, new_terms)
    elif terms.reach_scores(assignment, new_terms):
        return regrades.propose_terms(assignment, new_terms, by)
    else:
        require_agreement(terms.reopened(assignment, new_terms), agreed)
        _rescore(assignment, new_terms, by)
    grades_changed.send(Assignment, assignment=assignment, enrolment_ids=None)
    return None


def _rescore(assignment: Assignment, new_terms: terms.Terms, by: User) -> None:
    regrades.make_way(assignment)
    regrades.lock_items(assignment)
    _audit(assignment, new_terms, by)
    with rescoring([assignment], list(assignment.course.enrolments.all())):
        terms.save_terms(assignment, new_terms)
        if "carried" in new_terms:
            Work.objects.filter(score__item__assignment=assignment).update(carried=assignment.carried)


def _audit(assignment: Assignment, new_terms: terms.Terms, by: User) -> None:
    audited = {name: value for name, value in new_terms.items() if name in terms.AUDITED}
    if assignment.published and (what := terms.describe(assignment, audited)):
        audit.entry(GradeChange.Kind.SETTINGS, assignment, what, "", by).save()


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


@transaction.atomic
def release_solutions(assignment: Assignment, at: datetime) -> None:
    assignment = regrades.lock_assignment(assignment)
    if assignment.solutions_at is None or assignment.solutions_at > max(at, assignment.closes_at):
        regrades.make_way_for(assignment, ["solutions_at"])
        assignment.solutions_at, assignment.released_by_hand = at, True
        assignment.save(update_fields=["solutions_at", "released_by_hand"])


@transaction.atomic
def delete(assignment: Assignment) -> None:
    regrades.lock_assignment(assignment)
    items.delete_unworked(assignment.items.all())
    assignment.delete()
