"""Says why a step has no value, naming the field to change."""

import math

from convection.attempt import Attempt
from convection.errors import ProblemError
from convection.plan import Plan, last_core_step
from convection.problem import Problem
from convection.quantities import PROPERTIES


def heat_field(problem: Problem) -> str:
    return "given.Q" if "Q" in problem.givens else "given.q"


def missing(plan: Plan, step: str, purpose: str) -> ProblemError:
    """The error for wanting a step that lacks a given or a property."""
    first, *others = plan.left_out[step]
    also = f" (as well as {', '.join(others)})" if others else ""
    if first in PROPERTIES:
        remedy = "the table has no such column" if plan.outline.columns else "give it, or name the fluid"
        return ProblemError(f"properties.{first}", f"is missing, and {purpose} needs it{also}; {remedy}")
    return ProblemError(f"given.{first}", f"is missing, and {purpose} needs it{also}")


def failure(attempt: Attempt) -> ProblemError | None:
    """Why the core of an attempt cannot be worked, if it cannot."""
    last = last_core_step(attempt.plan.formulas)
    if last is None:
        return None
    return _without_buoyancy(attempt) or undefined(attempt, last)


def undefined(attempt: Attempt, step: str) -> ProblemError | None:
    """Why a step of the plan has no value, if it has none."""
    plan, working = attempt
    if math.isfinite(working[step]):
        return None
    behind = plan.behind([step])
    first = next(name for name in plan.steps if name in behind and not math.isfinite(working[name]))
    if plan.formulas[first].column:
        return _off_table(attempt, min(plan.needs(first) & {"T_ref", "T_s", "T_inf"}))
    if first == "Nu_x":
        return ProblemError(
            "given.x", "the layer is turbulent there, and Nu_x is known only where it is laminar"
        )
    if first == "Nu" and plan.outline.situation.mixed:
        return ProblemError("correlations", "Nu is not positive: a correlation is used far outside its range")
    return ProblemError("given", f"{first} has no finite value for these givens")


def _without_buoyancy(attempt: Attempt) -> ProblemError | None:
    plan, working = attempt
    if "Gr" not in plan or not working["beta"] <= 0:
        return None
    return ProblemError(
        "given.T_inf",
        f"beta is not positive at T_ref = {working['T_ref']:.5g} K (water is densest at 4 °C), "
        "so no free convection correlation applies; raise T_inf or T_s",
    )


def _off_table(attempt: Attempt, name: str) -> ProblemError:
    plan, working = attempt
    problem = working.desk.problem
    assert problem.table
    low, high = problem.table.temperatures[0], problem.table.temperatures[-1]
    source = (
        "T_inf" if name == "T_inf" or (name == "T_ref" and not low <= working["T_inf"] <= high) else "T_s"
    )
    field = f"given.{source}"
    if source not in problem.givens:
        field = heat_field(problem) if plan.outline.iterated else "given.T_i"
    what = "T_ref, the mean of T_s and T_inf," if name == "T_ref" and "T_s" in plan.needs(name) else source
    return ProblemError(
        field,
        f"{what} is {working[name]:.5g} K, outside the table of {problem.table.name} ({low:g} to {high:g} K)",
    )
