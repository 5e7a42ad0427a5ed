"""Many draws of one problem at once: their keys, what is wrong with each, and whether a mistake would show."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property, reduce
from typing import Any

import numpy as np

from convection import sense
from convection.arrays import ArrayDesk, RoutesDesk
from convection.cautions import BOILING
from convection.method import fits, on_its_side
from convection.mistakes import Mistake
from convection.mistakes.model import MAIN
from convection.plan import Plan, accepted_plans, steps_of, with_dominant_alone
from convection.problem import Problem
from convection.quantities import CHOICES, ZERO_CELSIUS
from convection.refusals import missing
from convection.roots import BALANCED, SCAN, may_turn_back
from convection.routes import Working, fair_routes
from convection.situations import FORCED_BELOW, FREE_ABOVE, TRANSITIONS
from convection.slips import Slip, catalogue_for, mistakes_of
from convection.tolerances import Tolerances

Array = np.ndarray[Any, Any]
Columns = dict[str, Array]

MARGIN = 0.25
COLDEST_WATER = ZERO_CELSIUS + 10
FAULTS = {
    "nonsense": "The givens make no sense together, such as T_s equal to T_inf or a T_end that is never reached. "
    "Keep their ranges apart.",
    "off_table": "A temperature lies outside the property table. Narrow the temperatures.",
    "out_of_range": "No accepted correlation covers the Re or Ra. Change the size or the speed, or accept another one.",
    "near_boundary": "Re, Ra or Ri lies within 25% of a regime boundary or a jump in Nu. Move the ranges to one side of it.",
    "gr_ra_disagree": "Gr and Ra lie on opposite sides of 1e9, so they disagree on the regime. Change the height.",
    "cold_water": "The water is below 10 °C, where its expansion coefficient nears zero. Warm it.",
    "freezing_or_boiling": "The surface would freeze or boil the water. Keep it between 0 °C and 100 °C.",
    "no_root": "No surface temperature gives the stated heat. Move the heat away from the regime boundary.",
    "two_roots": "Two surface temperatures give the stated heat. Move the heat away from the regime boundary.",
}


class Survey:
    def __init__(self, problem: Problem, givens: Mapping[str, Array]) -> None:
        """`givens` take the place of the problem's own numeric ones."""
        arrays = {name: np.atleast_1d(np.asarray(values, float)) for name, values in givens.items()}
        self.size = max((len(values) for values in arrays.values()), default=1)
        fixed = {
            name: np.array([v], float) for name, v in problem.givens.items() if not isinstance(v, str | bool)
        }
        if "g" not in arrays:
            fixed.pop("g", None)
        self.problem = replace(problem, givens={**problem.givens, **fixed, **arrays})
        sense.check_combination(self.problem)
        self.outline = self.problem.outline
        self.plans = accepted_plans(self.outline)
        if self.outline.iterated and "T_next" not in self.plans[0]:
            raise missing(self.plans[0], "T_next", "finding T_s")
        self._desk = ArrayDesk(self.problem)
        self._mistaken: dict[tuple[str, float], list[Columns]] = {}

    @cached_property
    def key(self) -> Columns:
        return self._merged(zip(self._attempts, self._chosen, strict=True))

    @cached_property
    def fair(self) -> list[Columns]:
        return [
            dict(zip(stack, row, strict=True))
            for stack in self._fair_stacks
            for row in zip(*np.broadcast_arrays(*map(np.atleast_2d, stack.values())), strict=True)
        ]

    @cached_property
    def _fair_stacks(self) -> list[Columns]:
        """The fair routes, a row each. Working them together makes one draw cheap enough for a web request."""
        routes = fair_routes(self.problem, self.plans[0])
        ways = {route.nearest for route in routes}
        desks = [RoutesDesk(self.problem, [r for r in routes if r.nearest == way]) for way in sorted(ways)]
        found = []
        for plan, fitting, chosen in zip(self.plans, self._fitting, self._chosen, strict=True):
            for twin in with_dominant_alone([plan]) if (fitting | chosen).any() else ():
                found += [self._merged([(self._work(twin, desk), fitting | chosen)]) for desk in desks]
        return found

    @cached_property
    def sound(self) -> Array:
        return ~self._any(self.faults.values())

    @cached_property
    def faults(self) -> dict[str, Array]:
        with np.errstate(all="ignore"):
            found = dict.fromkeys(FAULTS, self._spread(False))
            found["nonsense"] = self._any(broken for _, broken, _ in sense.number_rules(self.problem))
            readable = self._any(self._readable(working) for working in self._attempts)
            fitting = self._any(self._fitting)
            if self.outline.iterated:
                found["no_root"], found["two_roots"] = self._root_faults(fitting)
            if self.problem.in_water:
                found["cold_water"], found["freezing_or_boiling"] = self._water_faults()
            explained = found["nonsense"] | found["no_root"]
            found["off_table"] = ~readable & ~explained & ~found["cold_water"]
            found["out_of_range"] = readable & ~fitting & ~explained
            found["near_boundary"] = self._near_boundary()
            if self.outline.situation.free == "vertical_plate" and "Ra" in self.key:
                limit = TRANSITIONS["vertical_plate"]
                found["gr_ra_disagree"] = (self.key["Gr"] >= limit) != (self.key["Ra"] >= limit)
            return found

    @cached_property
    def mistakes(self) -> list[Mistake]:
        return [
            mistake for name, mistake in mistakes_of(self.outline.extensions).items() if self.mistaken(name)
        ]

    def mistaken(self, name: str, least_weight: float = MAIN) -> list[Columns]:
        """The values under each main form of a mistake that changes anything, likeliest first."""
        if (name, least_weight) not in self._mistaken:
            found = [self._under(slips) for slips in self._forms(name, least_weight)]
            self._mistaken[name, least_weight] = [values for values in found if self._differs(values)]
        return self._mistaken[name, least_weight]

    def shows(self, name: str, steps: Iterable[str], tolerances: Tolerances) -> Array:
        """Where a mistake can occur, and each of its forms that bears on `steps` would be noticed in them."""
        steps = list(steps)
        noticed, hidden = [], []
        for values in self.mistaken(name):
            if not self._differs(values, steps):
                continue
            occurs = self._occurs(values, steps)
            aparts = (self.apart(values, stack, steps, tolerances, 2, True) for stack in self._fair_stacks)
            clear = reduce(np.logical_and, (np.atleast_2d(apart).all(0) for apart in aparts), occurs)
            noticed.append(clear)
            hidden.append(occurs & ~clear)
        return self._any(noticed) & ~self._any(hidden)

    def apart(
        self,
        values: Columns,
        other: Columns,
        steps: Iterable[str],
        tolerances: Tolerances,
        times: float = 1.0,
        absent: bool = False,
    ) -> Array:
        """Where `values` differ from `other` in one of `steps` by so many tolerances; `absent` where `other` has none."""
        steps = [step for step in steps if step in values and step in other]
        with np.errstate(all="ignore"):
            around = self.problem.inputs | other
            differing = (
                (values[step] != other[step]) & (values[step] != "") & (other[step] != "")
                if step in CHOICES
                else abs(values[step] - other[step]) > times * tolerances.allowed(step, around)
                for step in steps
            )
            return self._any(differing) | (absent & ~self._occurs(other, steps))

    def _work(self, plan: Plan, desk: ArrayDesk | None = None) -> Working:
        with np.errstate(all="ignore"):
            return (desk or self._desk).work(plan, self._spread(10.0))

    @cached_property
    def _attempts(self) -> list[Working]:
        return [self._work(plan) for plan in self.plans]

    @cached_property
    def _balanced(self) -> list[Array]:
        if not self.outline.iterated:
            return [self._spread(True)] * len(self.plans)
        with np.errstate(all="ignore"):
            excesses = (abs(working["T_s"] - working["T_inf"]) for working in self._attempts)
            return [
                abs(self._desk.imbalance(p, excess)) < BALANCED
                for p, excess in zip(self.plans, excesses, strict=True)
            ]

    @cached_property
    def _fitting(self) -> list[Array]:
        return [
            self._fits(plan, working) & balanced
            for plan, working, balanced in zip(self.plans, self._attempts, self._balanced, strict=True)
        ]

    @cached_property
    def _chosen(self) -> list[Array]:
        """For each plan, the draws whose key it gives: the first that fits, or else the nearest."""
        with np.errstate(all="ignore"):
            misfits = np.array(
                [
                    np.where(
                        fitting,
                        0,
                        np.where(balanced & self._readable(working), self._misfit(plan, working), np.inf),
                    )
                    for plan, working, fitting, balanced in zip(
                        self.plans, self._attempts, self._fitting, self._balanced, strict=True
                    )
                ]
            )
        return [
            (misfits.argmin(0) == index) & np.isfinite(misfits.min(0)) for index in range(len(self.plans))
        ]

    def _misfit(self, plan: Plan, working: Working) -> Array:
        total = self._spread(0.0)
        for choice, _, c in plan.method.parts:
            if choice in plan:
                factor = np.maximum(c.low / working[c.group], working[c.group] / c.high)
                total = total + np.where(on_its_side(c, working), np.where(factor < 1, 0, factor), 1e100)
        return total

    def _readable(self, working: Working) -> Array:
        last = next((step for step in ("h", "Nu", "Ra", "Re", "F_B") if step in working.formulas), None)
        return self._spread(working[last] > 0 if last else True)

    def _fits(self, plan: Plan, working: Working) -> Array:
        parts = (
            fits(c, working, self.outline.tripped) for choice, _, c in plan.method.parts if choice in plan
        )
        return reduce(np.logical_and, parts, self._readable(working))

    def _root_faults(self, fitting: Array) -> tuple[Array, Array]:
        parts = [
            (c, w[c.group])
            for p, w in zip(self.plans, self._attempts, strict=True)
            for c in p.method.correlations
        ]
        gap = self._any(
            (low >= a.high) & (high < b.low) for a, low in parts for b, high in parts if a.high == b.low
        )
        regimes = [
            self._any(f for p, f in zip(self.plans, self._fitting, strict=True) if _has(p, family, regime))
            for family in self.outline.situation.families
            for regime in ("laminar", "turbulent")
        ]
        two = self._any(
            laminar & turbulent for laminar, turbulent in zip(regimes[::2], regimes[1::2], strict=True)
        )
        for plan, chosen in zip(self.plans, self._chosen, strict=True):
            if chosen.any() and may_turn_back(self._desk, plan):
                short = np.array([self._desk.imbalance(plan, self._spread(excess)) > 0 for excess in SCAN])
                two |= chosen & ((short[:-1] & ~short[1:]).sum(0) > 1)
        return ~fitting & (gap | ~self._any(self._balanced)), two

    def _water_faults(self) -> tuple[Array, Array]:
        known = self.problem.inputs | self.key
        surfaces = [known[name] for name in ("T_s", "T_i", "T_end") if name in known]
        ambient = [known["T_inf"]] if "T_inf" in known else []
        cold = (value < COLDEST_WATER - 1e-9 for value in surfaces + ambient if self.outline.situation.free)
        return self._any(cold), self._any(
            (value <= ZERO_CELSIUS) | (value >= BOILING) for value in surfaces + ambient
        )

    def _near_boundary(self) -> Array:
        key, situation = self.key, self.outline.situation
        near = [_near(key["Ri"], limit) for limit in (FORCED_BELOW, FREE_ABOVE) if "Ri" in key]
        if "Re_x" in key and not self.outline.tripped:
            near.append(_near(key["Re_x"], TRANSITIONS["forced_plate"]))
        if "Gr_x" in key and "Pr" in key:
            near.append(key["Gr_x"] * np.maximum(key["Pr"], 1) > TRANSITIONS["vertical_plate"] * (1 - MARGIN))
        for group, family in (("Re", situation.forced), ("Ra", situation.free)):
            if group in key and not self.outline.tripped:
                has_plume = self.problem.inputs.get("plume", 1) == 1 if group == "Ra" else True
                near.append(_near(key[group], TRANSITIONS[family]) & has_plume)
        for plan, working, fitting in zip(self.plans, self._attempts, self._fitting, strict=True):
            for choice, _, c in plan.method.parts:
                # Where one accepted correlation hands over to another, Nu jumps too.
                handovers = [
                    other.low
                    for other in self.outline.accepted
                    if other.low == c.high and other.group == c.group
                ]
                handovers += [
                    other.high
                    for other in self.outline.accepted
                    if other.high == c.low and other.group == c.group
                ]
                limits = (*c.jumps, *handovers) if choice in plan else ()
                near += [fitting & _near(working[c.group], limit) for limit in limits]
        return self._any(near)

    def _forms(self, name: str, least_weight: float) -> list[dict[Plan, Slip]]:
        """Each form of a mistake, as its slip in each accepted plan that has it."""
        forms: dict[object, dict[Plan, Slip]] = {}
        mistake = mistakes_of(self.outline.extensions).get(name)
        for plan in self.plans:
            for slip in catalogue_for(plan).of(mistake, least_weight) if mistake else ():
                form = slip.form
                forms.setdefault((form.how, form.weight, form.correlation, *form.edits), {}).setdefault(
                    plan, slip
                )
        return sorted(forms.values(), key=lambda slips: -max(slip.weight for slip in slips.values()))

    def _under(self, slips: dict[Plan, Slip]) -> Columns:
        """A student takes the correlation that fits their own Re or Ra, and failing that the key's."""
        solvable = self._any(self._chosen)
        preferred, by_own, by_key = [], [], []
        for plan, slip in slips.items():
            is_key = self._chosen[self.plans.index(plan)]
            if not is_key.any() and (slip.form.correlation or not self._is_other_regime(plan)):
                continue
            working = self._work(slip.altered_plan())
            with np.errstate(all="ignore"):
                if slip.form.correlation:
                    suits = slip.form.when(working) if slip.form.when else True
                    preferred.append((working, is_key & suits & self._readable(working)))
                    continue
                own = solvable & self._fits(plan, working)
                preferred.append((working, own & is_key))
                by_own.append((working, own))
                by_key.append((working, is_key & self._readable(working)))
        return self._merged(preferred + by_own + by_key)

    def _is_other_regime(self, plan: Plan) -> bool:
        """Whether a plan that never gives the key may yet be the one that a slip leads to."""
        return not self.outline.situation.mixed or not self._fitting[self.plans.index(plan)].any()

    def _merged(self, choices: Iterable[tuple[Working, Array]]) -> Columns:
        """For each draw, the values of the first working whose mask holds."""
        used = [(working, mask) for working, mask in choices if mask.any()]
        merged = {}
        for step in steps_of(self.plans[0]):
            values = self._spread(np.nan)
            for working, mask in reversed(used):
                if step in working or step in working.formulas:
                    values = np.where(mask, working[step], values)
            if step in CHOICES:
                values = np.array([*self.outline.extensions.options(step), ""])[
                    np.nan_to_num(values, nan=-1).astype(int)
                ]
            merged[step] = values
        return merged

    def _occurs(self, values: Columns, steps: Iterable[str]) -> Array:
        """Where the values reach the end of the plan."""
        last = next((step for step in ("h", "Nu", "Ra", "Re", "F_B") if step in values), None)
        return np.isfinite(values[last]) if last else self._spread(True)

    def _differs(self, values: Columns, steps: Iterable[str] | None = None) -> bool:
        slight = Tolerances(1e-6, {}, frozenset())
        return bool(self.apart(values, self.key, values if steps is None else steps, slight).any())

    def _spread(self, value: Any) -> Array:
        return np.full(self.size, value)

    def _any(self, masks: Iterable[Any]) -> Array:
        return reduce(np.logical_or, masks, np.zeros(self.size, bool))


def _has(plan: Plan, family: str, regime: str) -> bool:
    return any(c.family == family and c.regime == regime for c in plan.method.correlations)


def _near(value: Array, limit: float) -> Array:
    """Within the margin, whichever of the two it is taken as a share of."""
    return (value > limit * (1 - MARGIN)) & (value < limit / (1 - MARGIN))
