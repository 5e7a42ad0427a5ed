"""A plan: the ordered steps of one outline under one method, each with its formula."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import product

from convection.errors import ProblemError
from convection.formula import Formula
from convection.method import Method
from convection.problem import PRINTED, Outline
from convection.steps import Step, all_steps

CACHED_PLANS = 2048


@dataclass(eq=False)
class Plan:
    outline: Outline
    method: Method
    formulas: dict[str, Formula]  # in order. An unknown T_s has none: it is found so that T_next equals it.
    left_out: Mapping[str, tuple[str, ...]]  # the givens or properties that each missing step lacks
    places: Mapping[str, int]  # of each step in the order, and -1 for each input

    def __contains__(self, step: str) -> bool:
        return step in self.formulas or (step == "T_s" and self.outline.iterated)

    @cached_property
    def steps(self) -> tuple[str, ...]:
        names = tuple(name for name in self.formulas if name != "T_next")
        return ("T_s", *names) if self.outline.iterated else names

    def is_tabulated(self, step: str) -> bool:
        return step in self.formulas and bool(self.formulas[step].column)

    def needs(self, step: str) -> frozenset[str]:
        """The inputs and steps that a step is computed from, or chosen by."""
        if step.startswith("correlation"):
            return _chosen_by(step, self.outline, self.method)
        return self.formulas[step].names if step in self.formulas else frozenset()

    def behind(self, steps: Iterable[str], stop_at: Iterable[str] = ()) -> set[str]:
        """These steps and all that they rest on, looking no further back than any of `stop_at`."""
        found, stops = set(steps), set(stop_at)
        waiting = list(found)
        while waiting:
            new = self.needs(waiting.pop()) - found
            found |= new
            waiting += new - stops
        return found

    @cached_property
    def after_the_choice(self) -> frozenset[str]:
        """The steps whose value depends on which correlation was chosen."""
        found = {step for choice, nusselt, _ in self.method.parts for step in (choice, nusselt)} | {"Cf"}
        for step, formula in self.formulas.items():
            if formula.names & found:
                found.add(step)
        return frozenset(self.steps if self.outline.iterated else found)

    def altered(self, changes: dict[str, Formula]) -> Plan:
        return Plan(self.outline, self.method, self.formulas | changes, self.left_out, self.places)

    def allows(self, changes: Mapping[str, Formula]) -> bool:
        """Whether each new formula belongs to a step here, and uses only what comes before that step."""
        place = self.places
        return all(
            step in self.formulas and all(place.get(name, len(place)) < place[step] for name in formula.names)
            for step, formula in changes.items()
        )


def _chosen_by(step: str, outline: Outline, method: Method) -> frozenset[str]:
    correlation = method.correlations[step == "correlation_free"]
    # Taken by mistake for another shape, a horizontal plate's correlation has no side to go by.
    by_side = correlation.side and correlation.family in outline.situation.families
    return frozenset((correlation.group, "plume") if by_side else (correlation.group,))


@lru_cache(CACHED_PLANS)
def plan_for(outline: Outline, method: Method) -> Plan:
    formulas: dict[str, Formula] = {}
    left_out: dict[str, tuple[str, ...]] = {}
    known = set(outline.inputs) | ({"T_s"} if outline.iterated else set())
    choices = {nusselt: choice for choice, nusselt, _ in method.parts}
    for name, *alternatives in [*all_steps(outline, method), *_own_steps(outline)]:
        also = frozenset([choices[name]] if name in choices else [])
        if name in choices.values():
            also = _chosen_by(name, outline, method)
        lacking = [(formula.names | also) - known for formula in alternatives]
        if all(lacking):
            causes = (_causes(missing, outline, left_out) for missing in sorted(lacking[-1]))
            left_out[name] = tuple(dict.fromkeys(cause for group in causes for cause in group))
        else:
            formulas[name] = alternatives[lacking.index(frozenset())]
            known.add(name)
    places = dict.fromkeys(known, -1) | {name: index for index, name in enumerate(formulas)}
    return Plan(outline, method, formulas, left_out, places)


def _causes(missing: str, outline: Outline, left_out: Mapping[str, tuple[str, ...]]) -> tuple[str, ...]:
    if missing == "L_solid" and missing not in left_out:
        return ("thickness",) if outline.situation.body == "plate" else ()
    if missing in ("plume", "direction"):
        if missing == "plume" and "direction" in outline.inputs:
            return ("facing",)
        return ("T_s",) if "T_inf" in outline.inputs else ("T_inf",)
    return left_out.get(missing, (missing.removeprefix(PRINTED),))


def _own_steps(outline: Outline) -> list[Step]:
    return [
        (step.quantity.name, own_formula(step.expr, f"own.steps.{step.quantity.name}"))
        for step in outline.extensions.steps
    ]


@lru_cache(CACHED_PLANS)
def own_formula(expr: object, field: str) -> Formula:
    formula = Formula(expr)
    try:
        formula.of  # noqa: B018
    except NotImplementedError as error:
        raise ProblemError(field, str(error)) from None
    return formula


@lru_cache(CACHED_PLANS)
def accepted_plans(outline: Outline) -> tuple[Plan, ...]:
    """A plan for each accepted correlation, or pair of them, whose properties are at hand."""
    by_family = ([c for c in outline.accepted if c.family == family] for family in outline.situation.families)
    plans = [plan_for(outline, Method.using(*correlations)) for correlations in product(*by_family)]
    for step in ("Nu", "Nu_forced", "correlation"):
        if any(step in plan for plan in plans):
            return tuple(plan for plan in plans if step in plan)
    return (plans[0],)


@lru_cache(CACHED_PLANS)
def steps_of(plan: Plan) -> tuple[str, ...]:
    """The plan's steps, without the properties that only some correlations want and no accepted one does."""
    formulas = [
        formula for accepted in accepted_plans(plan.outline) for formula in accepted.formulas.values()
    ]
    wanted = {name.removeprefix(PRINTED) for formula in formulas for name in formula.names}
    return tuple(step for step in plan.steps if step in wanted or step not in ("beta", "mu_s", "Pr_s"))


def last_core_step(steps: Container[str]) -> str | None:
    """The furthest step of the plan proper among these. If it has a value, so have all before it."""
    return next((step for step in ("h", "Nu", "Ra", "Re", "F_B") if step in steps), None)


def with_dominant_alone(plans: Iterable[Plan]) -> list[Plan]:
    """These plans and, in mixed convection, their twins that leave out a negligible part."""
    found = list(plans)
    mixed = [plan for plan in found if plan.outline.situation.mixed and "Nu" in plan]
    return found + [plan_for(plan.outline, replace(plan.method, dominant_alone=True)) for plan in mixed]
