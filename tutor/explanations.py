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
CLOSE_WHEN_HIDDEN = 0.005  # the same for a common slip in work that was not shown
RIVAL = 0.012  # a fit that keeps another mistake from being certain
TYPICAL_MISFIT = 0.001
BEHIND_ONE_NUMBER = 0.01  # how much less likely two slips are when one entry is all the evidence for both
IN_PLAIN_SIGHT = 25  # how much more a fit counts where the work behind it was shown
USUAL_FORM, COMMON_PAIR = 0.4, 0.7  # in weight
CONVINCING, ARGUABLE = 0.008, 0.015  # in looseness: to explain the entries, and to cast doubt on another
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
        return self.account.loose - self.tracer.correct

    @cached_property
    def evidence(self) -> dict[Slip, str]:
        """The entry that bears each slip out."""
        shown = zip(self.account.slips, self.account.shown_at, strict=True)
        return {slip: step for slip, step in shown if slip in self.slips}

    def is_plain_to_see(self, slip: Slip) -> bool:
        """Whether the student showed the step that slipped, or all but a little of the work behind it."""
        step = self.evidence[slip]
        if step in CHOICES:
            return step in slip.steps
        hidden = self.tracer.feeders(self.account.plan, step) - {step}
        return hidden.isdisjoint(GROUPS | NUSSELTS)

    @cached_property
    def shares_evidence(self) -> bool:
        return len(set(self.evidence.values())) < len(self.evidence)

    @cached_property
    def misfit(self) -> float:
        return max((self.trace.misfits.get(step, 0) for step in self.evidence.values()), default=0)

    @cached_property
    def looseness(self) -> float:
        """The misfit, scaled by rarity: among many hidden possibilities some land near any number."""
        worst = 0.0
        for step in set(self.evidence.values()):
            slips = [slip for slip, shown in self.evidence.items() if shown == step]
            prior = math.prod(slip.weight for slip in slips)
            plain = all(map(self.is_plain_to_see, slips))
            if len(slips) > 1 and not plain and prior < COMMON_PAIR:
                return math.inf
            prior *= BEHIND_ONE_NUMBER ** (len(slips) - 1) * (IN_PLAIN_SIGHT if plain else 1)
            worst = max(worst, self.trace.misfits.get(step, 0) / math.sqrt(prior))
        return worst

    @property
    def could_be_chance(self) -> bool:
        return self.looseness > CONVINCING

    @cached_property
    def is_credible(self) -> bool:
        """Beside unexplained entries, a named mistake stands only if the rest of the work hangs together."""
        if max(Counter(self.evidence.values()).values(), default=0) > 2:
            return False
        if not (self.unexplained and self.slips):
            return True
        following = self.trace.misfits.keys() - self.evidence.values()
        return (
            len(following) >= len(self.unexplained) and not self.could_be_chance and not self.shares_evidence
        )

    def is_firm(self, slip: Slip) -> bool:
        """Whether the evidence for a slip would be enough, if nothing else fitted."""
        step, plain = self.evidence[slip], self.is_plain_to_see(slip)
        if self.trace.misfits.get(step, 0) > CLOSE or self.could_be_chance:
            return False
        if list(self.evidence.values()).count(step) > 1:
            return False
        if plain or (slip.form.miscopied and step in slip.steps):
            return True
        is_close = self.trace.misfits.get(step, 0) <= CLOSE_WHEN_HIDDEN * math.sqrt(slip.weight)
        return (
            is_close and not self.unexplained and slip.form.weight >= USUAL_FORM and not slip.form.miscopied
        )

    @cached_property
    def likelihood(self) -> float:
        prior = math.prod(slip.weight for slip in self.slips) * (0.2 if self.shares_evidence else 1)
        return prior * math.prod(
            1 / (1 + (misfit / TYPICAL_MISFIT) ** 2) ** 0.75 for misfit in self.trace.misfits.values()
        )
