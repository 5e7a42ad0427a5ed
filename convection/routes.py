"""Fair routes, the small freedoms that a careful student has, and working a plan along one."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import product

from convection.compiler import FLOATS, READER, Number
from convection.formula import Formula
from convection.plan import Plan
from convection.problem import Problem
from convection.quantities import ZERO_CELSIUS

USUAL_GRAVITY = (9.81, 9.8)
ROUNDS = 40  # of the search for an unknown T_s
SETTLED = 1e-10


@dataclass(frozen=True)
class Route:
    nearest: int = 0  # 0 interpolates; -1 and +1 take the nearest row, and differ at a tie
    zero: float = ZERO_CELSIUS
    rounding: str = ""  # three digits at each step, with temperatures written in "kelvin" or "celsius"
    gravity: float = 0  # in place of the problem's g


EXACT = Route()


def fair_routes(problem: Problem, plan: Plan) -> tuple[Route, ...]:
    """The exact route, then every other one that can make a difference here."""
    tabulated = any(formula.column for formula in plan.formulas.values())
    gravity = problem.inputs["g"]
    buoyant = not problem.situation.forced or problem.situation.mixed
    usual = buoyant and isinstance(gravity, float | int) and gravity in USUAL_GRAVITY
    return _routes(tabulated, USUAL_GRAVITY[gravity == USUAL_GRAVITY[0]] if usual else 0)


@cache
def _routes(tabulated: bool, other_gravity: float) -> tuple[Route, ...]:
    gravities = (0, other_gravity) if other_gravity else (0,)
    ways = product(
        gravities, (ZERO_CELSIUS, 273), ("", "celsius", "kelvin"), (0, -1, 1) if tabulated else (0,)
    )
    return tuple(Route(nearest, zero, rounding, gravity) for gravity, zero, rounding, nearest in ways)


class Working(dict[str, Number]):
    """The values of a plan. A step is computed when it is first wanted, and is NaN where it is undefined.

    To follow a student through, `take` their value of a step before asking for a later one.
    """

    __slots__ = ("desk", "formulas", "rounds")
    desk: Desk
    formulas: Mapping[str, Formula]
    rounds: bool

    def __missing__(self, name: str) -> Number:
        try:
            value = self.formulas[name].of(self)
        except (ArithmeticError, ValueError):
            value = math.nan
        if self.rounds:
            value = self.desk.rounded(name, value)
        self[name] = value
        return value

    def take(self, step: str, value: Number) -> None:
        """Goes on from a student's value. A temperature written in kelvin is on their scale already."""
        from_celsius = step in self.desk.temperatures and self.desk.route.rounding != "kelvin"
        self[step] = value + self.desk.shift if from_celsius else value


class Desk:
    """One problem's numbers and table, as a student on one route has them."""

    arithmetic = FLOATS
    working_type = Working

    def __init__(self, problem: Problem, route: Route = EXACT) -> None:
        self.problem = problem
        self.route = route
        self.shift = route.zero - ZERO_CELSIUS
        self.temperatures = problem.extensions.temperatures

    @cached_property
    def inputs(self) -> dict[str, Number]:
        inputs: dict[str, Number] = self.problem.inputs | {READER: self.read}
        if self.shift:
            inputs |= {name: inputs[name] + self.shift for name in self.temperatures & inputs.keys()}
        if self.route.gravity:
            inputs["g"] = self.route.gravity
        return inputs

    def begin(self, plan: Plan) -> Working:
        """A fresh working. An unknown T_s is still to be set."""
        working = self.working_type(self.inputs)
        working.desk, working.formulas, working.rounds = self, plan.formulas, bool(self.route.rounding)
        return working

    def work(self, plan: Plan, excess: Number = 10.0) -> Working:
        """A fresh working. An unknown T_s is found, starting `excess` kelvin from T_inf."""
        return self.work_at(plan, self.settle(plan, excess)) if plan.outline.iterated else self.begin(plan)

    def work_at(self, plan: Plan, excess: Number) -> Working:
        """A fresh working, with the unknown T_s so far from T_inf."""
        working, surface = self.begin(plan), self.surface(excess)
        working["T_s"] = self.rounded("T_s", surface) if working.rounds else surface
        return working

    def follow(self, plan: Plan, values: Mapping[str, Number], excess: Number) -> Working:
        """A fresh working that goes on from a student's values."""
        working = self.begin(plan) if "T_s" in values else self.work(plan, excess)
        working.update(values)
        for step in self.temperatures.intersection(values) if self.shift else ():
            working.take(step, values[step])
        return working

    def surface(self, excess: Number) -> Number:
        return self.inputs["T_inf"] + self.inputs["direction"] * excess

    def trial(self, plan: Plan, surface: Number) -> Working:
        """One round of the search for T_s."""
        trial = self.begin(plan)
        trial.rounds = False
        trial.update({READER: self.read_held, "T_s": surface})
        return trial

    def imbalance(self, plan: Plan, excess: Number) -> Number:
        """The logarithm of the given heat over the heat that the plan gives, with T_s so far from T_inf."""
        trial = self.trial(plan, self.surface(excess))
        ratio = (trial["T_next"] - trial["T_inf"]) * trial["direction"] / excess
        return self.arithmetic.functions["log"](self.arithmetic.where(ratio > 0, ratio, math.nan))

    def settle(self, plan: Plan, excess: Number) -> Number:
        """|T_s − T_inf| by the secant method on its logarithm, in which the heat is nearly linear."""
        where, exp = self.arithmetic.where, self.arithmetic.functions["exp"]
        slope, error = 1.25, self.imbalance(plan, excess)
        # From row to row the heat jumps, and there may be nothing to settle on.
        for _ in range(ROUNDS // 5 if self.route.nearest else ROUNDS):
            if self.arithmetic.everywhere((abs(error) < SETTLED) | (error != error)):
                break
            move = where(abs(error) > 8, where(error > 0, 8, -8), error) / slope
            excess = excess * exp(move)
            previous, error = error, self.imbalance(plan, excess)
            slope = (previous - error) / where(move == 0, 1, move)
            slope = where(slope > 4, 4, where(slope > 0.8, slope, 0.8))
        return where(error == error, excess, math.nan)

    def read(self, column: str, temperature: Number) -> Number:
        assert self.problem.table
        return self.problem.table.read(column, temperature, self.route.nearest)

    def read_held(self, column: str, temperature: Number) -> Number:
        """Holds the table's end rows beyond it, so that a poor first guess of T_s can still recover."""
        assert self.problem.table
        rows, functions = self.problem.table.temperatures, self.arithmetic.functions
        return self.read(column, functions["Min"](functions["Max"](temperature, rows[0]), rows[-1]))

    def rounded(self, name: str, value: Number) -> Number:
        if name not in self.temperatures:
            return self.three_digits(value)
        if self.route.rounding == "celsius":
            return self.three_digits(value - self.route.zero) + self.route.zero
        # 308.5 goes down here, and the same temperature goes up from 308.65 on the routes with 273.15.
        return self.three_digits(value - 1e-9)

    @staticmethod
    def three_digits(value: Number) -> Number:
        return float(f"{value:.2e}")
