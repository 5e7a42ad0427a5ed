"""Mistakes in the choice of a correlation."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from convection.compiler import JUST_UNDER, Number, Values
from convection.correlations import CORRELATIONS, Correlation
from convection.method import on_its_side
from convection.mistakes.model import Edit, Form, mistake
from convection.plan import Plan
from convection.situations import TRANSITIONS
from convection.steps import LOCAL_FRICTION, LOCAL_NUSSELT, local
from convection.symbols import plume, regime

# The shape whose correlation is most easily taken for each family's own.
_LOOK_ALIKES = {
    "forced_plate": "forced_cylinder",
    "forced_cylinder": "forced_sphere",
    "forced_sphere": "forced_cylinder",
    "vertical_plate": "horizontal_plate",
    "horizontal_plate": "vertical_plate",
    "free_cylinder": "free_sphere",
    "free_sphere": "free_cylinder",
}
_SHAPES = {
    "forced_plate": "a flat plate",
    "forced_cylinder": "a cylinder",
    "forced_sphere": "a sphere",
    "vertical_plate": "a vertical plate",
    "horizontal_plate": "a horizontal plate",
    "free_cylinder": "a horizontal cylinder",
    "free_sphere": "a sphere",
}


def in_its_regime(correlation: Correlation, tripped: bool | None, values: Values) -> Number:
    if not correlation.regime:
        return True
    turbulent = bool(tripped and correlation.group == "Re") | (
        values[correlation.group] >= TRANSITIONS[correlation.family] * JUST_UNDER
    )
    return turbulent == (correlation.regime == "turbulent")


def _suits(correlation: Correlation, tripped: bool | None, values: Values) -> Number:
    """Whether its regime and range are right, whatever the shape and side."""
    in_range = correlation.covers(values[correlation.group], bool(tripped))
    return in_its_regime(correlation, tripped, values) & in_range


def _in_the_other_regime(correlation: Correlation, tripped: bool | None, values: Values) -> Number:
    return (in_its_regime(correlation, tripped, values) == 0) & on_its_side(correlation, values)


@mistake(
    "Wrong regime",
    "regime",
    why="A turbulent layer mixes the fluid, so it carries heat by another law than a laminar one.",
    fix="Compare your Re or Ra with this shape's transition value, and choose the correlation for that side of it.",
    reteach="Check Re or Ra against the transition value before choosing a correlation.",
)
def wrong_regime(plan: Plan) -> Iterator[Form]:
    outline = plan.outline
    fix = (
        "This layer is tripped at the leading edge, so treat it as turbulent at any Re."
        if outline.tripped
        else ""
    )
    flipped: dict[str, Edit] = {"regime": 1 - regime}
    locally: dict[str, Edit] = {}
    if outline.situation.forced:
        locally = {
            "Nu_x": local(outline, *LOCAL_NUSSELT[::-1]),
            "Cf_x": local(outline, *LOCAL_FRICTION[::-1]),
        }
    for other in outline.candidates:
        if other.regime:
            how, method = f"treat the flow as {other.regime}", plan.method.with_correlation(other)
            when = partial(_in_the_other_regime, other, outline.tripped)
            listed = other in outline.accepted or not any(c.regime == other.regime for c in outline.accepted)
            weight = 1 if listed else 0.4
            yield Form(how, flipped, weight, method, when, fix=fix)
            yield Form(f"use the {other.regime} correlation", {}, weight * 0.3, method, when, fix=fix)
            if "Nu_x" in plan and locally:
                yield Form(how, flipped | locally, weight * 0.4, method, when, fix=fix)
        if other.friction and "Cf" in plan and other.regime != plan.method.correlations[0].regime:
            yield Form(f"use the {other.regime} friction law", {"Cf": other.friction}, 0.3, fix=fix)
    spans_both = not any(correlation.regime for correlation in plan.method.correlations)
    yield Form("name the other regime", flipped, 1 if spans_both else 0.2, fix=fix, needs_entry=True)
    fix = fix or "Compare Re_x at this point with 5 × 10⁵, and choose the local formula for that side of it."
    yield Form("use the local formulas of the other regime", locally, 0.4, fix=fix)
    for step in locally:
        yield Form(f"use the other regime's formula for {step}", {step: locally[step]}, 0.2, fix=fix)


def _on_the_other_side(correlation: Correlation, right_regime: bool, values: Values) -> Number:
    return (on_its_side(correlation, values) == 0) & (
        in_its_regime(correlation, None, values) == right_regime
    )


@mistake(
    "Wrong side of a horizontal plate",
    "correlation",
    why="A hot face looking up, or a cold one looking down, sheds a plume; on the other two the fluid lies against the face.",
    fix="Work out which way the warmed or cooled fluid wants to move here, and choose the correlation for that case.",
    reteach="Hot facing up and cold facing down shed a plume; the other two faces are stable.",
)
def wrong_orientation(plan: Plan) -> Iterator[Form]:
    outline = plan.outline
    authors = {correlation.source for correlation in outline.accepted}
    fujii = any("Fujii" in source for source in authors)
    for other in (correlation for correlation in outline.candidates if correlation.side):
        how = "treat this face as stable" if other.side == "stable" else "treat this face as one with a plume"
        same_family = ("Fujii" in other.source) == fujii
        weight, method = (
            1 if other in outline.accepted or same_family else 0.3,
            plan.method.with_correlation(other),
        )
        when = partial(_on_the_other_side, other, True)
        yield Form(how, {"regime": (plume, 1 - plume)}, weight, method, when)
        yield Form(how, {}, weight * 0.4, method, when)
        yield Form(how, {}, weight * 0.2, method, partial(_on_the_other_side, other, False))


def _would_suit(correlation: Correlation, tripped: bool | None, values: Values) -> Number:
    return (in_its_regime if correlation.regime else _suits)(correlation, tripped, values)


@mistake(
    "Another shape's correlation",
    "correlation",
    why="Each correlation is fitted to the flow round one shape, and says nothing about another.",
    fix="Choose the correlation for this body and the way that it lies.",
    reteach="Match the correlation to the shape and its orientation before looking at its range.",
    weight=0.3,
)
def wrong_geometry(plan: Plan) -> Iterator[Form]:
    for own in plan.method.correlations:
        others = [c for c in CORRELATIONS.values() if c.group == own.group and c.family != own.family]
        first = next(c for c in others if c.family == _LOOK_ALIKES[own.family])
        for other in others:
            how, method = (
                f"use a correlation for {_SHAPES[other.family]}",
                plan.method.with_correlation(other),
            )
            usual = other is first or (other.family == first.family and other.source == first.source)
            usual |= other.name == "vertical_power_turbulent" and other.family == first.family
            weight = 1 if usual else 0.4 if other.family == first.family else 0.15
            when = partial(_would_suit, other, None)
            yield Form(how, {}, weight, method, when)
            if len(method.correlations) == 1 and (other.free_stream or own.family == "forced_sphere"):
                yield Form(how, {}, weight * 0.45, replace(method, free_stream=not method.free_stream), when)


def _fits_the_case(correlation: Correlation, tripped: bool | None, values: Values) -> Number:
    return _suits(correlation, tripped, values) & on_its_side(correlation, values)


@mistake(
    "A correlation that the exercise does not accept",
    "correlation",
    why="It suits the case, but correlations differ by 20% and more, so the exercise names the ones to use.",
    fix="Work it again with the correlation that the statement asks for.",
    reteach="Correlations for one case differ widely: use the one that the statement names.",
    weight=0.5,
)
def other_correlation(plan: Plan) -> Iterator[Form]:
    outline = plan.outline
    for other in outline.candidates:
        if other not in outline.accepted:
            when = partial(_fits_the_case, other, outline.tripped)
            yield Form(
                f"use the correlation “{other.title}”", {}, 1, plan.method.with_correlation(other), when
            )
