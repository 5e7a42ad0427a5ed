"""Every surface temperature at which a plan gives the stated heat."""

import math
from itertools import pairwise

from convection.attempt import Attempt
from convection.errors import ProblemError
from convection.method import on_its_side
from convection.plan import Plan
from convection.problem import Problem
from convection.refusals import heat_field, missing
from convection.routes import Desk

BALANCED = 1e-7
# Excesses over T_inf from a hundredth of a kelvin to 3000 K, each a fifth above the last.
SCAN = tuple(0.01 * 1.2**index for index in range(70))


def may_turn_back(desk: Desk, plan: Plan) -> bool:
    """Whether the heat may fall as the excess grows: flows that oppose, or a chilled liquid that thickens."""
    table = desk.problem.table
    chilled_liquid = table and not table.gas and not desk.arithmetic.everywhere(desk.inputs["direction"] > 0)
    return plan.outline.flow == "opposing" or bool(chilled_liquid)


def excesses(desk: Desk, plan: Plan) -> tuple[list[float], bool]:
    """The values of |T_s − T_inf| that balance, and whether the heat instead jumps past the stated one."""
    if not may_turn_back(desk, plan):
        excess = desk.settle(plan, 10.0)
        if abs(desk.imbalance(plan, excess)) < BALANCED:
            return [excess], False
    errors = [desk.imbalance(plan, excess) for excess in SCAN]
    crossings = [
        _bisect(desk, plan, low, high, at_low > 0)
        for (low, at_low), (high, at_high) in pairwise(zip(SCAN, errors, strict=True))
        if (at_low > 0 >= at_high) or (at_low <= 0 < at_high)
    ]
    if not crossings and not any(error > 0 for error in errors):
        crossings = [desk.settle(plan, SCAN[0])]
    roots = [excess for excess in crossings if abs(desk.imbalance(plan, excess)) < BALANCED]
    return roots, any(math.isfinite(excess) for excess in crossings) and not roots


def _bisect(desk: Desk, plan: Plan, low: float, high: float, short_at_low: bool) -> float:
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if (desk.imbalance(plan, middle) > 0) == short_at_low else (low, middle)
    return (low + high) / 2


def balanced_attempts(desk: Desk, plans: tuple[Plan, ...]) -> list[Attempt]:
    """An attempt for each surface temperature at which an accepted plan gives the stated heat."""
    if "T_next" not in plans[0]:
        raise missing(plans[0], "T_next", "finding T_s")
    attempts, jumped = [], False
    for plan in plans:
        roots, jumps = excesses(desk, plan)
        jumped |= jumps
        for excess in roots:
            if desk.surface(excess) > 0:
                attempts.append(Attempt(plan, desk.begin(plan)))
                attempts[-1].working["T_s"] = desk.surface(excess)
    if jumped and all(attempt.misfit for attempt in attempts):
        raise _no_root(desk.problem)
    if not attempts:
        raise ProblemError(heat_field(desk.problem), "no surface temperature T_s gives this much heat")
    return attempts


def _no_root(problem: Problem) -> ProblemError:
    return ProblemError(
        heat_field(problem),
        "no surface temperature T_s gives this heat: it falls in the jump of Nu at a regime boundary, "
        "so there is no root. Change it, or accept a correlation that spans the boundary",
    )


def refuse_gap(attempts: list[Attempt]) -> None:
    """Refuses a heat whose laminar root is turbulent while its turbulent root is laminar."""
    parts = [
        (correlation, attempt.working[correlation.group])
        for attempt in attempts
        for correlation in attempt.plan.method.correlations
        if on_its_side(correlation, attempt.working)
    ]
    passed = {correlation.high for correlation, group in parts if group >= correlation.high}
    if any(group < correlation.low and correlation.low in passed for correlation, group in parts):
        raise _no_root(attempts[0].working.desk.problem)
