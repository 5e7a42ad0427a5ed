"""Slips: the forms of the catalogue's mistakes, and of an author's own, as they apply to one plan."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

from convection.formula import Formula
from convection.mistakes import MISTAKES, Mistake
from convection.mistakes.model import Form
from convection.plan import Plan, own_formula, plan_for
from convection.problem import Extensions, OwnMistake

CACHED_CATALOGUES = 512


@dataclass(frozen=True, eq=False, slots=True)
class Slip:
    mistake: Mistake
    form: Form
    plan: Plan  # what it alters: for the wrong choice of a correlation, that correlation's plan
    changes: dict[str, Formula]
    steps: tuple[str, ...]  # all that it does another way
    weight: float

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


class Catalogue:
    """The slips of one plan. Each is worked out only when a step that it changes is asked about."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        mistakes = mistakes_of(plan.outline.extensions).values()
        self._forms = {mistake: list(mistake.forms(plan)) for mistake in mistakes}
        self._slips: dict[Form, Slip | None] = {}
        self._at: dict[str, list[Slip]] = {}

    def at(self, step: str) -> list[Slip]:
        """The slips that change a step and keep the plan's correlations."""
        if step not in self._at:
            slips = (
                self._slip(mistake, form)
                for mistake, forms in self._forms.items()
                for form in forms
                if step in form.edits and not form.correlation
            )
            self._at[step] = [slip for slip in slips if slip and step in slip.changes]
        return self._at[step]

    def wrong_choices(self, wanted: Callable[[Form], bool]) -> list[Slip]:
        """The slips that take another correlation. Each is its mistake only where its form's `when` holds."""
        return [
            slip for mistake, form in self._choices if wanted(form) and (slip := self._slip(mistake, form))
        ]

    def of(self, mistake: Mistake, least_weight: float) -> list[Slip]:
        slips = (self._slip(mistake, form) for form in self._forms[mistake] if form.weight >= least_weight)
        return [slip for slip in slips if slip]

    @cached_property
    def _choices(self) -> list[tuple[Mistake, Form]]:
        return [
            (mistake, form) for mistake, forms in self._forms.items() for form in forms if form.correlation
        ]

    def _slip(self, mistake: Mistake, form: Form) -> Slip | None:
        if form not in self._slips:
            self._slips[form] = self._applied(mistake, form)
        return self._slips[form]

    def _applied(self, mistake: Mistake, form: Form) -> Slip | None:
        plan, chosen = self.plan, []
        if form.correlation:
            plan = plan_for(plan.outline, plan.method.with_correlation(form.correlation, form.free_stream))
            chosen = next(
                [*steps] for *steps, correlation in plan.method.parts if correlation is form.correlation
            )
            if not all(step in plan for step in chosen):
                return None
            chosen += ["Cf"] if form.correlation.friction else []
        changes = form.changes(plan.formulas)
        if not (changes or chosen) or not plan.allows(changes):
            return None
        return Slip(mistake, form, plan, changes, (*chosen, *changes), mistake.weight * form.weight)


catalogue_for = lru_cache(CACHED_CATALOGUES)(Catalogue)
