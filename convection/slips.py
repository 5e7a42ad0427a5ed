"""Slips: the forms of the catalogue's mistakes, and of an author's own, as they apply to one plan."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

from convection.formula import Formula
from convection.mistakes import MISTAKES, Mistake
from convection.mistakes.model import Form
from convection.plan import Plan, accepted_plans, own_formula, plan_for
from convection.problem import Extensions, Outline, OwnMistake

CACHED_SLIP_LISTS = 384


@dataclass(frozen=True, eq=False, slots=True)
class Slip:
    mistake: Mistake
    form: Form
    plan: Plan  # what it alters: for the wrong choice of a correlation, that correlation's plan
    changes: Mapping[str, Formula]

    @property
    def weight(self) -> float:
        return self.mistake.weight * self.form.weight

    @property
    def steps(self) -> tuple[str, ...]:
        """The steps that it does another way."""
        if self.form.method is None:
            return tuple(self.changes)
        chosen = (step for choice, nusselt, _ in self.form.method.parts for step in (choice, nusselt))
        return (*self.changes, *chosen, "Cf")

    def altered_plan(self) -> Plan:
        return self.plan.altered(self.changes)


@lru_cache(64)
def mistakes_of(extensions: Extensions) -> Mapping[str, Mistake]:
    return MISTAKES | {own.name: _foreseen(own, extensions) for own in extensions.mistakes}


def _foreseen(own: OwnMistake, extensions: Extensions) -> Mistake:
    form = Form("", {own.step: own_formula(own.expr, f"own.mistakes.{own.name}")})
    title = own.title or own.name.replace("_", " ").capitalize()
    topic = extensions.quantities[own.step].topic
    # The author knows their class, so theirs outranks the catalogue's.
    return Mistake(own.name, title, topic, "", own.message, own.message, 2, lambda plan: (form,))


def _slips(plan: Plan, choosing: bool) -> Iterator[Slip]:
    for mistake in mistakes_of(plan.outline.extensions).values():
        for form in mistake.forms(plan):
            if (form.method is not None) != choosing:
                continue
            target = plan_for(plan.outline, form.method) if form.method else plan
            changes = form.changes(target.formulas)
            applies = all(step in target for _, step, _ in target.method.parts) if choosing else changes
            if applies and target.allows(changes):
                yield Slip(mistake, form, target, changes)


@lru_cache(CACHED_SLIP_LISTS)
def slips_in(plan: Plan) -> Mapping[str, list[Slip]]:
    """The slips that keep the plan's correlations, under each step that they change."""
    by_step: dict[str, list[Slip]] = {}
    for slip in _slips(plan, choosing=False):
        for step in slip.changes:
            by_step.setdefault(step, []).append(slip)
    return by_step


@lru_cache(CACHED_SLIP_LISTS)
def wrong_choices(outline: Outline) -> tuple[Slip, ...]:
    """The slips that take another correlation. Each is a mistake only where its form's `when` holds."""
    plans = accepted_plans(outline)
    found: dict[object, Slip] = {}
    for plan in plans if outline.situation.mixed else plans[:1]:
        for slip in _slips(plan, choosing=True):
            found.setdefault((slip.mistake, slip.plan, slip.form.how, slip.form.weight), slip)
    return tuple(found.values())
