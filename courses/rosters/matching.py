"""Whom a roster's rows mean: people already in the course, accounts on the site, or nobody yet."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from accounts import identity
from accounts.models import User
from courses.models import Course, Enrolment
from courses.rosters.students import Student
from courses.rosters.vocabulary import squeeze

Facts = dict[str, str]
# What people typed about themselves counts for a little less than what an instructor listed.
_TYPED = 0.9
_HOW = {"email": "e-mail address", "username": "username"}


@dataclass(frozen=True)
class Match:
    user: User
    enrolment: Enrolment | None
    # Why an instructor has to look at this match. Empty when it rests on something that nobody could forge.
    doubt: str = ""


def match(course: Course, students: Sequence[Student], refused: Collection[int] = ()) -> dict[int, Match]:
    """Matches by the student's index. Those in `refused` get no match that is in doubt."""
    enrolments = list(course.enrolments.select_related("user").prefetch_related("sections").order_by("pk"))
    found: dict[int, Match] = {}
    taken: set[int] = set()
    inside = sorted(_in_course(enrolments, students), key=lambda each: (-each[0], each[1], each[2].user.pk))
    enrolled = {enrolment.user_id for enrolment in enrolments}
    outside = [each for each in _on_site(students) if each[1].user.pk not in enrolled]
    for index, candidate in [*(each[1:] for each in inside), *outside]:
        if index not in found and candidate.user.pk not in taken:
            found[index] = candidate
            taken.add(candidate.user.pk)
    return {index: each for index, each in found.items() if not (each.doubt and index in refused)}


def _in_course(
    enrolments: list[Enrolment], students: Sequence[Student]
) -> Iterator[tuple[float, int, Match]]:
    by_value = defaultdict(list)
    for enrolment in enrolments:
        listed, typed = _listed(enrolment), _typed(enrolment.user)
        for value in {*listed.values(), *typed.values()}:
            by_value[value].append((enrolment, listed, typed))
    for index, student in enumerate(students):
        facts = _facts(student.name, student.username, student.email, student.student_id, student.lms_cells)
        candidates = {each[0].pk: each for value in facts.values() for each in by_value.get(value, ())}
        for enrolment, listed, typed in candidates.values():
            weight, doubt = _compare(facts, listed, typed)
            if weight > 0:
                yield weight, index, Match(enrolment.user, enrolment, doubt)


def _compare(facts: Facts, listed: Facts, typed: Facts) -> tuple[float, str]:
    weight, certain, doubt = 0.0, False, "Only the name is the same."
    for kind, value in facts.items():
        # A username is often an address.
        known = {listed.get(kind), *(listed.get(each) for each in _HOW if kind in _HOW)}
        if value in known:
            weight += 1
            certain |= kind != "name" or len(facts) == 1
        elif value == typed.get(kind) and (kind == "name" or kind not in listed):
            weight += _TYPED
            doubt = _unproved(kind) if kind in _HOW else doubt
        elif kind in listed:
            weight -= 0.5 if kind == "name" else 1
    # Between namesakes, nabara@example.edu goes with the username nabara.
    logins = [{each.get(kind, "").partition("@")[0] for kind in _HOW} - {""} for each in (facts, listed)]
    if weight > 0 and logins[0] & logins[1]:
        weight += 0.1
    return weight, "" if certain else doubt


def _on_site(students: Sequence[Student]) -> Iterator[tuple[int, Match]]:
    emails = [value for student in students for value in (student.email, student.username) if "@" in value]
    named = identity.with_email(*emails) | identity.with_username(*(student.username for student in students))
    accounts = list(named.filter(is_placeholder=False, is_active=True).order_by("email_confirmed", "-pk"))
    by_email = {user.email.lower(): user for user in accounts if user.email}
    by_username = {user.username.lower(): user for user in accounts}
    doubtful = []
    for index, student in enumerate(students):
        user = by_email.get(student.email) or by_email.get(student.username)
        if user and user.email_confirmed:
            yield index, Match(user, None)
        elif user:
            doubtful.append((index, Match(user, None, _unproved("email"))))
        elif user := by_username.get(student.username):
            doubtful.append((index, Match(user, None, _unproved("username"))))
    yield from doubtful


def _unproved(kind: str) -> str:
    return f"The {_HOW[kind]} is the same, but nobody has checked that it is theirs."


def _listed(enrolment: Enrolment) -> Facts:
    user = enrolment.user
    email = enrolment.listed_email or (user.email if user.email_confirmed else "")
    canvas = enrolment.lms_cells.get("canvas", {})
    return _facts(enrolment.listed_name, enrolment.listed_username, email, enrolment.student_id, canvas)


def _typed(user: User) -> Facts:
    return {} if user.is_placeholder else _facts(user.get_full_name(), user.username, user.email, "", {})


def _facts(name: str, username: str, email: str, student_id: str, lms_cells: dict[str, str]) -> Facts:
    facts = {
        # In either order, and with or without the zeros that a spreadsheet drops.
        "name": " ".join(sorted(map(squeeze, name.split()))),
        "student_id": student_id.lower().lstrip("0") or student_id,
        "username": username.lower(),
        "email": email.lower(),
        "canvas": lms_cells.get("ID", ""),
    }
    return {kind: value for kind, value in facts.items() if value}
