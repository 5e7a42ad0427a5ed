"""A survey of many draws: their keys, which of them are unfit, and whether a mistake would show on each."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property

import numpy as np

from convection.arrays import RoutesDesk
from convection.draw_faults import FAULTS, faults
from convection.draws import Array, Columns, Draws
from convection.mistakes import Mistake
from convection.mistakes.model import MAIN
from convection.plan import Plan, last_core_step, with_dominant_alone
from convection.problem import Problem
from convection.quantities import CHOICES
from convection.routes import fair_routes
from convection.slips import Slip, catalogue_for, mistakes_of
from convection.tolerances import Tolerances

__all__ = ["FAULTS", "Array", "Columns", "Survey"]

CLEARLY = 2  # tolerances
_ANY_DIFFERENCE = Tolerances(1e-6, temperatures=frozenset())


class Survey(Draws):
    def __init__(self, problem: Problem, givens: Mapping[str, Array]) -> None:
        super().__init__(problem, givens)
        self._mistaken: dict[str, list[Columns]] = {}

    @cached_property
    def faults(self) -> dict[str, Array]:
        return faults(self)

    @cached_property
    def sound(self) -> Array:
        return ~self.any(self.faults.values())

    @cached_property
    def fair(self) -> list[Columns]:
        """The fair routes, a row each. Working them together makes a draw cheap enough for a web request."""
        routes = fair_routes(self.problem, self.plans[0])
        ways = sorted({route.nearest for route in routes})
        desks = [
            RoutesDesk(self.problem, [route for route in routes if route.nearest == way]) for way in ways
        ]
        return [
            self.merged([(self.work(plan, desk), applies)])
            for candidate in self.candidates
            if (applies := candidate.fitting | candidate.gives_key).any()
            for plan in with_dominant_alone([candidate.plan])
            for desk in desks
        ]

    @cached_property
    def mistakes(self) -> list[Mistake]:
        return [
            mistake for name, mistake in mistakes_of(self.outline.extensions).items() if self.mistaken(name)
        ]

    def mistaken(self, name: str) -> list[Columns]:
        """The values under each main form of a mistake that changes anything, likeliest first."""
        if name not in self._mistaken:
            found = (self._under(slips) for slips in self._forms(name))
            self._mistaken[name] = [values for values in found if self._differs(values, values)]
        return self._mistaken[name]

    def shows(self, name: str, steps: Iterable[str], tolerances: Tolerances) -> Array:
        """Where a mistake can occur, and each of its forms that bears on `steps` would be noticed in them."""
        steps = list(steps)
        noticed, hidden = [], []
        for values in self.mistaken(name):
            if self._differs(values, steps):
                clear = self.any(self._off_every_route(values, step, tolerances) for step in steps)
                noticed.append(self._exists(values) & clear)
                hidden.append(self._exists(values) & ~clear)
        return self.any(noticed) & ~self.any(hidden)

    def apart(
        self,
        values: Columns,
        other: Columns,
        steps: Iterable[str],
        tolerances: Tolerances,
        times: float = 1.0,
        absent: bool = False,
    ) -> Array:
        """Where `values` differ from `other` in one of `steps` by so many tolerances.

        `absent` is the answer for a draw on which `other` does not exist.
        """
        around = self.problem.inputs | other
        with np.errstate(all="ignore"):
            differing = self.any(
                (values[step] != other[step]) & (values[step] != "") & (other[step] != "")
                if step in CHOICES
                else abs(values[step] - other[step]) > times * tolerances.allowed(step, around)
                for step in steps
                if step in values and step in other
            )
        return differing | ~self._exists(other) if absent else differing

    def _off_every_route(self, values: Columns, step: str, tolerances: Tolerances) -> Array:
        clear = self.filled(True)
        for routes in self.fair:
            off = self.apart(values, routes, [step], tolerances, CLEARLY, absent=True)
            clear = clear & np.atleast_2d(off).all(0)
        return clear

    def _exists(self, values: Columns) -> Array:
        last = last_core_step(values)
        return np.isfinite(values[last]) if last else self.filled(True)

    def _differs(self, values: Columns, steps: Iterable[str]) -> bool:
        return bool(self.apart(values, self.key, steps, _ANY_DIFFERENCE).any())

    def _forms(self, name: str) -> list[dict[Plan, Slip]]:
        """Each main form of a mistake, as its slip in each accepted plan that has it."""
        forms: dict[object, dict[Plan, Slip]] = {}
        mistake = mistakes_of(self.outline.extensions).get(name)
        for plan in self.plans:
            for slip in catalogue_for(plan).of(mistake, MAIN) if mistake else ():
                form = slip.form
                same_form = forms.setdefault((form.how, form.weight, form.correlation, *form.edits), {})
                same_form.setdefault(plan, slip)
        return sorted(forms.values(), key=lambda slips: -max(slip.weight for slip in slips.values()))

    def _under(self, slips: dict[Plan, Slip]) -> Columns:
        """A student takes the correlation that fits their own Re or Ra, and failing that the key's."""
        solvable = self.any(candidate.gives_key for candidate in self.candidates)
        preferred, by_own, by_key = [], [], []
        for plan, _, _, fitting, gives_key in self.candidates:
            slip = slips.get(plan)
            # A plan that never gives the key matters only where the slip may carry Re or Ra into its range.
            spare = self.outline.situation.mixed and fitting.any()
            if slip is None or (not gives_key.any() and (slip.form.correlation or spare)):
                continue
            working = self.work(slip.altered_plan())
            with np.errstate(all="ignore"):
                kept = gives_key & self.readable(working)
                if slip.form.correlation:
                    preferred.append((working, kept & (slip.form.when(working) if slip.form.when else True)))
                    continue
                own = solvable & self.fits(plan, working)
            preferred.append((working, own & kept))
            by_own.append((working, own))
            by_key.append((working, kept))
        return self.merged(preferred + by_own + by_key)
