"""Holds one account of a student's work against their entries, step by step."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property

from convection.method import fits, on_its_side
from convection.mistakes.choices import in_its_regime
from convection.plan import Plan
from convection.quantities import CHOICES
from convection.routes import Desk, Working
from convection.slips import Slip
from tutor.fairness import Fairness

CHOICE = "the choice of correlation"  # a checkpoint, since the choice matters even where it is not entered


@dataclass(frozen=True)
class Account:
    """What a student may have done: a plan, the slips in it, and the entries taken as they stand."""

    base: Plan
    slips: tuple[Slip, ...] = ()
    shown_at: tuple[str, ...] = ()  # for each slip, the checkpoint that called for it
    loose: frozenset[str] = frozenset()

    @cached_property
    def swap(self) -> Slip | None:
        return next((slip for slip in self.slips if slip.form.method), None)

    @cached_property
    def plan(self) -> Plan:
        plan = self.swap.altered_plan() if self.swap else self.base
        for slip in self.slips:
            if slip is not self.swap:
                plan = plan.altered(slip.changes if slip.plan is plan else _reapplied(slip, plan))
        return plan

    def with_slip(self, slip: Slip, at: str) -> Account:
        base = slip.plan if slip.form.method else self.base
        return Account(base, (*self.slips, slip), (*self.shown_at, at), self.loose)

    def with_loose(self, step: str) -> Account:
        return Account(self.base, self.slips, self.shown_at, self.loose | {step})


def _reapplied(slip: Slip, plan: Plan) -> dict:
    changes = slip.form.changes(plan.formulas)
    return (
        changes
        if slip.plan.allows(changes)
        and all(step in plan for f in changes.values() for step in f.names & slip.plan.formulas.keys())
        else {}
    )


@dataclass
class Trace:
    account: Account
    working: Working
    reached: int = 0  # how many checkpoints agree
    taken: dict[str, float] = field(default_factory=dict)  # the entries that the working went on from
    misfits: dict[str, float] = field(default_factory=dict)  # as shares, beyond the entries' own rounding
    expected: dict[str, float] = field(default_factory=dict)  # what each loose entry should have been


class Tracer:
    def __init__(self, fairness: Fairness) -> None:
        self.fairness, self.entries = fairness, fairness.entries
        self.solution, self.tolerances = fairness.solution, fairness.task.tolerances
        self.iterated = self.solution.plan.outline.iterated
        self.desks = [desk for desk in self.solution.desks if not desk.route.gravity]
        self.checkpoints = self._checkpoints()

    def _checkpoints(self) -> list[str]:
        """The entered steps in order. An unknown T_s comes last, since it is checked against all the rest."""
        plan = self.solution.plan
        steps = [step for step in self.entries if not (self.iterated and step == "T_s")]
        if "correlation" in plan and not plan.after_the_choice.isdisjoint(self.entries):
            last_choice = plan.steps.index(plan.method.parts[-1][0])
            steps.insert(sum(plan.steps.index(step) <= last_choice for step in steps), CHOICE)
        return [*steps, "T_s"] if self.iterated and "T_s" in self.entries else steps

    def is_complete(self, trace: Trace) -> bool:
        return trace.reached == len(self.checkpoints)

    def feeders(self, plan: Plan, checkpoint: str) -> set[str]:
        """The checkpoint's step, and the steps behind it that the student did not show."""
        steps = ["T_next" if checkpoint == "T_s" and self.iterated else checkpoint]
        if checkpoint == CHOICE:
            steps = [choice for choice, _, _ in plan.method.parts]
        if self.iterated and "T_s" not in self.entries:
            return plan.behind([*steps, "T_next"]) & plan.formulas.keys()
        return (plan.behind(steps, self.entries) - self.entries.keys() | set(steps)) & plan.formulas.keys()

    def trace(self, account: Account) -> Trace:
        """On the fair route that gets furthest."""
        best = self.trace_on(account, self.desks[0])
        if self.is_complete(best) or not self._route_matters(best):
            return best
        for desk in self.desks[1:]:
            other = self.trace_on(account, desk)
            if self.is_complete(other):
                return other
            best = other if other.reached > best.reached else best
        return best

    def closest(self, trace: Trace) -> Trace:
        """A complete trace, on the fair route that fits it best."""
        slipped = [step for step in trace.account.shown_at if step in trace.misfits]
        if all(
            trace.misfits[step] < 1e-4 or len(self.feeders(trace.account.plan, step)) == 1 for step in slipped
        ):
            return trace
        traces = (self.trace_on(trace.account, desk) for desk in self.desks)
        return min(filter(self.is_complete, traces), key=lambda other: sum(other.misfits.values()))

    def _route_matters(self, trace: Trace) -> bool:
        step, plan = self.checkpoints[trace.reached], trace.account.plan
        if step == CHOICE or step in CHOICES:
            return (
                "Re" not in self.entries and "Ra" not in self.entries and not step.startswith("correlation")
            )
        if step not in plan or len(self.feeders(plan, step)) == 1:
            return False
        return self.within_reach(step, trace.working)

    def within_reach(self, step: str, working: Working) -> bool:
        """Whether another fair route could bring a working's step to the entry."""
        value = self.entries[step].value
        if step == "T_s" and self.iterated:
            return 0.6 < (working["T_next"] - working["T_inf"]) / (value - working["T_inf"] or math.nan) < 1.6
        expected = working[step]
        if step in CHOICES or step in self.tolerances.temperatures:
            return abs(value - expected) <= (
                0 if step in CHOICES else 1.5 * self.tolerances.allowed(step, working) + 0.7
            )
        if step == "F_net":
            return True
        return self.fairness.within_reach(step, value, expected) and 0.5 < value / expected < 2

    def trace_on(self, account: Account, desk: Desk) -> Trace:
        plan, entries = account.plan, self.entries
        taken = {"T_s": entries["T_s"].value} if self.iterated and "T_s" in entries else {}
        working = desk.follow(plan, taken, self.solution.excess)
        trace = Trace(account, working, 0, taken)
        for step in self.checkpoints:
            if step == CHOICE:
                if not self._may_choose(account, working):
                    break
            elif step in account.loose or (step in plan and self._agrees(step, trace)):
                if step in account.loose and step in plan:
                    trace.expected[step] = (self.solution.working if step in taken else working)[step]
                taken[step] = entries[step].value
                working.take(step, taken[step])
            else:
                break
            trace.reached += 1
        return trace

    def _agrees(self, step: str, trace: Trace) -> bool:
        entry, working = self.entries[step], trace.working
        if step in CHOICES:
            return bool(entry.value == working[step])
        expected, allowed = working[step], self.tolerances.allowed(step, working)
        gap, scale = abs(entry.value - expected), abs(expected)
        if step == "T_s" and self.iterated:
            # A guess that is off to one side gives a next estimate that is off to the other.
            gap, scale = abs(working["T_next"] - expected) / 1.3, abs(expected - working["T_inf"])
        elif step in self.tolerances.temperatures:
            scale = math.inf
        elif gap > 0.003 * scale and working.formulas[step].column and self.within_reach(step, working):
            ways = (
                desk.follow(trace.account.plan, trace.taken, self.solution.excess)[step]
                for desk in self.desks
            )
            gap = min(abs(entry.value - way) for way in (expected, *ways))
        if not gap <= allowed:
            return False
        trace.misfits[step] = max(gap - entry.resolution, 0) / (scale or math.inf)
        return True

    def _may_choose(self, account: Account, working: Working) -> bool:
        """Whether the account's correlation is one that its slips, or its Re or Ra, would lead to."""
        plan = account.base
        if not account.loose.isdisjoint(("correlation", "correlation_free")) and not account.swap:
            return True
        if account.swap and account.swap.form.when:
            return bool(account.swap.form.when(working))
        if any(
            attempt.plan.method.correlations == plan.method.correlations for attempt in self.solution.fitting
        ):
            return True
        tripped = plan.outline.tripped
        return all(
            fits(correlation, working, tripped)
            or (
                in_its_regime(correlation, tripped, working)
                and on_its_side(correlation, working)
                and not self.has_accepted_choice(working, correlation.group)
            )
            for correlation in plan.method.correlations
        )

    def has_accepted_choice(self, working: Working, group: str) -> bool:
        outline = self.solution.plan.outline
        return any(
            fits(other, working, outline.tripped) for other in outline.accepted if other.group == group
        )
