"""How much an account that reproduces the entries is to be believed."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from convection.method import fits
from convection.quantities import CHOICES
from convection.slips import Slip
from tutor.accounts import Account
from tutor.tracing import Trace, Tracer

CLOSE = 0.01  # a fit from which a mistake may be named as certain
CLOSE_WHEN_HIDDEN = 0.006  # the same for a common slip in work that was not shown
RIVAL = 0.012  # a fit that keeps another mistake from being certain
TYPICAL_MISFIT = 0.001
BEHIND_ONE_NUMBER = 0.01  # how much less likely two slips are when one entry is all the evidence for both
RARE = 0.05
GROUPS = frozenset({"Re", "Gr", "Ra", "Re_x", "Gr_x"})
NUSSELTS = frozenset({"Nu", "Nu_forced", "Nu_free", "Nu_x"})


@dataclass(frozen=True, eq=False)
class Explanation:
    tracer: Tracer
    trace: Trace

    @property
    def account(self) -> Account:
        return self.trace.account

    @cached_property
    def slips(self) -> tuple[Slip, ...]:
        """Those to hold against the student."""
        return tuple(slip for slip in self.account.slips if not self._was_forced(slip))

    def _was_forced(self, slip: Slip) -> bool:
        """Where an earlier slip leaves no accepted correlation in range, taking one that fits is no fault."""
        correlation, working = slip.form.correlation, self.trace.working
        if correlation is None or correlation not in slip.plan.outline.candidates:
            return False
        return (
            not self.tracer.solution.fitting[0].misfit
            and bool(fits(correlation, working, slip.plan.outline.tripped))
            and not self.tracer.has_accepted_choice(working, correlation)
        )

    @cached_property
    def mistakes(self) -> frozenset[str]:
        return frozenset(slip.mistake.name for slip in self.slips)

    @cached_property
    def unexplained(self) -> frozenset[str]:
        return self.account.loose - self.tracer.fairness.correct[0]

    @cached_property
    def _evidence(self) -> dict[Slip, str]:
        """The entry that bears each slip out."""
        shown = zip(self.account.slips, self.account.shown_at, strict=True)
        return {slip: step for slip, step in shown if slip in self.slips}

    def is_plain_to_see(self, slip: Slip) -> bool:
        """Whether the student showed the step that slipped, or all but a little of the work behind it."""
        step = self._evidence[slip]
        if step in CHOICES:
            return step in slip.steps
        hidden = self.tracer.feeders(self.account.plan, step) - {step}
        return hidden.isdisjoint(GROUPS | NUSSELTS)

    @cached_property
    def shares_evidence(self) -> bool:
        return len(set(self._evidence.values())) < len(self._evidence)

    @cached_property
    def misfit(self) -> float:
        return max((self.trace.misfits.get(step, 0) for step in self._evidence.values()), default=0)

    @cached_property
    def could_be_chance(self) -> bool:
        """Among many hidden possibilities some will land near any number, so a rare one must land very near."""
        for step in set(self._evidence.values()):
            slips = [slip for slip, shown in self._evidence.items() if shown == step]
            prior = math.prod(slip.weight for slip in slips) * BEHIND_ONE_NUMBER ** (len(slips) - 1)
            if all(map(self.is_plain_to_see, slips)):
                prior *= 10
            if self.trace.misfits.get(step, 0) > min(0.015 * math.sqrt(prior), 0.02):
                return True
        return False

    @cached_property
    def is_credible(self) -> bool:
        """Beside unexplained entries, a named mistake stands only if the rest of the work hangs together."""
        if max(Counter(self._evidence.values()).values(), default=0) > 2:
            return False
        if not (self.unexplained and self.slips):
            return True
        following = self.trace.misfits.keys() - self._evidence.values()
        return (
            len(following) >= len(self.unexplained) and not self.could_be_chance and not self.shares_evidence
        )

    def is_firm(self, slip: Slip) -> bool:
        """Whether the evidence for a slip would be enough, if nothing else fitted."""
        step, plain = self._evidence[slip], self.is_plain_to_see(slip)
        if self.trace.misfits.get(step, 0) > CLOSE or self.could_be_chance:
            return False
        if list(self._evidence.values()).count(step) > 1:
            return False
        if plain or (slip.form.miscopied and step in slip.steps):
            return True
        is_close = self.trace.misfits.get(step, 0) <= CLOSE_WHEN_HIDDEN * math.sqrt(slip.weight)
        return is_close and not self.unexplained and slip.weight >= RARE

    @cached_property
    def likelihood(self) -> float:
        prior = math.prod(slip.weight for slip in self.slips) * (0.2 if self.shares_evidence else 1)
        return prior * math.prod(
            1 / (1 + (misfit / TYPICAL_MISFIT) ** 2) ** 0.75 for misfit in self.trace.misfits.values()
        )
