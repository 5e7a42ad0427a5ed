"""What the feedback has named in answers to concept and symbolic questions.

It is read from the markings, so it holds only what the student was told, and never which options are right.
"""

from collections.abc import Iterable
from typing import NamedTuple

from courses.reports.digests import Slip
from grading.tries import marked_tries


class Told(NamedTuple):
    slip: Slip
    message: str


def told_in(kinds: Iterable[tuple[int, str]]) -> dict[int, list[Told]]:
    """By work id, from (work id, its kind of question). A later right answer has fixed a mistake."""
    kind_of = dict(kinds)
    told = {}
    for work, tries in marked_tries(kind_of).items():
        found: dict[str, Told] = {}
        for number, (at, result) in enumerate(tries, start=1):
            for finding in result["findings"]:
                # A wrong set of ticks has no certain cause, but the feedback names it.
                if finding["certain"] or kind_of[work] == "concept":
                    name = _name(work, finding["mistake"], finding["message"])
                    times = [*(found[name].slip["at"] if name in found else ()), int(at.timestamp())]
                    fixed = any(later.result["score"] >= 1 for later in tries[number:])
                    slip = Slip(name=name, title=finding["label"], at=times, fixed=fixed)
                    found[name] = Told(slip, finding["message"])
        told[work] = list(found.values())
    return told


def _name(work: int, mistake: str, message: str) -> str:
    """Only wrong dimensions are one mistake across exercises. A wrong formula or option is its own."""
    if mistake == "wrong_dimensions":
        return mistake
    return f"{mistake} {work}" if mistake == "unexplained" else f"{mistake} {work} {message}"
