"""Makes submissions: careful work, work with slips, and guesses."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from random import Random
from typing import Any

from benchmarks.marking.keyboard import type_in
from benchmarks.marking.problems import SHAPES, Problem, draw
from benchmarks.marking.slips import forms, numeric_steps
from benchmarks.marking.student import Habits, Lines, Slips, work
from benchmarks.marking.textbook import SHEET, TRANSITION, Stuck

TOLERANCE = 0.02
TEMPERATURE_TOLERANCE = 0.5
MARGIN = 1.25
RESULTS = ["Nu", "h", "Q"]
ATTEMPTS = 3000


@dataclass
class Exercise:
    problem: Problem
    key: Lines

    @cached_property
    def forms(self) -> dict[str, list[str]]:
        return forms(self.problem, self.key)

    @cached_property
    def fair_routes(self) -> list[Lines]:
        routes = []
        for look_up, (gravity, zero), digits, preference, dominant in product(
            ("between", "lower", "upper"),
            product((9.81, 9.8) if "Gr" in self.key else (9.81,), (273.15, 273)),
            (15, 3),
            range(2),
            (False, True) if "mode" in self.key else (False,),
        ):
            habits = Habits(look_up, (), gravity, zero, digits, False, preference, dominant)
            routes.append(_try(self.problem, habits, {}))
        return [route for route in routes if route]

    def apart(self, lines: Lines, others: list[Lines], ask: list[str]) -> bool:
        """Whether one asked step lies twice the tolerance from its value in every one of `others`."""
        return any(
            all(step in other and self._differs(step, lines[step], other[step]) for other in others)
            for step in ask
            if step in lines
        )

    def _differs(self, step: str, value: Any, other: Any) -> bool:
        if isinstance(value, str):
            return bool(value != other)
        if step.startswith("T_"):
            rise = abs(other - self.problem.given["T_inf"]) if step == "T_s" else 0
            return bool(abs(value - other) > 2 * max(TEMPERATURE_TOLERANCE, TOLERANCE * rise))
        return bool(abs(value - other) > 2 * TOLERANCE * abs(other))


@dataclass
class Submission:
    problem: Problem
    ask: list[str]
    answers: dict[str, str]
    lines: Lines = field(default_factory=dict)
    slips: Slips = field(default_factory=dict)
    habits: Habits | None = None

    def as_json(self) -> dict[str, Any]:
        return self.problem.as_json() | {"ask": self.ask, "answers": self.answers}


def _try(problem: Problem, habits: Habits, slips: Slips) -> Lines:
    try:
        return work(problem, habits, slips)
    except Stuck:
        return {}


def _is_drawable(problem: Problem, key: Lines) -> bool:
    """Inside the range of a correlation, and clear of every boundary, as a published variant is."""
    edges = [(key.get("Ri"), 0.1), (key.get("Ri"), 10), (key.get("Re_x"), 5e5)]
    for name in problem.accepted:
        correlation = SHEET[name]
        group = key["Re" if correlation.shape == problem.forced else "Ra"]
        limits = (correlation.low, correlation.high, TRANSITION[correlation.shape], *correlation.jumps)
        edges += [(group, limit) for limit in limits]
        chosen = name in (key["correlation"], key.get("correlation_free"))
        if chosen and not correlation.fits(group) and not (problem.given.get("tripped") and group < 5e5):
            return False
    if problem.free == "vertical" and (key["Gr"] < 1e9) != (key["Ra"] < 1e9):
        return False
    if "Gr_x" in key and key["Ra"] > 1e9:
        return False
    if key.get("Re_x", math.inf) < 5e5 <= key.get("Re", 0) and "plate_turbulent" in problem.accepted:
        return bool(problem.given.get("tripped"))
    return not any(value and edge / MARGIN < value < edge * MARGIN for value, edge in edges)


def _exercise(random: Random, situation: str) -> Exercise:
    while True:
        problem = draw(random, situation)
        key = _try(problem, Habits(), {})
        if key and problem.extra == "unknown surface":
            surface = problem.given.pop("T_s")
            problem.given["Q"] = math.copysign(float(f"{key['Q']:.3g}"), surface - problem.given["T_inf"])
            key = _try(problem, Habits(), {})
            if key and abs(key["T_s"] - surface) > 1:
                continue  # a second root
        if key and _is_drawable(problem, key):
            return Exercise(problem, key)


class Cohort:
    """`whole` asks every step of the plan; otherwise only Nu, h and Q are asked, and no working is given."""

    def __init__(self, seed: int, exercises: int) -> None:
        self.random = Random(seed)
        # Each plain situation comes up twice as often as a mixed one, or buoyancy.
        situations = [
            *SHAPES,
            *(name for name, (forced, free) in SHAPES.items() if bool(forced) != bool(free)),
        ]
        self.exercises = [_exercise(self.random, situations[i % len(situations)]) for i in range(exercises)]
        self.with_results = [exercise for exercise in self.exercises if "Q" in exercise.key]
        self.mistakes = list(self.with_results[0].forms)

    def habits(self, whole: bool) -> Habits:
        """Mixing the two ways of looking up is a fair route only where the properties are entered."""
        pick = self.random.choice
        return Habits(
            look_up=pick(["between", "between", "lower", "upper"]),
            always_interpolates=pick([(), (), (), ("nu",), ("nu", "mu"), ("k", "Pr")]) if whole else (),
            gravity=pick([9.81, 9.8]),
            zero=pick([273.15, 273]),
            digits=pick([3, 3, 4, 15]),
            in_kelvin=pick([False, True]),
            preference=pick([0, 1]),
            dominant_only=pick([False, False, True]),
        )

    def _pick(self, whole: bool) -> tuple[Exercise, list[str]]:
        exercise = self.random.choice(self.exercises if whole else self.with_results)
        return exercise, list(exercise.key) if whole else RESULTS

    def _submit(
        self, exercise: Exercise, ask: list[str], lines: Lines, habits: Habits, slips: Slips
    ) -> Submission:
        entered = {step: lines[step] for step in ask if step in lines}
        return Submission(
            exercise.problem, ask, type_in(entered, habits, self.random), entered, slips, habits
        )

    def careful(self, whole: bool) -> Submission:
        return self._working(whole, miscalculates=False)

    def miscalculated(self, whole: bool) -> Submission:
        """One step is out by a factor that no mistake of the catalogue accounts for, and is carried on."""
        return self._working(whole, miscalculates=True)

    def _working(self, whole: bool, miscalculates: bool) -> Submission:
        while True:
            exercise, ask = self._pick(whole)
            habits, slips = self.habits(whole), {}
            if miscalculates:
                factor = self.random.uniform(1.1, 3) ** self.random.choice([-1, 1])
                steps = [step for step in numeric_steps(exercise.key) if step in ask]
                slips = {"miscalculation": f"{self.random.choice(steps)} {factor:.3f}"}
            if lines := _try(exercise.problem, habits, slips):
                return self._submit(exercise, ask, lines, habits, slips)

    def slipping(self, whole: bool, mistakes: tuple[str, ...], *, showing: bool = True) -> Submission | None:
        """None if no problem is found on which these mistakes can all be made, and show (or stay hidden)."""
        for _ in range(ATTEMPTS if showing and len(mistakes) == 1 else 100 if showing else 20):
            exercise, ask = self._pick(whole)
            if not all(exercise.forms.get(mistake) for mistake in mistakes):
                continue
            habits = self.habits(whole)
            slips = {mistake: self.random.choice(exercise.forms[mistake]) for mistake in mistakes}
            lines = _try(exercise.problem, habits, slips)
            if "wrong_geometry" in slips:
                # The form offers only the situation's own correlations, so this one can't be entered.
                lines.pop("correlation", None)
            if lines and _each_shows(exercise, ask, habits, slips, lines) == showing:
                return self._submit(exercise, ask, lines, habits, slips)
        return None

    def guessing(self, whole: bool) -> Submission:
        """Every entry is drawn by itself, within 3 or 30 times the key: near enough to look like work."""
        exercise, ask = self._pick(whole)
        spread, lines = self.random.choice([3, 30]), {}
        for step in ask:
            value = exercise.key[step]
            if step.startswith("correlation"):
                shape = SHEET[value].shape
                lines[step] = self.random.choice([name for name in SHEET if SHEET[name].shape == shape])
            elif isinstance(value, str):
                options = ["laminar", "turbulent"] if step == "regime" else ["forced", "mixed", "free"]
                lines[step] = self.random.choice(options)
            elif step.startswith("T_"):
                lines[step] = value + self.random.uniform(-30, 30)
            else:
                lines[step] = value * spread ** self.random.uniform(-1, 1)
        return self._submit(exercise, ask, lines, self.habits(whole), {})

    def ones(self, whole: bool) -> Submission:
        exercise, ask = self._pick(whole)
        return Submission(
            exercise.problem, ask, {s: "1" for s in ask if not isinstance(exercise.key[s], str)}
        )


def _each_shows(exercise: Exercise, ask: list[str], habits: Habits, slips: Slips, lines: Lines) -> bool:
    """A slip shows if it moves an asked step by twice the tolerance from every fair route.

    Of two, each must show by itself, and must still move an asked step that far once the other is made.
    """
    if len(slips) > 1:
        for mistake, form in slips.items():
            alone = _try(exercise.problem, habits, {mistake: form})
            if not (
                alone
                and exercise.apart(lines, [alone], ask)
                and exercise.apart(alone, exercise.fair_routes, ask)
            ):
                return False
    return exercise.apart(lines, [exercise.key], ask) and exercise.apart(lines, exercise.fair_routes, ask)
