"""Mistakes in the choice of a correlation."""

from collections.abc import Iterator
from functools import partial

from convection.compiler import Number, Values
from convection.correlations import CORRELATIONS, Correlation
from convection.method import in_its_regime, on_its_side
from convection.mistakes.model import Edit, Form, mistake
from convection.plan import Plan
from convection.steps import LOCAL_FRICTION, LOCAL_NUSSELT, local
from convection.symbols import plume, regime

# For each family, the one that is most easily taken for it, and which of its correlations.
_LOOK_ALIKES = {
    "forced_plate": ("forced_cylinder", "churchill_bernstein"),
    "forced_cylinder": ("forced_sphere", "whitaker"),
    "forced_sphere": ("forced_cylinder", "churchill_bernstein"),
    "vertical_plate": ("horizontal_plate", "horizontal_up_laminar", "horizontal_up_turbulent"),
    "horizontal_plate": ("vertical_plate", "vertical_power_laminar", "vertical_power_turbulent"),
    "free_cylinder": ("free_sphere", "churchill_sphere"),
    "free_sphere": ("free_cylinder", "churchill_chu_cylinder"),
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
    fix="Compare your Re or Ra with this shape's transition value, and choose the correlation to match.",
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
            how = f"treat the flow as {other.regime}"
            when = partial(_in_the_other_regime, other, outline.tripped)
            listed = other in outline.accepted or not any(c.regime == other.regime for c in outline.accepted)
            weight = 1 if listed else 0.4
            yield Form(how, flipped, weight, other, when, fix=fix)
            yield Form(f"use the {other.regime} correlation", {}, weight * 0.3, other, when, fix=fix)
            if "Nu_x" in plan and locally:
                yield Form(how, flipped | locally, weight * 0.4, other, when, fix=fix)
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
    why="Only a hot face looking up, or a cold one looking down, sheds a plume that carries heat away.",
    fix="Work out which way the warmed or cooled fluid moves here, and choose the correlation to match.",
    reteach="Hot facing up and cold facing down shed a plume; the other two faces are stable.",
)
def wrong_orientation(plan: Plan) -> Iterator[Form]:
    outline = plan.outline
    fujii = any(correlation.name.startswith("fujii") for correlation in outline.accepted)
    for other in (correlation for correlation in outline.candidates if correlation.side):
        how = "treat this face as stable" if other.side == "stable" else "treat this face as one with a plume"
        weight = 1 if other in outline.accepted or other.name.startswith("fujii") == fujii else 0.3
        when = partial(_on_the_other_side, other, True)
        yield Form(how, {"regime": (plume, 1 - plume)}, weight, other, when)
        if "regime" in plan:
            yield Form(how, {}, weight * 0.4, other, when)
        yield Form(how, {}, weight * 0.2, other, partial(_on_the_other_side, other, False))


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
    friction = {"Cf": plan.formulas["Cf"]} if "Cf" in plan else {}
    for own in plan.method.correlations:
        alike, *usual = _LOOK_ALIKES[own.family]
        for other in CORRELATIONS.values():
            if other.group != own.group or other.family == own.family:
                continue
            how = f"use a correlation for {_SHAPES[other.family]}"
            weight = 1 if other.name in usual else 0.4 if other.family == alike else 0.25
            edits, when = friction if other.group == "Re" else {}, partial(_would_suit, other, None)
            either = not plan.outline.situation.mixed and (other.free_stream or own.free_stream)
            for free_stream in (None, not other.free_stream) if either else (None,):
                yield Form(
                    how, edits, weight * (1 if free_stream is None else 0.45), other, when, free_stream
                )
                yield Form(how, edits, 0.1, other, None, free_stream, needs_entry=True)


def _fits_the_case(correlation: Correlation, tripped: bool | None, values: Values) -> Number:
    return _suits(correlation, tripped, values) & on_its_side(correlation, values)


@mistake(
    "A correlation that the exercise does not accept",
    "correlation",
    why="Its range fits, but correlations differ by 20% and more, so the exercise names the ones to use.",
    fix="Work it again with the correlation that the statement asks for.",
    reteach="Correlations for one case differ widely: use the one that the statement names.",
    weight=0.5,
)
def other_correlation(plan: Plan) -> Iterator[Form]:
    outline = plan.outline
    for other in outline.candidates:
        if other not in outline.accepted:
            when = partial(_fits_the_case, other, outline.tripped)
            yield Form(f"use the correlation “{other.title}”", {}, 1, other, when)
