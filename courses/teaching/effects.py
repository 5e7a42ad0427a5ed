"""What a change of dates does that its maker may not foresee. They are shown it first."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime

from django.utils import timezone

from courses.deadlines import Schedule
from courses.models import Assignment, Enrolment
from courses.scores import Total
from courses.teaching.rescoring import Schedules
from courses.teaching.wording import count, listed, when_in
from courses.templatetags.course_tags import duration, points, worth

Totals = Mapping[tuple[int, int], Total]
_NAMED_AT_MOST = 5


class Unforeseen(Exception):
    """The change was not made, because nobody has agreed to these effects yet."""

    def __init__(self, effects: Sequence[str]) -> None:
        self.effects = effects
        self.token = hashlib.sha256("\n".join(effects).encode()).hexdigest()[:32]


def require_agreement(effects: Sequence[str], agreed: str | None) -> None:
    """Call in the change's transaction. `agreed` is the token of what was shown, or None not to ask."""
    if effects and agreed is not None and (unforeseen := Unforeseen(effects)).token != agreed:
        raise unforeseen


def falls(
    assignment: Assignment, people: Sequence[Enrolment], before: Totals, after: Totals
) -> Iterator[str]:
    for person in people:
        was, now = (each[assignment.pk, person.pk].earned or 0.0 for each in (before, after))
        if now < was:
            yield f"{person}: “{assignment}” falls from {points(was)} to {worth(now)}."


def reopenings(
    assignment: Assignment, people: Sequence[Enrolment], before: Schedules, after: Schedules
) -> Iterator[str]:
    now = timezone.now()
    closes: dict[str, dict[Enrolment, datetime]] = {}
    for person in people if assignment.published else ():
        old, new = before[assignment.pk, person.pk], after[assignment.pk, person.pk]
        if now <= new.closes_at and (showing := _showing(old, now)):
            closes.setdefault(showing, {})[person] = new.closes_at
    for showing, own in closes.items():
        until = when_in(assignment.course, max(own.values()))
        until += " at the latest" if len(set(own.values())) > 1 else ""
        yield f"“{assignment}” opens again for {_who(list(own))}, until {until}. Its {showing} showing."


def closings(
    assignment: Assignment, people: Sequence[Enrolment], before: Schedules, after: Schedules
) -> Iterator[str]:
    now, shut_out = timezone.now(), []
    for person in people if assignment.published else ():
        old, new = before[assignment.pk, person.pk], after[assignment.pk, person.pk]
        if _is_open(old, now) and not _is_open(new, now):
            shut_out.append(person)
        elif old.is_quiz and old.accepts(now) and new.ends_at < old.ends_at:
            yield f"{person} is sitting “{assignment}” now, and loses {duration(old.ends_at - new.ends_at)}."
    if shut_out:
        yield f"“{assignment}” closes at once for {_who(shut_out)}."


def _showing(dates: Schedule, at: datetime) -> str:
    if dates.shows_solutions(at):
        return "solutions were"
    return "feedback was" if dates.is_quiz and dates.started_at and dates.shows_feedback(at) else ""


def _is_open(dates: Schedule, at: datetime) -> bool:
    return dates.accepts(at) or dates.may_start(at)


def _who(people: Sequence[Enrolment]) -> str:
    return count(len(people), "student") if len(people) > _NAMED_AT_MOST else listed(list(map(str, people)))
