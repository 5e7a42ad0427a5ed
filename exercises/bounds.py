"""Reads TOML, but only of a shape that an exercise could have.

The parsers take time and memory by the square of a key's depth, and recurse into brackets. So one pass over
the text comes first. Each bound is far beyond any valid exercise.
"""

import tomllib
from typing import Any

from exercises.faults import Fault, InvalidExercise
from exercises.lines import tokens

MAX_DEPTH = 8
MAX_NAMES = 2000
MAX_VALUES = 10_000
MAX_LINES = 10_000
MAX_WORD = 1000


class OutOfBounds(InvalidExercise):
    """The text was not handed to a parser."""


def load_toml(text: str) -> dict[str, Any]:
    """Raises `OutOfBounds`, or `tomllib`'s ValueError."""
    check_bounds(text)
    return tomllib.loads(text)


def check_bounds(text: str) -> None:
    line, before = 1, "\n"
    dots = brackets = names = commas = 0
    for token in tokens(text):
        if token == ".":
            dots += before != "."
        elif before != ".":
            dots = 0
        brackets = max(0, brackets + (token in ("[", "{")) - (token in ("]", "}")))
        names += token == "=" or (token == "[" and before == "\n" and brackets == 1)
        commas += token == ","
        if dots >= MAX_DEPTH:
            cause = f"This name has too many parts. Join at most {MAX_DEPTH} with dots, as in given.L.from."
        elif brackets > MAX_DEPTH:
            cause = f"The brackets are nested too deeply. At most {MAX_DEPTH} may be open at once."
        elif names > MAX_NAMES or commas > MAX_VALUES:
            cause = (
                f"The file has too many entries: at most {MAX_NAMES} names and {MAX_VALUES} listed values."
            )
        elif line > MAX_LINES:
            cause = f"The file has too many lines. It may have at most {MAX_LINES}."
        elif len(token) > MAX_WORD and token[0] not in "\"'#":
            cause = f"This name or number is too long. It may have at most {MAX_WORD} characters."
        else:
            line, before = line + token.count("\n"), token
            continue
        raise OutOfBounds([Fault(cause, line=line)])
