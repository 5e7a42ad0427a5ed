"""Checks of a concept question."""

from collections.abc import Iterator

from exercises.checks import Flaw
from exercises.schema import ConceptFile


def check_concept(file: ConceptFile) -> Iterator[Flaw]:
    right = sum(option.right for option in file.options)
    if right == 0:
        yield Flaw("option", "No option is right. Add `right = true` to at least one.")
    if right > 1 and file.several is False:
        yield Flaw("several", f"{right} options are right, so a student must be able to choose several.")
    seen: dict[str, int] = {}
    for number, option in enumerate(file.options, start=1):
        first = seen.setdefault(option.text, number)
        if first != number:
            yield Flaw(f"option.{number}.text", f"Option {first} has the same text.")
