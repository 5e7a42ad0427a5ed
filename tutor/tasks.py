"""A task: a solved problem with its marking rules."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from convection.errors import ProblemError, shorten, unknown_name
from convection.fluids import Table
from convection.problem import NO_EXTENSIONS, Extensions, Problem
from convection.quantities import QUANTITIES, Quantity
from convection.refusals import missing, undefined
from convection.solving import Solution, solve
from convection.tolerances import Tolerances
from tutor.json_fields import as_list, as_name, as_number, as_object, wrong_type
from tutor.problems import is_per_length, read_problem
from tutor.spread import Spread
from tutor.units import us_unit

HEAVIEST = 1e6


@dataclass(frozen=True, eq=False)
class Task:
    solution: Solution
    ask: tuple[str, ...]  # in the plan's order
    tolerances: Tolerances
    weights: Mapping[str, float]  # of each asked step
    carried: float
    shown_in: Mapping[str, str]
    us_units: bool = False

    @property
    def problem(self) -> Problem:
        return self.solution.problem

    @cached_property
    def optional(self) -> tuple[str, ...]:
        return tuple(step for step in self.solution.steps if step not in self.ask)

    @cached_property
    def per_length(self) -> bool:
        return is_per_length(self.problem.situation, self.problem.givens)

    @cached_property
    def spread(self) -> Spread:
        return Spread(self.solution)

    def quantity(self, name: str) -> Quantity:
        quantity = self.problem.quantity(name)
        if not name.startswith("correlation"):
            return quantity
        family = self.problem.situation.families[name == "correlation_free"]
        return replace(
            quantity, options=tuple(c.name for c in self.problem.outline.candidates if c.family == family)
        )

    def unit_of(self, name: str) -> str:
        """The unit that a step's field shows, and so that of a bare number."""
        quantity = self.problem.quantity(name)
        if name in self.shown_in:
            return self.shown_in[name]
        if self.us_units and name in QUANTITIES:
            return us_unit(quantity.unit, difference=quantity.difference)
        return "°C" if quantity.unit == "K" and quantity.is_temperature else quantity.unit


def read_task(
    data: Any,
    *,
    table: Table | None = None,
    extensions: Extensions = NO_EXTENSIONS,
    shown_in: Mapping[str, str] | None = None,
) -> Task:
    """Reads and solves a problem. Without `ask`, the steps answered are asked."""
    solution = solve(read_problem(data, table=table, extensions=extensions))
    answered = data.get("answers") if isinstance(data.get("answers"), dict) else {}
    ask = _read_ask(data.get("ask"), solution, answered)
    units = (
        "SI"
        if data.get("units") is None
        else as_name("units", data["units"], "system of units", ("SI", "US"))
    )
    return Task(
        solution,
        ask,
        _read_tolerances(data.get("tolerance"), solution),
        _read_weights(data.get("weights"), solution, ask),
        _read_carried(data.get("carried")),
        shown_in or {},
        units == "US",
    )


def check_step(field: str, name: object, solution: Solution) -> str:
    """`name`, if it is a step that the givens allow."""
    if not isinstance(name, str):
        raise wrong_type(field, "the name of a step", name)
    if name in solution.steps:
        return name
    plan, problem = solution.plan, solution.problem
    if name in plan.left_out:
        raise missing(plan, name, name)
    if name in plan.steps and (error := undefined(solution.fitting[0], name)):
        raise error
    if name in problem.inputs:
        raise ProblemError(field, f"{name} is given in this problem, so it is not a step")
    if name in problem.extensions.quantities:
        raise ProblemError(
            field, f"{name} is not a step of this problem, whose steps are {', '.join(solution.steps)}"
        )
    raise unknown_name(field, "step", name, solution.steps)


def _read_ask(data: object, solution: Solution, answered: Iterable[str]) -> tuple[str, ...]:
    if data is None:
        return tuple(step for step in solution.steps if step in answered)
    if isinstance(data, str):
        if data in solution.steps:
            raise ProblemError(
                "ask", f'must be a list of steps, such as ["{data}"], or "guided" or "results"'
            )
        guided = as_name("ask", data, "set of steps", ("guided", "results")) == "guided"
        last = "h" if solution.problem.situation.body else "F_B"
        check_step("ask", last, solution)
        return solution.guided if guided else solution.results
    names = {
        check_step("ask", name, solution)
        for name in as_list("ask", data, 'a list of steps, "guided" or "results"')
    }
    return tuple(step for step in solution.steps if step in names)


def _per_step(field: str, data: object, solution: Solution, *also: str) -> dict[str, float]:
    known = (*solution.plan.steps, *solution.plan.left_out, *also)
    stated = as_object(field, data, "step", known)
    return {step: as_number(f"{field}.{shorten(step)}", value) for step, value in stated.items()}


def _read_tolerances(data: object, solution: Solution) -> Tolerances:
    problem = solution.problem
    temperatures, iterated = problem.extensions.temperatures, problem.outline.iterated
    if data is None or isinstance(data, dict):
        stated = _per_step("tolerance", data, solution, "default")
    else:
        stated = {"default": as_number("tolerance", data, "a number, or one for each step")}
    per_step = {step: value for step, value in stated.items() if step != "default"}
    tolerances = Tolerances(stated.get("default", Tolerances.default), per_step, temperatures, iterated)
    for step, value in stated.items():
        in_kelvin = tolerances.in_kelvin(step)
        if not 0 < value < (100 if in_kelvin else 1):
            meaning = (
                "in kelvin, above 0 and below 100"
                if in_kelvin
                else "a share above 0 and below 1: 0.02 for 2%"
            )
            raise ProblemError(
                f"tolerance.{step}" if isinstance(data, dict) else "tolerance", f"must be {meaning}"
            )
    return tolerances


def _read_weights(data: object, solution: Solution, ask: tuple[str, ...]) -> dict[str, float]:
    stated = _per_step("weights", data, solution)
    for step, weight in stated.items():
        if not 0 <= weight <= HEAVIEST:
            raise ProblemError(f"weights.{step}", f"must lie between 0 and {HEAVIEST:g}")
    weights = {step: stated.get(step, 1.0) for step in ask}
    if weights and not any(weights.values()):
        raise ProblemError("weights", "every asked step weighs 0, so there is nothing to score")
    return weights


def _read_carried(data: object) -> float:
    share = 1.0 if data is None else as_number("carried", data, "a share from 0 to 1")
    if not 0 <= share <= 1:
        raise ProblemError("carried", "must be a share from 0 to 1")
    return share
