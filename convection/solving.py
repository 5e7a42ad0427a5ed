"""Solves a problem: picks the correlation that gives the key, and says what is doubtful about it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

from convection import sense
from convection.attempt import Attempt
from convection.cautions import cautions
from convection.errors import ProblemError
from convection.plan import Plan, accepted_plans, steps_of
from convection.problem import Problem
from convection.quantities import CHOICES, PROPERTIES
from convection.refusals import failure, missing, undefined
from convection.roots import balanced_attempts, refuse_gap
from convection.routes import Desk, Working, fair_routes

_CORE = (
    "L_c",
    "L_free",
    "Re",
    "Gr",
    "Ra",
    "Ri",
    "regime",
    "mode",
    "correlation",
    "Nu_forced",
    "Nu_free",
    "Nu",
    "h",
)
_GOALS = {"T_i": ("Bi", "t"), "C_D": ("A_N", "F_D"), "x": ("Re_x", "Gr_x", "Nu_x", "h_x", "q_x")}


@dataclass(frozen=True, eq=False)
class Solution:
    problem: Problem
    fitting: tuple[
        Attempt, ...
    ]  # the accepted correlations that fit, or the nearest; the first gives the key

    @property
    def plan(self) -> Plan:
        return self.fitting[0].plan

    @property
    def working(self) -> Working:
        return self.fitting[0].working

    @cached_property
    def desks(self) -> list[Desk]:
        """One for each fair route, the exact one first."""
        routes = fair_routes(self.problem, self.plan)
        return [self.working.desk, *(Desk(self.problem, route) for route in routes[1:])]

    @cached_property
    def excess(self) -> float:
        """|T_s − T_inf| where T_s was the unknown: the start for finding it on other routes."""
        return abs(self.working["T_s"] - self.working["T_inf"]) if self.plan.outline.iterated else math.nan

    @cached_property
    def steps(self) -> tuple[str, ...]:
        """The steps that the givens allow, in order."""
        return tuple(step for step in steps_of(self.plan) if math.isfinite(self.working[step]))

    @cached_property
    def values(self) -> dict[str, float | str | bool]:
        inputs = self.problem.inputs
        givens = {name: inputs.get(name, value) for name, value in self.problem.givens.items()}
        used = self.plan.behind(self.steps)
        defaults = {
            name: inputs[name] for name in self.problem.situation.givens if name in used and name in inputs
        }
        return givens | defaults | {name: self.working[name] for name in self.steps if name not in CHOICES}

    def choice(self, step: str) -> str | None:
        return self.problem.extensions.options(step)[int(self.working[step])] if step in self.steps else None

    @property
    def regime(self) -> str | None:
        return self.choice("regime")

    @property
    def mode(self) -> str | None:
        return self.choice("mode")

    @property
    def correlation(self) -> str | None:
        return self.choice("correlation")

    @property
    def correlation_free(self) -> str | None:
        return self.choice("correlation_free")

    @property
    def left_out(self) -> dict[str, str]:
        return {step: " and ".join(lacking) for step, lacking in self.plan.left_out.items()}

    @cached_property
    def guided(self) -> tuple[str, ...]:
        if not self.problem.situation.body:
            return self._among("rho", "F_B", "F_net")
        core = self._among(*_CORE)
        properties = self.plan.behind(core, stop_at=PROPERTIES).intersection(PROPERTIES)
        return self._among("T_s", "T_ref", *properties, *core, "A", "Q")

    @cached_property
    def results(self) -> tuple[str, ...]:
        if not self.problem.situation.body:
            return self._among("F_B", "F_net")
        return self._among("Nu", "h", "T_s" if self.plan.outline.iterated else "Q")

    @cached_property
    def goals(self) -> tuple[str, ...]:
        further = (step for given, steps in _GOALS.items() if given in self.problem.givens for step in steps)
        return self._among(*further, *(step.quantity.name for step in self.problem.extensions.steps))

    def _among(self, *names: str) -> tuple[str, ...]:
        return tuple(step for step in self.steps if step in names)

    @cached_property
    def warnings(self) -> list[str]:
        return cautions(self.fitting)


def solve(problem: Problem) -> Solution:
    sense.check(problem)
    desk = Desk(problem)
    plans = accepted_plans(problem.outline)
    attempts = (
        balanced_attempts(desk, plans)
        if problem.outline.iterated
        else [Attempt(p, desk.begin(p)) for p in plans]
    )
    errors = [failure(attempt) for attempt in attempts]
    readable = [attempt for attempt, error in zip(attempts, errors, strict=True) if not error]
    if not readable:
        raise next(error for error in errors if error)
    misfits = [attempt.misfit for attempt in readable]
    fitting = [attempt for attempt, misfit in zip(readable, misfits, strict=True) if misfit == min(misfits)]
    if min(misfits) and problem.outline.iterated:
        refuse_gap(readable)
    solution = Solution(
        problem, tuple(fitting[:1] if min(misfits) and not problem.situation.mixed else fitting)
    )
    _check_result(solution)
    return solution


def _check_result(solution: Solution) -> None:
    plan, working = attempt = solution.fitting[0]
    for _, step, correlation in plan.method.parts:
        if step in plan and working[step] <= 0:
            raise ProblemError(
                "correlations",
                f"{correlation.name} gives a Nu that is not positive at {correlation.group} = "
                f"{working[correlation.group]:.4g}; it is for {correlation.range_text}",
            )
    if "Nu" in plan and working["Nu"] <= 0:
        raise ProblemError("given.V", "the forced and the free flow cancel, so Nu is not positive")
    for step in ("Gr", "Ra", "h", "Q", *(own.quantity.name for own in plan.outline.extensions.steps)):
        if step in plan and (not math.isfinite(working[step]) or (step == "Gr" and working[step] <= 0)):
            raise undefined(attempt, step) or ProblemError(
                "given", f"{step} has no finite value for these givens"
            )
    if "F_B" in plan.left_out:
        raise missing(plan, "F_B", "F_B")
    if all(step in PROPERTIES or step in ("T_ref", "regime") for step in solution.steps):
        raise missing(plan, "h", "h")
