"""An account of a student's work: a plan, the slips made in it, and the entries taken as they stand."""

from __future__ import annotations

from typing import NamedTuple

from convection.plan import Plan
from convection.slips import Slip


class Account(NamedTuple):
    base: Plan  # with the correlations that were used, and no step altered
    plan: Plan
    slips: tuple[Slip, ...] = ()
    shown_at: tuple[str, ...] = ()  # for each slip, the entry that called for it
    loose: frozenset[str] = frozenset()

    @classmethod
    def of(cls, base: Plan, slips: tuple[Slip, ...] = ()) -> Account:
        plan = base
        for slip in sorted(slips, key=lambda slip: not slip.form.correlation):
            plan = _with_slip(plan, slip)
        return cls(base, plan, slips)

    def swap(self, choice: str) -> Slip | None:
        """The slip, if any, by which the correlation of this step was chosen."""
        return next((slip for slip in self.slips if slip.form.correlation and choice in slip.steps), None)

    def with_slip(self, slip: Slip, at: str) -> Account:
        slips = (*self.slips, slip)
        if slip.form.correlation:
            return Account.of(slip.plan, slips)._replace(shown_at=(*self.shown_at, at), loose=self.loose)
        return Account(self.base, _with_slip(self.plan, slip), slips, (*self.shown_at, at), self.loose)

    def with_base(self, base: Plan) -> Account:
        return Account.of(base, self.slips)._replace(shown_at=self.shown_at, loose=self.loose)

    def with_loose(self, step: str) -> Account:
        return self._replace(loose=self.loose | {step})


def _with_slip(plan: Plan, slip: Slip) -> Plan:
    if plan is slip.plan:
        return slip.altered_plan()
    # An earlier slip, or another correlation, may have changed the very formulas that this one edits.
    changes = slip.form.changes(plan.formulas)
    return plan.altered(changes) if plan.allows(changes) else plan
