"""The audit trail: who changed which grade, and why."""

from typing import Any

from accounts.models import User
from courses.models import Assignment, GradeChange, Item


def entry(
    kind: str, about: Assignment | Item, what: str, reason: str, by: User | None, **details: Any
) -> GradeChange:
    """An entry, not yet saved. Make it in the transaction of the change that it tells of."""
    item, assignment = (about, about.assignment) if isinstance(about, Item) else (None, about)
    return GradeChange(
        course_id=assignment.course_id,
        kind=kind,
        by=by,
        assignment=assignment,
        item=item,
        subject=f"{assignment}: {item}" if item else str(assignment),
        what=what,
        reason=reason,
        **details,
    )


def in_points(share: float | None, item: Item) -> float | None:
    return None if share is None else round(share * item.points, 6)
