"""Holds one account of a student's work against their entries, step by step."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from convection.correlations import Correlation
from convection.method import fits, in_its_regime, on_its_side
from convection.plan import Plan
from convection.quantities import CHOICES, ZERO_CELSIUS
from convection.routes import Desk, Working
from tutor.accounts import Account
from tutor.fairness import SAME_LOOK_UP, Fairness

OVERSHOOT = 1.3  # a guess of T_s that is off to one side gives a next estimate that is off to the other
ROUNDING = 0.012  # the most that rounding each hidden step is likely to add up to


@dataclass
class Trace:
    account: Account
    working: Working
    taken: dict[str, float]  # the entries that the working went on from
    reached: int = 0  # how many checkpoints agree
    misfits: dict[str, float] = field(default_factory=dict)  # as shares, beyond the entries' own rounding
    expected: dict[str, float] = field(default_factory=dict)  # what each loose entry should have been


class Tracer:
    def __init__(self, fairness: Fairness, correct: frozenset[str]) -> None:
        self.fairness, self.entries, self.correct = fairness, fairness.entries, correct
        self.solution, self.tolerances = fairness.solution, fairness.task.tolerances
        plan = self.solution.plan
        self.iterated = plan.outline.iterated
        self.desks = [desk for desk in self.solution.desks if not desk.route.gravity]
        self._probes = fairness.spread.probes
        # An unknown T_s comes last, since it is checked against all the rest.
        self.checkpoints = sorted(self.entries, key=lambda step: self.iterated and step == "T_s")
        self._choices_at: dict[str, list[int]] = {}
        for index, (choice, nusselt, _) in enumerate(plan.method.parts):
            if step := self._first_to_show(choice, nusselt):
                self._choices_at.setdefault(step, []).append(index)

    def _first_to_show(self, choice: str, nusselt: str) -> str | None:
        """The first entry that tells which correlation was chosen."""
        if choice in self.entries:
            return choice
        shows = {nusselt, "Cf"} if choice == "correlation" else {nusselt}
        return next(
            (step for step in self.checkpoints if shows & self.feeders(self.solution.plan, step)), None
        )

    def is_complete(self, trace: Trace) -> bool:
        return trace.reached == len(self.checkpoints)

    def feeders(self, plan: Plan, step: str) -> set[str]:
        """An entered step, and the steps behind it that the student did not show."""
        steps = {"T_next" if step == "T_s" and self.iterated else step}
        if self.iterated and "T_s" not in self.entries:
            return plan.behind({*steps, "T_next"}) & plan.formulas.keys()
        return (plan.behind(steps, self.entries) - self.entries.keys() | steps) & plan.formulas.keys()

    def trace(self, account: Account) -> Trace:
        """On the fair route that gets furthest."""
        best = self.trace_on(account, self.desks[0])
        if self.is_complete(best) or not self._route_matters(best):
            return best
        for desk in self.desks[1:]:
            other = self.trace_on(account, desk)
            if self.is_complete(other):
                return other
            if other.reached > best.reached:
                best = other
        return best

    def closest(self, trace: Trace) -> Trace:
        """A complete trace, on the fair route that fits it best."""
        account = trace.account
        inexact = (step for step in account.shown_at if trace.misfits.get(step, 0) > 1e-4)
        if all(len(self.feeders(account.plan, step)) == 1 for step in inexact):
            return trace
        traces = (self.trace_on(account, desk) for desk in self.desks)
        return min(filter(self.is_complete, traces), key=lambda other: sum(other.misfits.values()))

    def _route_matters(self, trace: Trace) -> bool:
        step, plan = self.checkpoints[trace.reached], trace.account.plan
        # 273 or 273.15 shows in a step that is worked from a temperature entered in kelvin.
        from_a_temperature = not plan.needs(step).isdisjoint(
            self.tolerances.temperatures & trace.taken.keys()
        )
        if step.startswith("correlation") or (len(self.feeders(plan, step)) == 1 and not from_a_temperature):
            return False
        return step in CHOICES or self.could_agree(plan, trace.taken, step)

    def could_agree(self, plan: Plan, taken: dict[str, float], step: str) -> bool:
        """A quick look at one step, before a whole account is traced on every route."""
        if step not in plan:
            return False
        excess = self.solution.excess
        working = self.desks[0].follow(plan, taken, excess)
        if step in CHOICES:
            return bool(working[step] == self.entries[step].value)
        gap, scale = self._gap(step, working)
        if not gap <= scale and step not in self.tolerances.temperatures:
            return False
        allowed = self.tolerances.allowed(step, working) + (ROUNDING * scale if scale < math.inf else 0.7)
        if gap <= allowed:
            return True
        if not gap <= allowed + scale * self.fairness.spread.reach:
            return False
        return any(self._gap(step, desk.follow(plan, taken, excess))[0] <= allowed for desk in self._probes)

    def trace_on(self, account: Account, desk: Desk) -> Trace:
        plan, entries = account.plan, self.entries
        taken = {"T_s": entries["T_s"].value} if self.iterated and "T_s" in entries else {}
        working = desk.follow(plan, taken, self.solution.excess)
        trace = Trace(account, working, taken)
        for step in self.checkpoints:
            if step in account.loose:
                if step in plan:
                    trace.expected[step] = (self.solution.working if step in taken else working)[step]
            elif step not in plan or not self._agrees(step, trace):
                break
            if step in self._choices_at and not all(
                self._may_choose(trace, part) for part in self._choices_at[step]
            ):
                break
            taken[step] = entries[step].value
            working.take(step, taken[step])
            trace.reached += 1
        return trace

    def _gap(self, step: str, working: Working) -> tuple[float, float]:
        """How far an entry is from the working's value, and what that is to be compared with."""
        expected = working[step]
        if step == "T_s" and self.iterated:
            return abs(working["T_next"] - expected) / OVERSHOOT, abs(expected - working["T_inf"])
        gap = abs(self.entries[step].value - expected)
        if step in self.tolerances.temperatures:
            return max(gap - (ZERO_CELSIUS - 273), 0), math.inf
        return gap, max(abs(expected), working["F_B"]) if step == "F_net" else abs(expected)

    def _agrees(self, step: str, trace: Trace) -> bool:
        entry, working = self.entries[step], trace.working
        if step in CHOICES:
            return bool(entry.value == working[step])
        gap, scale = self._gap(step, working)
        if (
            SAME_LOOK_UP * scale < gap <= self.fairness.spread.reach * scale
            and trace.account.plan.is_tabulated(step)
        ):
            ways = (
                desk.follow(trace.account.plan, trace.taken, self.solution.excess) for desk in self._probes
            )
            gap = min([gap, *(self._gap(step, way)[0] for way in ways)])
        if not gap <= self.tolerances.allowed(step, working):
            return False
        trace.misfits[step] = max(gap - entry.resolution, 0) / (scale or math.inf)
        return True

    def _may_choose(self, trace: Trace, part: int) -> bool:
        """Whether a correlation is one that the account's slips, or its Re or Ra, would lead to."""
        account, working = trace.account, trace.working
        choice, _, correlation = account.base.method.parts[part]
        if swap := account.swap(choice):
            # After an earlier slip, a choice that was named may still have been made by the right Re or Ra.
            workings = (working, self.solution.working) if choice in self.entries else (working,)
            return not swap.form.when or any(map(swap.form.when, workings))
        if choice in account.loose or any(
            correlation in fair.plan.method.correlations for fair in self.solution.fitting
        ):
            return True
        tripped = account.plan.outline.tripped
        if fits(correlation, working, tripped):
            return True
        suits = in_its_regime(correlation, tripped, working) and on_its_side(correlation, working)
        return bool(suits) and not self.has_accepted_choice(working, correlation)

    def has_accepted_choice(self, working: Working, instead_of: Correlation) -> bool:
        outline = self.solution.plan.outline
        others = (other for other in outline.accepted if other.group == instead_of.group)
        return any(fits(other, working, outline.tripped) for other in others)
