"""Which of a course's exercises each uploaded file is, and storing the upload."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from django.db import transaction

from accounts.models import User
from exercises.editor import document, drafts
from exercises.editor.archives import BadUpload, Bundle, Incoming
from exercises.editor.own_tables import store_table
from exercises.editor.starters import STARTERS, starter
from exercises.files import split_identity
from exercises.lines import with_plain_spaces
from exercises.models import FROM_LIBRARY, Bank, Exercise, PropertyTable, ReplacedDraft

# What the site calls an exercise for want of a title, or of Latin letters in it.
_MADE_UP_NAME = re.compile(r"(untitled|exercise|copy)?[-_\d]*")


@dataclass
class Match:
    """A file, and the exercise that it is or may be."""

    file: Incoming
    exercise: Exercise | None = None
    unchanged: bool = False
    why: str = ""
    sure: bool = False

    @property
    def title(self) -> str:
        return drafts.title_of(self.file.source) or "Untitled"


@dataclass
class Plan:
    bundle: Bundle
    matches: list[Match]
    # The course's tables of which the upload has other rows.
    tables: list[PropertyTable]

    @property
    def replacements(self) -> list[Match]:
        return [match for match in self.matches if match.exercise and not match.unchanged]


class _Marks(NamedTuple):
    """What a file or an exercise may be known by. A name or title that says nothing is left empty."""

    identity: str
    name: str
    telling_name: str
    title: str
    statement: str
    text: str


def _same(one: _Marks, other: _Marks, *marks: str) -> bool:
    return all(getattr(one, mark) and getattr(one, mark) == getattr(other, mark) for mark in marks)


def _is_twin(file: _Marks, own: _Marks) -> bool:
    return file.text == own.text and (own.name.startswith(file.name) or _same(file, own, "identity"))


def _is_export_of(file: _Marks, own: _Marks) -> bool:
    # Two courses may have made quite different things of one library exercise.
    alike = _same(file, own, "title") or _same(file, own, "statement")
    return _same(file, own, "identity") and (alike or not own.identity.startswith(FROM_LIBRARY))


def _is_known_without_identity(file: _Marks, own: _Marks) -> bool:
    if file.telling_name:
        return _same(file, own, "name", "title") or _same(file, own, "name", "statement")
    return _same(file, own, "name", "title")


# Each exercise goes to one file at most, by the first rule that holds: (rule, why, whether that is sure).
_Rule = tuple[Callable[[_Marks, _Marks], bool], str, bool]
_TWINS: list[_Rule] = [
    (lambda file, own: _is_twin(file, own) and _same(file, own, "identity"), "", True),
    (lambda file, own: _is_twin(file, own) and _same(file, own, "name"), "", True),
    (_is_twin, "", True),
]
_EXPORTED = "The file came from this exercise, or from a copy of it."
_REPLACING: list[_Rule] = [
    (lambda file, own: _is_export_of(file, own) and _same(file, own, "name"), _EXPORTED, True),
    (_is_export_of, _EXPORTED, True),
    _TWINS[1],
    (
        lambda file, own: not file.identity and _is_known_without_identity(file, own),
        "They have the same file name, and the same title or statement.",
        True,
    ),
    _TWINS[2],
    (lambda file, own: _same(file, own, "identity"), "Both began as the same library exercise.", False),
    (lambda file, own: _same(file, own, "title"), "They have the same title, but may be unrelated.", False),
    (
        lambda file, own: not file.identity and _same(file, own, "telling_name"),
        "They have the same file name, but may be unrelated.",
        False,
    ),
]


def plan_import(bank: Bank, bundle: Bundle, replacing: bool) -> Plan:
    """Unless `replacing`, a file is matched only with an exercise that has its very text."""
    matches = [Match(file) for file in bundle.exercises]
    files = [(match, _marks(*match.file)) for match in matches]
    free = {each: _marks(each.name, each.source, each.identity) for each in bank.exercises.order_by("name")}
    for holds, why, sure in _REPLACING if replacing else _TWINS:
        for match, marks in files:
            fitting = (each for each, own in free.items() if holds(marks, own))
            if match.exercise is None and (exercise := next(fitting, None)):
                match.exercise, match.why, match.sure = exercise, why, sure
                match.unchanged = free.pop(exercise).text == marks.text
    tables = [each for each in bank.tables.all() if bundle.tables.get(each.name, each.csv) != each.csv]
    return Plan(bundle, matches, tables)


@transaction.atomic
def add_bundle(bank: Bank, bundle: Bundle, by: User) -> list[tuple[Exercise, str]]:
    """Replaces nothing: a file that differs comes in beside the exercise that is there."""
    bank.lock()
    plan = plan_import(bank, bundle, replacing=False)
    if plan.tables:
        advice = "Choose “Replace”, or rename one."
        raise BadUpload(
            f"The course already has a different table named “{t}”. {advice}" for t in plan.tables
        )
    return carry_out(bank, plan, by)


def carry_out(
    bank: Bank, plan: Plan, by: User, files: Collection[str] = (), tables: Collection[str] = ()
) -> list[tuple[Exercise, str]]:
    """Only the named files and tables replace anything. Plan and call this under the bank's lock."""
    kept = {table.name for table in plan.tables}.difference(tables)
    for name in plan.bundle.tables.keys() - kept:
        store_table(bank, name, plan.bundle.tables[name])
    imported = []
    for match in plan.matches:
        own, file = match.exercise, match.file
        if own and match.unchanged:
            imported.append((own, "Unchanged"))
        elif own and file.name in files:
            replaced = drafts.save(own, file.source, own.revision, by, ReplacedDraft.Cause.IMPORT)
            imported.append((replaced, "Replaced"))
        else:
            imported.append((drafts.create(bank, file.source, by, file.name, file.identity), "Added"))
    return imported


def _marks(name: str, source: str, identity: str) -> _Marks:
    fields = document.read(source) or {}
    title, statement = (str(fields.get(key, "")).strip() for key in ("title", "statement"))
    return _Marks(
        identity,
        name,
        "" if _MADE_UP_NAME.fullmatch(name) else name,
        "" if title in _words_of_starters() else title,
        "" if statement in _words_of_starters() else statement,
        with_plain_spaces(split_identity(source)[0]),
    )


@cache
def _words_of_starters() -> set[str]:
    return {starter(name)[key] for name in STARTERS for key in ("title", "statement")}
