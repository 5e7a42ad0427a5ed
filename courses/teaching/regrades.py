"""Proposing a regrade, and deciding on it. Nothing changes until it is applied."""

from collections.abc import Iterable
from typing import Any

from django.db import transaction
from django.db.models import F

from accounts.models import User
from courses.models import Assignment, GradeChange, Item, Regrade, RegradeLine
from courses.signals import grades_changed
from courses.teaching import Refused, audit, terms
from courses.teaching.handover import Handover, Reach, hand_over
from courses.teaching.tasks import advance_regrade
from exercises.models import Version
from grading.doorbell import ring_after_commit

State = Regrade.State


def lock_assignment(assignment: Assignment) -> Assignment:
    """The assignment as it now is. Changes to it take turns, until the transaction ends."""
    locked = Assignment.objects.select_for_update(no_key=True).get(pk=assignment.pk)
    locked.course = assignment.course
    return locked


def lock_items(assignment: Assignment) -> list[Item]:
    """No variant is handed out while these are held."""
    return list(assignment.items.select_for_update(no_key=True).order_by("pk"))


def propose_version(item: Item, version: Version, by: User) -> Regrade:
    """Mark an item's stored submissions by another version's tolerances, weights and correlations."""
    what = f"{item}: marked by version {version.number}"
    if version != item.version:
        what += f" in place of version {item.version.number}"
    return _propose(item.assignment, item=item, version=version, what=what, by=by)


def propose_terms(assignment: Assignment, new_terms: terms.Terms, by: User) -> Regrade:
    return _propose(assignment, terms=new_terms, what=terms.describe(assignment, new_terms), by=by)


@transaction.atomic
def apply(regrade: Regrade, reason: str, by: User) -> Handover | None:
    """Put the change in force for new work at once, and start on what is stored."""
    assignment = lock_assignment(regrade.assignment)
    regrade.refresh_from_db()
    if regrade.state in (State.APPLYING, State.APPLIED):
        return None
    if regrade.state != State.PREVIEWED:
        raise Refused(
            "This preview was discarded." if regrade.state == State.DISCARDED else "Wait for the preview."
        )
    lock_items(assignment)
    terms.save_terms(assignment, regrade.terms)
    handover = None
    if regrade.item and regrade.version:
        handover = hand_over(regrade.item, regrade.version, Reach.REGRADED)
    about = regrade.item or assignment
    audit.entry(GradeChange.Kind.REGRADE, about, regrade.what, reason, by, regrade=regrade).save()
    if regrade.terms:
        grades_changed.send(Regrade, assignment=assignment, enrolment_ids=None)
    regrade.state, regrade.reason, regrade.by = State.APPLYING, reason, by
    regrade.turn += 1
    _start(regrade)
    return handover


@transaction.atomic
def discard(regrade: Regrade) -> None:
    lock_assignment(regrade.assignment)
    # A new turn makes a chunk that is under way come to nothing.
    undecided = Regrade.objects.filter(pk=regrade.pk, state__in=Regrade.UNDECIDED)
    if undecided.update(state=State.DISCARDED, turn=F("turn") + 1):
        RegradeLine.objects.filter(regrade=regrade).delete()
    regrade.refresh_from_db()


def make_way_for(assignment: Assignment, settings: Iterable[str]) -> None:
    """Before a change of these settings, which an edit that waits in a preview might put back."""
    for regrade in assignment.regrades.filter(state__in=Regrade.UNDECIDED):
        if not regrade.terms.keys().isdisjoint(settings):
            discard(regrade)


def make_way(assignment: Assignment) -> None:
    """Before a change that would make a preview untrue. The caller holds the assignment's lock."""
    for regrade in assignment.regrades.filter(state__in=Regrade.OPEN):
        if regrade.state == State.APPLYING:
            raise Refused("A regrade of this assignment is being applied. Try again when it has finished.")
        discard(regrade)


@transaction.atomic
def _propose(assignment: Assignment, **change: Any) -> Regrade:
    make_way(lock_assignment(assignment))
    regrade = Regrade(assignment=assignment, **change)
    _start(regrade)
    return regrade


def _start(regrade: Regrade) -> None:
    regrade.cursor, regrade.done, regrade.total = 0, 0, regrade.scores().count()
    regrade.save()
    ring_after_commit(advance_regrade, regrade.pk, regrade.turn)
