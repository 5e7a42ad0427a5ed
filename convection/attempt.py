"""One accepted plan, worked on a problem's numbers."""

from typing import NamedTuple

from convection.method import distance, fits, on_its_side
from convection.plan import Plan
from convection.routes import Working

WRONG_SIDE = 1e100  # further than any range


class Attempt(NamedTuple):
    plan: Plan
    working: Working

    @property
    def misfit(self) -> float:
        """0 where the correlations fit, and otherwise the factor by which they miss."""
        tripped, total = self.plan.outline.tripped, 0.0
        for choice, _, correlation in self.plan.method.parts:
            if choice in self.plan and not fits(correlation, self.working, tripped):
                factor = distance(correlation, self.working[correlation.group], tripped)
                total += factor if on_its_side(correlation, self.working) else factor * WRONG_SIDE
        return total
