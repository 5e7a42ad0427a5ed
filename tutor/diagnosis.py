"""Finds the simplest accounts that reproduce everything that a student entered.

An account is traced until an entry disagrees with it. Only slips that bear on that entry are then tried, and
accounts are taken up cheapest first, so a whole plan with one slip needs only a few short traces.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count

from convection.mistakes.model import Form
from convection.plan import Plan, accepted_plans, plan_for, with_dominant_alone
from convection.quantities import CHOICES
from convection.slips import Slip, catalogue_for
from tutor.accounts import Account
from tutor.explanations import ARGUABLE, GROUPS, Explanation
from tutor.fairness import Fairness
from tutor.tracing import Trace, Tracer

# What each departure from the plan costs an account. Two named slips are simpler than one unexplained entry.
NAMED, UNEXPLAINED, LAPSE, DOUBTFUL = 10, 26, 11, 17
DEAREST = 2 * UNEXPLAINED + NAMED
MOST_TRIES = 5000
LEAST_HIDDEN_PAIR, LEAST_SHOWN_PAIR = 0.2, 0.005  # in the product of their weights


def diagnose(fairness: Fairness, correct: frozenset[str]) -> list[Explanation]:
    """The simplest explanations, likeliest first. There is always one, if only with no named slip."""
    search = _Search(Tracer(fairness, correct))
    return search.run() or [search.follow_through()]


def _unlikeliness(explanation: Explanation) -> float:
    return -explanation.likelihood


class _Search:
    def __init__(self, tracer: Tracer) -> None:
        self.tracer, self.entries, self.solution = tracer, tracer.entries, tracer.solution
        self.outline = self.solution.plan.outline
        self.correct = tracer.correct
        self.queue: list[tuple[int, int, Callable[[int], None]]] = []
        self.order = count()
        self.seen: set[object] = set()
        self.tries = 0
        self.found: list[Explanation] = []
        self.arguable: list[tuple[int, Explanation]] = []
        self.simplest = DEAREST

    def run(self) -> list[Explanation]:
        for plan in self._starts():
            self._visit(self.tracer.trace(Account.of(plan)), 0)
        while self.queue and self.queue[0][0] <= self.simplest:
            cost, _, action = heapq.heappop(self.queue)
            action(cost)
        rivals = [explanation for cost, explanation in self.arguable if cost == self.simplest]
        return (
            [*sorted(self.found, key=_unlikeliness), *sorted(rivals, key=_unlikeliness)] if self.found else []
        )

    def follow_through(self) -> Explanation:
        """The account with no named slip and the fewest unexplained entries."""
        traces = [self._loosened(Account.of(plan)) for plan in (*self._starts(), self.solution.plan)]
        return Explanation(self.tracer, min(filter(None, traces), key=lambda trace: len(trace.account.loose)))

    def _loosened(self, account: Account | None) -> Trace | None:
        while account:
            trace = self.tracer.trace(account)
            if self.tracer.is_complete(trace):
                return trace
            account = self._taking_as_it_stands(trace)
        return None

    def _starts(self) -> list[Plan]:
        """The accepted plans, those that fit first, narrowed to the correlations that the student named."""
        plans = list(
            dict.fromkeys([*(fair.plan for fair in self.solution.fitting), *accepted_plans(self.outline)])
        )
        for index, step in enumerate(("correlation", "correlation_free")):
            if step in self.entries:
                name = self.entries[step].read
                plans = [plan for plan in plans if plan.method.correlations[index].name == name] or plans
        return with_dominant_alone(plans)

    def _later(self, cost: int, action: Callable[[int], None]) -> None:
        heapq.heappush(self.queue, (cost, next(self.order), action))

    def _visit(self, trace: Trace, cost: int) -> None:
        if self.tracer.is_complete(trace):
            self._weigh(Explanation(self.tracer, self.tracer.closest(trace)), cost)
            return
        self._later(cost + NAMED, partial(self._try_slips, trace, trace.account, 0))
        if cost <= NAMED:
            self._later(cost + 2 * NAMED, partial(self._try_pairs, trace))
        self._later(cost + self._price(trace), partial(self._try_as_it_stands, trace))

    def _weigh(self, explanation: Explanation, cost: int) -> None:
        if explanation.is_credible:
            cost -= NAMED * (len(explanation.account.slips) - len(explanation.slips))
            if explanation.could_be_chance and explanation.looseness <= ARGUABLE:
                self.arguable.append((cost, explanation))
            self._later(cost + DOUBTFUL * explanation.could_be_chance, partial(self._keep, explanation))

    def _keep(self, explanation: Explanation, cost: int) -> None:
        if cost < self.simplest:
            self.found, self.simplest = [], cost
        self.found.append(explanation)

    def _price(self, trace: Trace) -> int:
        """A correct entry that disagrees is cheap if the slips before it may be only in the writing."""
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
        step = self.tracer.checkpoints[trace.reached]
        if step in trace.account.loose:
            return None  # it was the choice of correlation that disagreed
        account = trace.account.with_loose(step)
        if step.startswith("correlation") and not account.swap(step):
            chosen = self.outline.extensions.all_correlations[str(self.entries[step].read)]
            plan = plan_for(self.outline, account.base.method.with_correlation(chosen))
            same_group = plan.needs(step) - {"plume"} == account.base.needs(step) - {"plume"}
            if (
                same_group
                and chosen in plan.method.correlations
                and all(name in plan for name in account.base.steps)
            ):
                return account.with_base(plan)
        return account

    def _try_as_it_stands(self, trace: Trace, cost: int) -> None:
        if account := self._taking_as_it_stands(trace):
            self._try(account, trace.reached - 1, cost)

    def _try(self, account: Account, beyond: int, cost: int) -> None:
        slips = frozenset((slip.mistake, slip.weight, slip.form.free_stream) for slip in account.slips)
        key = (account.base, account.loose, slips, *account.plan.formulas.values())
        if key not in self.seen:
            self.seen.add(key)
            trace = self.tracer.trace(account)
            if trace.reached > beyond:
                self._visit(trace, cost)

    def _try_slips(self, trace: Trace, account: Account, least_weight: float, cost: int) -> None:
        step = self.tracer.checkpoints[trace.reached]
        if self.tries > MOST_TRIES or (len(account.slips) > 1 and self._hides_the_group(account, step)):
            return
        for slip in self._candidates(account, step):
            if slip.weight >= least_weight:
                self.tries += 1
                extended = account.with_slip(slip, step)
                if self.tracer.could_agree(extended.plan, trace.taken, step):
                    self._try(extended, trace.reached, cost)

    def _try_pairs(self, trace: Trace, cost: int) -> None:
        """Two slips that first show in the same entry."""
        account, step = trace.account, self.tracer.checkpoints[trace.reached]
        hidden = self._hides_the_group(account, step)
        if (hidden and account.slips) or (step not in CHOICES and not self.entries[step].value > 0):
            return
        least = LEAST_HIDDEN_PAIR if hidden else LEAST_SHOWN_PAIR
        for slip in self._candidates(account, step):
            if slip.weight >= least:
                self._try_slips(trace, account.with_slip(slip, step), least / slip.weight, cost)

    def _hides_the_group(self, account: Account, step: str) -> bool:
        return not self.tracer.feeders(account.plan, step).isdisjoint(GROUPS - {step})

    def _candidates(self, account: Account, step: str) -> Iterator[Slip]:
        feeders = self.tracer.feeders(account.plan, step)
        if step.startswith("correlation"):
            feeders |= self.tracer.feeders(account.plan, min(account.plan.needs(step))) - self.entries.keys()
        made = {slip.mistake for slip in account.slips}
        catalogue = catalogue_for(account.base)
        slips = (slip for name in account.plan.formulas if name in feeders for slip in catalogue.at(name))
        for slip in dict.fromkeys(slips):
            form = slip.form
            if (slip.mistake not in made or form.miscopied) and (
                step in slip.changes or not form.needs_entry
            ):
                yield slip
        yield from catalogue.wrong_choices(partial(self._may_have_chosen, account, feeders))

    def _may_have_chosen(self, account: Account, feeders: set[str], form: Form) -> bool:
        """Whether a form's correlation bears on these steps, and agrees with any that was named."""
        other, method = form.correlation, account.base.method
        assert other
        choice, nusselt, _ = method.parts[-1 if other.group == "Ra" else 0]
        bears = choice in feeders or nusselt in feeders or not feeders.isdisjoint(form.edits)
        bears |= "Cf" in feeders and other.friction is not None
        if not bears and "T_ref" in feeders and len(method.parts) == 1:
            bears = method.free_stream != (
                other.free_stream if form.free_stream is None else form.free_stream
            )
        if not bears or account.swap(choice) or choice in account.loose:
            return False
        if choice in self.entries:
            return self.entries[choice].read == other.name
        return other.group in self.entries or not form.needs_entry
