"""What can be wrong with an exercise."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    message: str
    field: str = ""
    line: int | None = None

    def __str__(self) -> str:
        place = ", ".join(filter(None, [f"line {self.line}" if self.line else "", self.field]))
        return f"{place}: {self.message}" if place else self.message


class InvalidExercise(ValueError):
    """The file is no valid exercise. It carries every fault that was found."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(faults)
        super().__init__("\n".join(map(str, self.faults)))


class CannotDraw(ValueError):
    """No draw met the conditions. The message names the condition and what to change."""


def suggest(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or else lists them."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    nearest = difflib.get_close_matches(name.casefold()[:80], by_folded, n=1)
    if nearest:
        return f"Did you mean “{by_folded[nearest[0]]}”?"
    return f"Choose from {', '.join(by_folded.values())}." if by_folded else "There is none to choose from."
