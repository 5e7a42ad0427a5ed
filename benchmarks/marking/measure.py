"""Has the product mark a cohort's submissions, and counts how it did."""

import gc
import time
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass
from itertools import cycle, islice
from typing import Any

from benchmarks.marking.cohort import Cohort, Submission
from benchmarks.marking.slips import names_for
from tutor.reports import grade_problem

# The share of the submissions that each group hands in.
GROUPS = {
    "honest": 0.25,
    "one slip, whole plan": 0.2,
    "one slip, results": 0.2,
    "two slips": 0.15,
    "faint slip": 0.05,
    "miscalculation": 0.05,
    "random": 0.07,
    "ones": 0.03,
}
SLIPPING = ("one slip, whole plan", "one slip, results", "two slips", "faint slip")


@dataclass
class Outcome:
    group: str
    submission: Submission
    marking: dict[str, Any]

    @property
    def named(self) -> list[str]:
        return [finding["mistake"] for finding in self.marking.get("findings", [])]

    @property
    def certain(self) -> set[str]:
        return {finding["mistake"] for finding in self.marking.get("findings", []) if finding["certain"]}

    @property
    def right_names(self) -> list[set[str]]:
        return [names_for(self.submission.problem, *slip) for slip in self.submission.slips.items()]

    @property
    def unmarked(self) -> bool:
        return self.marking.get("score") is None

    @property
    def penalised(self) -> bool:
        return self.unmarked or self.marking["score"] < 1 - 1e-9 or bool(self.named)

    @property
    def named_first(self) -> bool:
        """One slip is the first finding; two are the first two."""
        leading = set(self.named[: len(self.right_names)])
        return all(names & leading for names in self.right_names)

    @property
    def falsely_certain(self) -> bool:
        return bool(self.certain.difference(*self.right_names))

    @property
    def failed(self) -> bool:
        if self.group == "honest":
            return self.penalised
        shows = self.group in SLIPPING and self.group != "faint slip"
        return self.unmarked or self.falsely_certain or (shows and not self.named_first)

    def as_case(self) -> dict[str, Any]:
        """A problem that `convecta grade` takes, with what the student did in its note."""
        student = self.submission
        note = {
            "group": self.group,
            "slips": student.slips,
            "habits": asdict(student.habits) if student.habits else None,
            "findings": [(f["mistake"], f["step"], f["certain"]) for f in self.marking.get("findings", [])],
            "not correct": {
                k: s["verdict"] for k, s in self.marking.get("steps", {}).items() if s["verdict"] != "correct"
            },
            "error": self.marking.get("error"),
        }
        return student.as_json() | {"note": note}


def submissions(cohort: Cohort, group: str) -> Iterator[Submission]:
    """An endless supply. Among single slips that show, every mistake comes up equally often."""
    for index, mistake in enumerate(cycle(cohort.mistakes)):
        whole = cohort.random.random() < 0.5
        if group == "two slips":
            made = cohort.slipping(True, tuple(cohort.random.sample(cohort.mistakes, 2)))
        elif group == "faint slip":
            made = cohort.slipping(whole, (mistake,), showing=False)
        elif group in SLIPPING:
            made = cohort.slipping(group == "one slip, whole plan", (mistake,))
        else:
            makers = {"honest": cohort.careful, "random": cohort.guessing, "ones": cohort.ones}
            made = makers.get(group, cohort.miscalculated)(index % 2 == 0)
        if made:
            yield made


def mark_group(cohort: Cohort, group: str, count: int) -> list[Outcome]:
    return [
        Outcome(group, made, grade_problem(made.as_json()))
        for made in islice(submissions(cohort, group), count)
    ]


def time_beside_calc(cohort: Cohort, count: int) -> tuple[float, float | None]:
    """Mean CPU seconds for a whole plan with one slip: ours, and openedx-calc's to evaluate its numbers."""
    evaluator: Callable[..., float] | None
    try:
        from calc import evaluator  # type: ignore[no-redef]
    except ImportError:
        evaluator = None
    # The run's own heap would slow every collection, and so whichever side allocates more.
    gc.collect()
    gc.freeze()
    ours = theirs = 0.0
    for made in islice(submissions(cohort, "one slip, whole plan"), count):
        problem = made.as_json()
        numbers = [f"{value:.4g}" for value in made.lines.values() if not isinstance(value, str)]
        started = time.process_time()
        grade_problem(problem)
        marked = time.process_time()
        for number in numbers:
            if evaluator:
                evaluator({}, {}, number)
        ours, theirs = ours + marked - started, theirs + time.process_time() - marked
    return ours / count, theirs / count if evaluator else None
