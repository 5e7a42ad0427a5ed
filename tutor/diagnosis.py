"""Finds the simplest accounts that reproduce everything that a student entered.

An account is traced until an entry disagrees with it. Only slips that bear on that entry are then tried, and
accounts are taken up cheapest first, so a whole plan with one slip needs a few dozen short traces.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count

from convection.plan import Plan, accepted_plans, plan_for, with_dominant_alone
from convection.quantities import CHOICES
from convection.slips import Slip, slips_in, wrong_choices
from tutor.explanations import Explanation
from tutor.fairness import Fairness
from tutor.tracing import CHOICE, Account, Trace, Tracer

# What each departure from the plan costs an account. Two named slips are simpler than one unexplained entry.
NAMED, UNEXPLAINED, LAPSE, DOUBTFUL = 10, 26, 5, 17
DEAREST = 2 * UNEXPLAINED + NAMED
MOST_TRACES = 6000
LEAST_HIDDEN_PAIR, LEAST_SHOWN_PAIR = 0.1, 0.005  # in the product of their weights


def diagnose(fairness: Fairness) -> list[Explanation]:
    """The simplest explanations, likeliest first. There is always one, if only that some entries are unexplained."""
    search = _Search(Tracer(fairness))
    return sorted(search.run(), key=lambda explanation: -explanation.likelihood) or [search.follow_through()]


class _Search:
    def __init__(self, tracer: Tracer) -> None:
        self.tracer, self.entries = tracer, tracer.entries
        self.outline = tracer.solution.plan.outline
        self.correct = tracer.fairness.correct[0]
        self.queue: list[tuple[int, int, Callable[[int], None]]] = []
        self.order = count()
        self.seen: set[object] = set()
        self.found: list[Explanation] = []
        self.simplest = DEAREST

    def run(self) -> list[Explanation]:
        for plan in self._starts():
            self._visit(self.tracer.trace(Account(plan)), 0)
        while self.queue and self.queue[0][0] <= self.simplest and len(self.seen) < MOST_TRACES:
            cost, _, action = heapq.heappop(self.queue)
            action(cost)
        return self.found

    def follow_through(self) -> Explanation:
        """The account with no named slip and the fewest unexplained entries."""
        traces = [self._loosened(self.tracer.trace(Account(plan))) for plan in self._starts()]
        return Explanation(self.tracer, min(filter(None, traces), key=lambda trace: len(trace.account.loose)))

    def _loosened(self, trace: Trace) -> Trace | None:
        while not self.tracer.is_complete(trace):
            account = self._taking_as_it_stands(trace)
            if account is None:
                return None
            trace = self.tracer.trace(account)
        return trace

    def _starts(self) -> list[Plan]:
        plans = list(accepted_plans(self.outline))
        for index, step in enumerate(("correlation", "correlation_free")):
            if step in self.entries:
                named = [
                    plan for plan in plans if plan.method.correlations[index].name == self.entries[step].read
                ]
                plans = named or plans
        return with_dominant_alone(plans)

    def _later(self, cost: int, action: Callable[[int], None]) -> None:
        heapq.heappush(self.queue, (cost, next(self.order), action))

    def _visit(self, trace: Trace, cost: int) -> None:
        if self.tracer.is_complete(trace):
            self._weigh(Explanation(self.tracer, self.tracer.closest(trace)), cost)
            return
        self._later(cost + NAMED, partial(self._try_slips, trace))
        if cost <= NAMED:
            self._later(cost + 2 * NAMED, partial(self._try_pairs, trace))
        if account := self._taking_as_it_stands(trace):
            self._later(cost + self._price(trace), partial(self._try, account, trace.reached - 1))

    def _weigh(self, explanation: Explanation, cost: int) -> None:
        if explanation.is_credible:
            cost -= NAMED * (len(explanation.account.slips) - len(explanation.slips))
            self._later(cost + DOUBTFUL * explanation.could_be_chance, partial(self._keep, explanation))

    def _keep(self, explanation: Explanation, cost: int) -> None:
        if cost < self.simplest:
            self.found, self.simplest = [], cost
        self.found.append(explanation)

    def _price(self, trace: Trace) -> int:
        """A correct entry that disagrees is cheap where the slip before it may have been only in the writing."""
        step, account = self.tracer.checkpoints[trace.reached], trace.account
        if step not in self.correct:
            return UNEXPLAINED
        if step in CHOICES:
            return 0
        in_writing = (
            at in slip.steps and (slip.form.miscopied or self.tracer.feeders(account.plan, at) == {at})
            for slip, at in zip(account.slips, account.shown_at, strict=True)
        )
        return LAPSE if all(in_writing) else UNEXPLAINED

    def _taking_as_it_stands(self, trace: Trace) -> Account | None:
        step, account = self.tracer.checkpoints[trace.reached], trace.account
        if step == CHOICE:
            named = {"correlation", "correlation_free"} & self.entries.keys() - account.loose
            return account.with_loose(min(named)) if named and not account.swap else None
        account = account.with_loose(step)
        if step.startswith("correlation") and not account.swap:
            chosen = self.outline.extensions.all_correlations[str(self.entries[step].read)]
            plan = plan_for(self.outline, account.base.method.with_correlation(chosen))
            if all(name in plan for name in account.base.steps):
                return Account(plan, account.slips, account.shown_at, account.loose)
        return account

    def _try(self, account: Account, beyond: int, cost: int) -> None:
        key = (
            account.base,
            account.loose,
            frozenset(slip.form for slip in account.slips),
            *account.plan.formulas.values(),
        )
        if key not in self.seen:
            self.seen.add(key)
            trace = self.tracer.trace(account)
            if trace.reached > beyond:
                self._visit(trace, cost)

    def _try_slips(
        self, trace: Trace, cost: int, least_weight: float = 0, account: Account | None = None
    ) -> None:
        account, step = account or trace.account, self.tracer.checkpoints[trace.reached]
        for slip in self._candidates(account, step):
            if slip.weight >= least_weight:
                extended = account.with_slip(slip, step)
                if self._looks_promising(extended, trace, step):
                    self._try(extended, trace.reached, cost)

    def _try_pairs(self, trace: Trace, cost: int) -> None:
        """Two slips that first show in the same entry."""
        account, step = trace.account, self.tracer.checkpoints[trace.reached]
        shown = self.tracer.feeders(account.plan, step).isdisjoint({"Re", "Gr", "Ra"} - {step})
        least = LEAST_SHOWN_PAIR if shown else LEAST_HIDDEN_PAIR
        for slip in self._candidates(account, step):
            if slip.weight >= least:
                self._try_slips(trace, cost, least / slip.weight, account.with_slip(slip, step))

    def _candidates(self, account: Account, step: str) -> Iterator[Slip]:
        feeders = self.tracer.feeders(account.plan, step)
        made = {slip.mistake for slip in account.slips}
        by_step = slips_in(account.base)
        for slip in dict.fromkeys(
            slip for name in account.plan.formulas if name in feeders for slip in by_step.get(name, ())
        ):
            if (slip.mistake not in made or slip.form.miscopied) and (
                step in slip.changes or not slip.form.needs_entry
            ):
                yield slip
        if not account.swap and not account.loose & {"correlation", "correlation_free"}:
            yield from self._other_correlations(account, step, feeders)

    def _other_correlations(self, account: Account, step: str, feeders: set[str]) -> Iterator[Slip]:
        own = account.base.method
        for slip in wrong_choices(self.outline):
            method = slip.plan.method
            bears = not feeders.isdisjoint(slip.steps) or (
                "T_ref" in feeders and method.free_stream != own.free_stream
            )
            named = all(
                self.entries[choice].read == c.name for choice, _, c in method.parts if choice in self.entries
            )
            if bears and (named or step == "regime"):
                yield slip

    def _looks_promising(self, account: Account, trace: Trace, step: str) -> bool:
        """A quick look at the one step, before the whole account is traced."""
        if step == CHOICE or (self.tracer.iterated and "T_s" not in trace.taken):
            return True
        if step not in account.plan:
            return False
        working = self.tracer.desks[0].follow(account.plan, trace.taken, self.tracer.solution.excess)
        return self.tracer.within_reach(step, working)
