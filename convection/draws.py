"""Many draws of one problem, solved at once on arrays."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property, reduce
from typing import Any, NamedTuple

import numpy as np

from convection import sense
from convection.arrays import ArrayDesk
from convection.attempt import WRONG_SIDE
from convection.method import fits, on_its_side
from convection.plan import Plan, accepted_plans, last_core_step, steps_of
from convection.problem import Problem
from convection.quantities import CHOICES
from convection.refusals import missing
from convection.roots import BALANCED
from convection.routes import Working

Array = np.ndarray[Any, Any]
Columns = dict[str, Array]


class Candidate(NamedTuple):
    """An accepted plan worked on every draw, with a mask for each thing that may hold of a draw."""

    plan: Plan
    working: Working
    balanced: Array  # an unknown T_s has a root
    fitting: Array
    gives_key: Array


class Draws:
    def __init__(self, problem: Problem, givens: Mapping[str, Array]) -> None:
        """`givens` take the place of the problem's own numeric ones."""
        arrays = {name: np.atleast_1d(np.asarray(values, float)) for name, values in givens.items()}
        self.size = max((len(values) for values in arrays.values()), default=1)
        for name, value in problem.givens.items():
            if name != "g" and not isinstance(value, str | bool):  # a plain g keeps both its fair routes
                arrays.setdefault(name, np.array([value], float))
        self.problem = replace(problem, givens={**problem.givens, **arrays})
        sense.check_combination(self.problem)
        self.outline = self.problem.outline
        self.plans = accepted_plans(self.outline)
        if self.outline.iterated and "T_next" not in self.plans[0]:
            raise missing(self.plans[0], "T_next", "finding T_s")
        self.desk = ArrayDesk(self.problem)

    @cached_property
    def key(self) -> Columns:
        return self.merged((candidate.working, candidate.gives_key) for candidate in self.candidates)

    @cached_property
    def candidates(self) -> list[Candidate]:
        """The key comes from the first that fits, or else the nearest."""
        found, misfits = [], []
        for plan in self.plans:
            working = self.work(plan)
            with np.errstate(all="ignore"):
                balanced = self._balanced(plan, working)
                fitting = self.fits(plan, working) & balanced
                nearness = np.where(balanced & self.readable(working), self._misfit(plan, working), np.inf)
            found.append((plan, working, balanced, fitting))
            misfits.append(np.where(fitting, 0, nearness))
        nearest, solvable = np.argmin(misfits, 0), np.isfinite(np.min(misfits, 0))
        return [Candidate(*fields, (nearest == index) & solvable) for index, fields in enumerate(found)]

    def work(self, plan: Plan, desk: ArrayDesk | None = None) -> Working:
        with np.errstate(all="ignore"):
            return (desk or self.desk).work(plan, self.filled(10.0))

    def readable(self, working: Working) -> Array:
        """Where the core of the plan has a positive value."""
        last = last_core_step(working.formulas)
        return self.filled(working[last] > 0 if last else True)

    def fits(self, plan: Plan, working: Working) -> Array:
        parts = (fits(c, working, self.outline.tripped) for step, _, c in plan.method.parts if step in plan)
        return reduce(np.logical_and, parts, self.readable(working))

    def merged(self, choices: Iterable[tuple[Working, Array]]) -> Columns:
        """For each draw, the values of the first working whose mask holds; NaN or "" where none does."""
        used = [(working, mask) for working, mask in choices if mask.any()]
        merged = {}
        for step in steps_of(self.plans[0]):
            values = self.filled(np.nan)
            for working, mask in reversed(used):
                if step in working or step in working.formulas:
                    values = np.where(mask, working[step], values)
            if step in CHOICES:
                names = np.array([*self.outline.extensions.options(step), ""])
                values = names[np.nan_to_num(values, nan=-1).astype(int)]
            merged[step] = values
        return merged

    def filled(self, value: Any) -> Array:
        return np.full(self.size, value)

    def any(self, masks: Iterable[Any]) -> Array:
        return reduce(np.logical_or, masks, self.filled(False))

    def _balanced(self, plan: Plan, working: Working) -> Array:
        if not self.outline.iterated:
            return self.filled(True)
        return abs(self.desk.imbalance(plan, abs(working["T_s"] - working["T_inf"]))) < BALANCED

    def _misfit(self, plan: Plan, working: Working) -> Array:
        total = self.filled(0.0)
        for choice, _, correlation in plan.method.parts:
            if choice in plan:
                group = working[correlation.group]
                factor = np.maximum(correlation.low / group, group / correlation.high)
                beside = np.where(factor < 1, 0, factor)
                total = total + np.where(on_its_side(correlation, working), beside, WRONG_SIDE)
        return total
