"""Checks of an exercise file: first its shape, then what it means, each kind in its own module."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from exercises.presentation.markdown import math_faults

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,39}")


@dataclass(frozen=True)
class Flaw:
    """A fault that has yet to be given its line. `mentioning` finds that line within a long field."""

    field: str
    message: str
    mentioning: str = ""


def check_markdown(field: str, text: str) -> Iterator[Flaw]:
    for message in math_faults(text):
        yield Flaw(field, message, mentioning=message.split("$")[1][:20])


def check_name(field: str, name: str) -> Iterator[Flaw]:
    if not _NAME.fullmatch(name):
        yield Flaw(field, "A name begins with a letter, and has at most 40 letters, digits and underscores.")
