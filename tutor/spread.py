"""How far apart a problem's fair routes lie, which saves working dozens of them for a wrong entry."""

import math
from bisect import bisect_right
from functools import cached_property

from convection.quantities import CHOICES, QUANTITIES, ZERO_CELSIUS
from convection.routes import Desk
from convection.situations import FORCED_BELOW, FREE_ABOVE, TRANSITIONS
from convection.solving import Solution

ROUNDING = 0.04  # the most that three digits at every step can add up to
ROUNDED_TEMPERATURE = 0.65  # K, with 273 for 273.15


class Spread:
    def __init__(self, solution: Solution) -> None:
        self.solution = solution
        exact, *others = solution.desks
        self.probes = [desk for desk in others if _is_probe(desk)]
        self.desks = [exact, *self.probes, *(desk for desk in others if not _is_probe(desk))]

    def rules_out(self, step: str, value: float, width: float, seen: list[float]) -> bool:
        """Whether no route can come within `width` of a value, given what the first of `desks` gave."""
        if len(seen) not in (1, len(self.probes) + 1) or step in self._uneven:
            return False
        if step in CHOICES:
            return True
        low, high = min(seen), max(seen)
        if step in ("T_ref", "T_s"):
            iterated = self.solution.plan.outline.iterated
            margin = 2 * ROUNDED_TEMPERATURE + (self.reach * self.solution.excess if iterated else 0)
            return abs(value - seen[0]) > width + margin
        factor = 1 + (
            self.reach if len(seen) == 1 else self._rounding + (high / low - 1 if low > 0 else math.inf)
        )
        return not (low - width) / factor <= value <= (high + width) * factor and math.isfinite(sum(seen))

    @cached_property
    def _rounding(self) -> float:
        plan, working = self.solution.fitting[0]
        if "T_s" not in plan:
            return ROUNDING
        return ROUNDING + 1.5 * ROUNDED_TEMPERATURE / abs(working["T_s"] - working["T_inf"])

    @cached_property
    def reach(self) -> float:
        """A bound on how far any route moves a smooth step from the exact one, as a share."""
        plan, working = self.solution.fitting[0]
        table = self.solution.problem.table
        if table is None or not any(desk.route.nearest for desk in self.probes):
            return self._rounding
        rows = table.temperatures
        ends = [
            bisect_right(rows, working[name], 1, len(rows) - 1)
            for name in ("T_inf", "T_s")
            if name in working
        ]
        wanted = ("rho", "mu", "nu", "k", "Pr", *["beta"] * ("Gr" in plan))
        columns = [table.columns[name] for name in wanted if name in table.columns]
        spanned = range(min(ends, default=1), max(ends, default=0) + 1)
        ratios = (column[row] / (column[row - 1] or 1e-300) for column in columns for row in spanned)
        steepest = max(
            (max(ratio, 1 / ratio) if ratio > 0 else math.inf for ratio in ratios), default=math.inf
        )
        return self._rounding + 1.5 * (steepest - 1)

    @cached_property
    def _uneven(self) -> frozenset[str]:
        """The steps in which a difference, a jump or an author's formula may magnify a small change."""
        plan, working = self.solution.fitting[0]
        outline = plan.outline
        uneven = {"F_net", *(step for step in plan.steps if step not in QUANTITIES)}
        limits = [("Ri", FORCED_BELOW), ("Ri", FREE_ABOVE), ("Re_x", TRANSITIONS["forced_plate"])]
        limits += [(c.group, limit) for c in outline.accepted for limit in (*c.jumps, TRANSITIONS[c.family])]
        factor = 1 + self.reach
        if any(name in plan and 1 / factor < working[name] / limit < factor for name, limit in limits):
            uneven |= {*CHOICES, *plan.after_the_choice, "Nu_x", "h_x", "q_x", "Cf_x"}
        if outline.flow == "opposing" or outline.extensions.correlations:
            uneven |= plan.after_the_choice
        return frozenset(uneven)


def _is_probe(desk: Desk) -> bool:
    """Picks the few routes that between them span every way of reading the table."""
    route = desk.route
    if route.gravity:
        return False
    if route.nearest:
        return not route.rounding and (route.nearest > 0) == (route.zero == ZERO_CELSIUS)
    return route.rounding == "kelvin"
