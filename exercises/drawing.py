"""Draws the givens of a variant, again and again until they meet every condition."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from operator import attrgetter

import numpy as np

from convection.errors import ProblemError
from convection.survey import FAULTS, Survey
from convection.tolerances import Tolerances
from exercises.blueprint import Blueprint
from exercises.constraints import Condition, read_condition
from exercises.faults import CannotDraw
from exercises.givens import Drawn, Numbers, Words
from tutor.tasks import Task

# A batch costs little more than one draw, and most exercises are done after the first.
BATCHES = (range(16), range(16, 256), range(256, 4096))


@dataclass(frozen=True)
class Reason:
    """Why a draw is rejected, and what the author can do about it."""

    what: str
    advice: str
    target: str = ""


@dataclass(frozen=True)
class Rules:
    """What a draw of one version is held to."""

    blueprint: Blueprint
    sample: Task
    conditions: tuple[Condition, ...]

    @property
    def tolerances(self) -> Tolerances:
        return self.sample.tolerances


@lru_cache(maxsize=512)
def rules_of(blueprint: Blueprint) -> Rules:
    task = blueprint.task(blueprint.sample()[0])
    constraints = blueprint.file.constraints.items()
    conditions = tuple(read_condition(constraint, task.quantity(name)) for name, constraint in constraints)
    return Rules(blueprint, task, conditions)


class Group:
    """Draws that differ only in their numbers, so that one survey covers them."""

    def __init__(self, rules: Rules, draws: dict[int, dict[str, int]]) -> None:
        self.rules, self.draws = rules, draws
        self._showing: dict[tuple[str, ...], np.ndarray] = {}
        blueprint = rules.blueprint
        self.givens = {
            name: np.array([pool.in_si(indices[name]) for indices in draws.values()])
            for name, pool in blueprint.pools.items()
            if isinstance(pool, Numbers)
        }
        self.survey = Survey(blueprint.problem(blueprint.givens(next(iter(draws.values())))), self.givens)

    def values(self, name: str) -> np.ndarray:
        """A step's or given's value in each draw: NaN, or an empty word, where it has none."""
        values = self.survey.key.get(name, self.givens.get(name, np.nan))
        return np.broadcast_to(values, len(self.draws))

    def shows(self, mistake: str, steps: Sequence[str]) -> np.ndarray:
        asked = (mistake, *steps)
        if asked not in self._showing:
            self._showing[asked] = self.survey.shows(mistake, steps, self.rules.tolerances)
        return self._showing[asked]

    @cached_property
    def rejected(self) -> dict[Reason, np.ndarray]:
        """Each draw under the first condition of physics or of the author that it fails."""
        left = np.ones(len(self.draws), bool)
        rejected = {}
        for reason, failed in self._failures():
            rejected[reason] = left & failed
            left = left & ~rejected[reason]
        return rejected

    @cached_property
    def eligible(self) -> np.ndarray:
        return ~np.any(list(self.rejected.values()), axis=0)

    @cached_property
    def hidden(self) -> dict[Reason, np.ndarray]:
        """The eligible draws on which each target would not show."""
        blueprint = self.rules.blueprint
        return {
            _hidden(target, bool(self.survey.mistaken(target))): self.eligible
            & ~self.shows(target, blueprint.ask)
            for target in blueprint.file.targets
        }

    @cached_property
    def accepted(self) -> np.ndarray:
        return ~np.any([~self.eligible, *self.hidden.values()], axis=0)

    def _failures(self) -> Iterator[tuple[Reason, np.ndarray]]:
        for name, failed in self.survey.faults.items():
            what, _, advice = FAULTS[name].partition(". ")
            yield Reason(what, advice), failed
        for step in self.rules.blueprint.ask:
            values = self.values(step)
            lacking = values == "" if values.dtype.kind in "UO" else ~np.isfinite(values)
            yield Reason(f"{step} has no value", f"Narrow the givens, or don't ask for {step}."), lacking
        for condition in self.rules.conditions:
            advice = "Loosen that constraint, or move the ranges of the givens toward it."
            reason = Reason(f"The constraint “{condition.text}” is not met", advice)
            yield reason, ~condition.holds(self.values(condition.name))


def _hidden(target: str, can_occur: bool) -> Reason:
    if not can_occur:
        return Reason(f"The target {target} can't be made here", "Take it out of `targets`.")
    advice = "Ask for a step that it moves, change the givens, or take it out of `targets`."
    return Reason(f"The target {target} would not show", advice, target)


def draw_groups(rules: Rules, seed: object, attempts: range) -> list[Group]:
    blueprint = rules.blueprint
    words = [name for name, pool in blueprint.pools.items() if isinstance(pool, Words)]
    by_words: dict[tuple[int, ...], dict[int, dict[str, int]]] = defaultdict(dict)
    for attempt in attempts:
        indices = blueprint.indices(seed, attempt)
        by_words[tuple(indices[name] for name in words)][attempt] = indices
    return [Group(rules, draws) for draws in by_words.values()]


def rejection_shares(groups: list[Group]) -> dict[Reason, float]:
    """The share of all draws that fail each condition, largest first."""
    total = sum(len(group.draws) for group in groups)
    shares: dict[Reason, float] = defaultdict(float)
    for group in groups:
        for reason, failed in (group.rejected | group.hidden).items():
            shares[reason] += int(failed.sum()) / total
    return {reason: shares[reason] for reason in sorted(shares, key=lambda r: -shares[r]) if shares[reason]}


def draw_givens(rules: Rules, seed: int) -> dict[str, Drawn]:
    """The first of this seed's draws that meets every condition."""
    for attempts in BATCHES:
        groups = draw_groups(rules, seed, attempts)
        accepted = {
            attempt: indices
            for group in groups
            for (attempt, indices), is_accepted in zip(group.draws.items(), group.accepted, strict=True)
            if is_accepted
        }
        for attempt in sorted(accepted):
            givens = rules.blueprint.givens(accepted[attempt])
            try:
                rules.blueprint.task(givens)
            except ProblemError:
                continue
            return givens
    raise CannotDraw(f"No draw meets the conditions. {explain(rejection_shares(groups))}".strip())


def explain(shares: dict[Reason, float], advise: Callable[[Reason], str] = attrgetter("advice")) -> str:
    """The main reasons for rejection, each with what to change."""
    main = [(reason, share) for reason, share in shares.items() if share >= max(shares.values()) / 5]
    return " ".join(
        f"{reason.what} ({percent(share)} of draws). {advise(reason)}" for reason, share in main[:3]
    )


def percent(share: float) -> str:
    """A share that is not all or nothing never prints as if it were."""
    if 1e-9 < share < 0.01:
        return "under 1%"
    return "over 99%" if 0.99 < share < 1 - 1e-9 else f"{share:.0%}"
