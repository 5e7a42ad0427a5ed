"""Warnings about a solution that stands, but should be read with care."""

from collections.abc import Iterator, Sequence

from convection.attempt import Attempt
from convection.method import on_its_side
from convection.quantities import ZERO_CELSIUS

LUMPED_BELOW = 0.1  # in Bi
BOILING = ZERO_CELSIUS + 100


def cautions(fitting: Sequence[Attempt]) -> list[str]:
    """The first of `fitting` gives the key."""
    return [*_ranges(fitting[0]), *_body(fitting[0]), *_second_root(fitting)]


def _ranges(key: Attempt) -> Iterator[str]:
    plan, working = key
    for choice, nusselt, correlation in plan.method.parts:
        if choice not in plan:
            continue
        name, group = correlation.name, working[correlation.group]
        if not on_its_side(correlation, working):
            yield (
                f"No accepted correlation fits this face: {name} is for the {correlation.side} side, "
                f"{correlation.range_text}."
            )
        elif not correlation.covers(group, bool(plan.outline.tripped)):
            yield (
                f"{correlation.group} = {group:.4g} is outside every accepted correlation's range; "
                f"the nearest is {name}, for {correlation.range_text}."
            )
        for limit in correlation.limits if nusselt in plan else ():
            value = limit.value.of(working)
            if not limit.low <= value <= limit.high:
                yield f"{limit.label} = {value:.4g} is outside the stated range of {name}, {limit}."


def _body(key: Attempt) -> Iterator[str]:
    plan, working = key
    if "Bi" in plan and working["Bi"] >= LUMPED_BELOW:
        yield (
            f"Bi = {working['Bi']:.3g} is not below {LUMPED_BELOW}, so the body is not at one temperature "
            "and the lumped time is only a rough one."
        )
    surface = working["T_s"] if "T_s" in plan else working.get("T_s")
    if surface and working.desk.problem.in_water and not ZERO_CELSIUS <= surface <= BOILING:
        effect = "boil" if surface > BOILING else "freeze"
        yield f"At T_s = {surface:.5g} K the surface would {effect} water at 1 atm."


def _second_root(fitting: Sequence[Attempt]) -> Iterator[str]:
    """Another root of the same correlation, or one on the other side of a regime boundary."""
    key, *others = fitting
    for other in others if key.plan.outline.iterated else ():
        pairs = zip(key.plan.method.correlations, other.plan.method.correlations, strict=True)
        if all(a is b or {a.regime, b.regime} == {"laminar", "turbulent"} for a, b in pairs):
            names = " and ".join(correlation.name for correlation in other.plan.method.correlations)
            yield (
                f"Two surface temperatures give this heat: T_s = {key.working['T_s']:.5g} K is used here, "
                f"and {other.working['T_s']:.5g} K is a second root, with {names}."
            )
            return
