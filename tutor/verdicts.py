"""Gives each entry its verdict, so that one slip costs one step."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from convection.quantities import CHOICES
from convection.slips import Slip
from tutor.accounts import Account
from tutor.explanations import GROUPS, NUSSELTS, Explanation
from tutor.tasks import Task

UNSHOWN_SHARE = 0.5
FURTHEST_FOLLOWED = 10 * (1 + 1e-9)  # an unexplained entry more than so many times off is a guess

Cause = Slip | str  # a named slip, or the step of an unexplained entry


@dataclass(frozen=True)
class Verdict:
    name: str
    credit: float
    causes: frozenset[Cause] = frozenset()


class Ledger:
    """Follows each slip through the plan, and charges it to the first marked step that it moves."""

    def __init__(self, task: Task, explanation: Explanation, correct: frozenset[str], carried: float) -> None:
        self.task, self.explanation, self.correct, self.carried = task, explanation, correct, carried
        self.account, self.entries = explanation.account, explanation.tracer.entries
        self.plan = self.account.plan
        self.reaching: dict[str, frozenset[Cause]] = {}
        self.paid: set[Cause] = set()
        self.noted: set[Cause] = set()  # also those that have shown only in unmarked working

    @cached_property
    def verdicts(self) -> dict[str, Verdict]:
        verdicts = {}
        for step in self.task.solution.plan.steps:
            if step in self.entries:
                verdicts[step] = self._judge(step)
            self.reaching[step] = verdicts[step].causes if step in verdicts else self._causes(step)
        return verdicts

    @property
    def earned(self) -> float:
        return sum(
            weight * self.verdicts[step].credit
            for step, weight in self.task.weights.items()
            if step in self.verdicts
        )

    @property
    def first_unexplained(self) -> str | None:
        unexplained = (
            step for step, verdict in self.verdicts.items() if any(isinstance(c, str) for c in verdict.causes)
        )
        return next(unexplained, None)

    @property
    def is_explained(self) -> bool:
        return self.first_unexplained is None

    def _causes(self, step: str) -> frozenset[Cause]:
        slips = self.explanation.slips
        if step == "T_s" and self.plan.outline.iterated:
            behind = self.plan.behind(["T_next"])
            loose = (self.account.loose - self.correct) & behind if step in self.entries else set()
            return frozenset(slip for slip in slips if not behind.isdisjoint(slip.steps)) | loose
        causes: set[Cause] = {slip for slip in slips if step in slip.steps}
        if step == "T_ref" and self.plan.method.free_stream != self.task.solution.plan.method.free_stream:
            causes |= {slip for slip in slips if slip.form.correlation}
        chosen = [choice for choice, nusselt, _ in self.plan.method.parts if step in (nusselt, "Cf")]
        return frozenset(
            causes.union(*(self.reaching.get(name, ()) for name in (*self.plan.needs(step), *chosen)))
        )

    def _judge(self, step: str) -> Verdict:
        if step in self.correct:
            return Verdict("correct", 1.0)
        causes = self._causes(step)
        marked = self.task.weights.get(step, 0) > 0
        settled = self.paid if marked else self.noted
        if step in self.account.loose or not causes:
            causes |= {step}
        elif any(isinstance(cause, str) and self._is_guess(cause) for cause in causes):
            pass
        elif causes <= settled or (causes & settled and self._holds_without(step, causes - settled)):
            unshown = any(isinstance(cause, str) and self._stands_for_work(cause) for cause in causes)
            return Verdict("carried", self.carried * (UNSHOWN_SHARE if unshown else 1), causes)
        due = causes - settled
        if len(due) > 1 and step not in due:
            due = (
                frozenset(cause for cause in due if not self._holds_without(step, frozenset({cause}))) or due
            )
        self.noted |= due
        settled |= due
        return Verdict("wrong", 0.0, causes)

    def _holds_without(self, step: str, causes: frozenset[Cause]) -> bool:
        """Whether these causes leave the step within its tolerance."""
        account, tracer = self.account, self.explanation.tracer
        swaps = any(isinstance(cause, Slip) and cause.form.correlation for cause in causes)
        if swaps or (step == "T_s" and tracer.iterated):
            return False
        plan = Account.of(account.base, tuple(slip for slip in account.slips if slip not in causes)).plan
        taken = self.explanation.trace.taken
        kept = {
            name: value
            for name, value in taken.items()
            if name in self.reaching and not self.reaching[name] & causes
        }
        working = self.explanation.trace.working.desk.follow(plan, kept, tracer.solution.excess)
        allowed = 0 if step in CHOICES else self.task.tolerances.allowed(step, working)
        return bool(abs(self.entries[step].value - working[step]) <= allowed)

    def _is_guess(self, step: str) -> bool:
        """Whether an unexplained entry is too absurd for anything to follow from it."""
        value = self.entries[step].value
        expected = self.explanation.trace.expected.get(step, value)
        if step in CHOICES:
            return False
        numbers = [entry.read for entry in self.entries.values() if entry.as_kelvin is None]
        if numbers.count(self.entries[step].read) > max(2, len(numbers) // 2):
            return True  # one number typed everywhere
        if step in ("T_ref", "T_s"):
            key = self.task.solution.values
            ambient = float(key["T_inf"])
            if (
                abs(expected - ambient) < 1
            ):  # read in the free stream, so there is no distance to compare with
                return abs(value - ambient) > 2 * abs(float(key.get("T_s", ambient)) - ambient)
            value, expected = value - ambient, expected - ambient
        return not (expected and 1 / FURTHEST_FOLLOWED <= value / expected <= FURTHEST_FOLLOWED)

    def _stands_for_work(self, step: str) -> bool:
        """Whether an unexplained entry is all that there is to see of a correlation or an iteration."""
        if step == "T_s":
            return self.plan.outline.iterated
        behind = self.plan.behind([step], self.entries) - {step}
        if not NUSSELTS.isdisjoint(behind - self.entries.keys()):
            return True
        return step in NUSSELTS and behind.isdisjoint((GROUPS | NUSSELTS) & self.entries.keys())
