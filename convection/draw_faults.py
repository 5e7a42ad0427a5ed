"""What makes a draw unfit to hand to a student."""

from collections.abc import Iterator

import numpy as np

from convection import sense
from convection.cautions import BOILING
from convection.draws import Array, Draws
from convection.quantities import ZERO_CELSIUS
from convection.roots import SCAN, may_turn_back
from convection.situations import FORCED_BELOW, FREE_ABOVE, TRANSITIONS

MARGIN = 0.25
COLDEST_WATER = ZERO_CELSIUS + 10
FAULTS = {
    "nonsense": "The givens make no sense together, such as T_s equal to T_inf or a T_end that is never "
    "reached. Keep their ranges apart.",
    "off_table": "A temperature lies outside the property table. Narrow the temperatures.",
    "out_of_range": "No accepted correlation covers the Re or Ra. Change the size or the speed, or accept "
    "another one.",
    "near_boundary": "Re, Ra or Ri lies within 25% of a regime boundary or a jump in Nu. Move the ranges to "
    "one side of it.",
    "gr_ra_disagree": "Gr and Ra lie on opposite sides of 1e9, so they disagree on the regime. Change the "
    "height.",
    "cold_water": "The water is below 10 °C, where its expansion coefficient nears zero. Warm it.",
    "freezing_or_boiling": "The surface would freeze or boil the water. Keep it between 0 °C and 100 °C.",
    "no_root": "No surface temperature gives the stated heat. Move it away from the regime boundary.",
    "two_roots": "Two surface temperatures give the stated heat. Move it away from the regime boundary.",
}


def faults(draws: Draws) -> dict[str, Array]:
    """For each reason in FAULTS, the draws that it holds for."""
    found = dict.fromkeys(FAULTS, draws.filled(False))
    with np.errstate(all="ignore"):
        found["nonsense"] = draws.any(broken for _, broken, _ in sense.number_rules(draws.problem))
        readable = draws.any(draws.readable(candidate.working) for candidate in draws.candidates)
        fitting = draws.any(candidate.fitting for candidate in draws.candidates)
        if draws.outline.iterated:
            found["no_root"], found["two_roots"] = (
                ~fitting & _rootless(draws),
                draws.any(_second_roots(draws)),
            )
        if draws.problem.in_water:
            found["cold_water"], found["freezing_or_boiling"] = _water(draws)
        unaccounted = ~found["nonsense"] & ~found["no_root"]
        found["off_table"] = ~readable & unaccounted & ~found["cold_water"]
        found["out_of_range"] = readable & ~fitting & unaccounted
        found["near_boundary"] = draws.any([*_near_transitions(draws), *_near_jumps(draws)])
        if draws.outline.situation.free == "vertical_plate" and "Ra" in draws.key:
            limit = TRANSITIONS["vertical_plate"]
            found["gr_ra_disagree"] = (draws.key["Gr"] >= limit) != (draws.key["Ra"] >= limit)
    return found


def _rootless(draws: Draws) -> Array:
    """No plan balances, or the laminar root is turbulent while the turbulent one is laminar."""
    roots = [
        (correlation, candidate.working[correlation.group])
        for candidate in draws.candidates
        for correlation in candidate.plan.method.correlations
    ]
    in_a_gap = draws.any(
        (at_lower >= lower.high) & (at_upper < upper.low)
        for lower, at_lower in roots
        for upper, at_upper in roots
        if lower.high == upper.low
    )
    return in_a_gap | ~draws.any(candidate.balanced for candidate in draws.candidates)


def _second_roots(draws: Draws) -> Iterator[Array]:
    def fitting(part: int, regime: str) -> Array:
        return draws.any(
            c.fitting for c in draws.candidates if c.plan.method.correlations[part].regime == regime
        )

    for part, _ in enumerate(draws.outline.situation.families):
        yield fitting(part, "laminar") & fitting(part, "turbulent")
    for candidate in draws.candidates:
        if candidate.gives_key.any() and may_turn_back(draws.desk, candidate.plan):
            short = np.array(
                [draws.desk.imbalance(candidate.plan, draws.filled(excess)) > 0 for excess in SCAN]
            )
            yield candidate.gives_key & ((short[:-1] & ~short[1:]).sum(0) > 1)


def _water(draws: Draws) -> tuple[Array, Array]:
    known = draws.problem.inputs | draws.key
    temperatures = [known[name] for name in ("T_s", "T_i", "T_end", "T_inf") if name in known]
    cold = (value < COLDEST_WATER - 1e-9 for value in temperatures if draws.outline.situation.free)
    return draws.any(cold), draws.any((value <= ZERO_CELSIUS) | (value >= BOILING) for value in temperatures)


def _near_transitions(draws: Draws) -> Iterator[Array]:
    key, situation = draws.key, draws.outline.situation
    if "Ri" in key:
        yield _near(key["Ri"], FORCED_BELOW) | _near(key["Ri"], FREE_ABOVE)
    for group in () if draws.outline.tripped else key.keys() & {"Re", "Re_x"}:
        yield _near(key[group], TRANSITIONS[situation.forced])
    if "Ra" in key:
        yield _near(key["Ra"], TRANSITIONS[situation.free]) & (draws.problem.inputs.get("plume", 1) == 1)
    if "Gr_x" in key and "Pr" in key:  # Nu_x is known only where the layer is laminar
        yield key["Gr_x"] * np.maximum(key["Pr"], 1) > TRANSITIONS[situation.free] * (1 - MARGIN)


def _near_jumps(draws: Draws) -> Iterator[Array]:
    """Where a correlation's constants change, or it hands over to another accepted one."""
    for plan, working, _, fitting, _ in draws.candidates:
        for choice, _, own in plan.method.parts:
            others = [other for other in draws.outline.accepted if other.group == own.group]
            handovers = {own.high} & {c.low for c in others} | {own.low} & {c.high for c in others}
            for limit in (*own.jumps, *handovers) if choice in plan else ():
                yield fitting & _near(working[own.group], limit)


def _near(value: Array, limit: float) -> Array:
    """Within the margin, whichever of the two it is taken as a share of."""
    return (value > limit * (1 - MARGIN)) & (value < limit / (1 - MARGIN))
