"""Checks of an exercise file: first its shape, then what it means, each kind in its own module."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from convection.errors import ProblemError
from exercises.presentation.markdown import math_faults

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,39}")
_OWN_SECTIONS = {
    "own.given.": "own_given.",
    "own.steps.": "own_step.",
    "own.correlations.": "own_correlation.",
    "own.mistakes.": "own_mistake.",
}


@dataclass(frozen=True)
class Flaw:
    """A fault that has yet to be given its line. `mentioning` finds that line within a long field."""

    field: str
    message: str
    mentioning: str = ""


def flaw_of(error: ProblemError) -> Flaw:
    """A problem's error as a sentence, at the field of the file that it came from."""
    field, cause = error.field, error.cause
    for in_problem, in_file in _OWN_SECTIONS.items():
        field = field.replace(in_problem, in_file)
    first_word = cause.partition(" ")[0]
    if first_word in ("is", "must", "lies", "equals", "needs", "may"):
        cause = f"{field.rpartition('.')[2]} {cause}"
    elif first_word in ("a", "the", "no", "none", "there", "every", "give", "unknown", "expected"):
        cause = cause[0].upper() + cause[1:]
    return Flaw(field, cause if cause.endswith((".", "?")) else f"{cause}.")


def check_markdown(field: str, text: str) -> Iterator[Flaw]:
    for message in math_faults(text):
        yield Flaw(field, message, mentioning=message.split("$")[1][:20])


def check_name(field: str, name: str) -> Iterator[Flaw]:
    if not _NAME.fullmatch(name):
        yield Flaw(field, "A name begins with a letter, and has at most 40 letters, digits and underscores.")
