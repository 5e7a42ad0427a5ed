"""Mistakes on the way from Nu to the heat rate and the time."""

import math
from collections.abc import Iterator

from convection.mistakes.model import Edit, Form, mistake, within
from convection.plan import Plan
from convection.quantities import ZERO_CELSIUS
from convection.steps import FILM_TEMPERATURE
from convection.symbols import DELTA_T, T_inf, T_ref, T_s, direction, k, k_solid, t


@mistake(
    "The solid's and the fluid's k confused",
    "coefficient",
    why="Nu is about conduction in the fluid at the wall, and Bi about conduction inside the body.",
    fix="Use the fluid's k in h = Nu·k/L, and the solid's k in Bi.",
    reteach="Nu and Bi look alike: Nu has the fluid's k, and Bi the solid's.",
    weight=0.8,
)
def solid_conductivity(plan: Plan) -> Iterator[Form]:
    yield Form("use the solid's conductivity in h", within(("h", "h_x"), k, k_solid))
    yield Form("use the fluid's conductivity in Bi", {"Bi": (k_solid, k)})
    yield Form("swap the two conductivities", {"h": (k, k_solid), "Bi": (k_solid, k)}, 0.2)
    yield Form("take the solid's conductivity for the fluid's", {"k": k_solid}, 0.4, needs_entry=True)


@mistake(
    "Wrong temperature difference",
    "heat-rate",
    why="Heat is driven by the whole difference between the surface and the fluid far from it.",
    fix="Use |T_s − T∞|, which is the same number in kelvin as in °C.",
    reteach="Newton's law uses T_s − T∞, and a difference needs no 273.",
    weight=0.8,
)
def wrong_temperature_difference(plan: Plan) -> Iterator[Form]:
    film = FILM_TEMPERATURE if plan.method.free_stream else T_ref
    ways = (
        (
            "take the difference from the film temperature",
            abs(T_s - film),
            film,
            0.4 if plan.method.free_stream else 1,
        ),
        (
            "add 273 to the temperature difference",
            DELTA_T + ZERO_CELSIUS,
            T_inf - direction * ZERO_CELSIUS,
            1,
        ),
        (
            "add 273 to the signed temperature difference",
            abs(T_s - T_inf + ZERO_CELSIUS),
            T_inf - ZERO_CELSIUS,
            0.2,
        ),
    )
    for how, difference, origin, weight in ways:
        heat: dict[str, Edit] = within(("Q", "q", "q_x"), DELTA_T, difference) | {"T_next": (T_inf, origin)}
        buoyancy = within(("Gr", "Gr_x", "Ri"), DELTA_T, difference)
        yield Form(how, heat, weight)
        if "Gr" in plan:
            yield Form(f"{how} throughout", heat | buoyancy, weight * 0.3)
            yield Form(f"{how} in Gr", buoyancy, weight * 0.15)
    yield Form(
        "add 273 to the difference that you found", {"T_next": (T_inf, T_inf + direction * ZERO_CELSIUS)}, 0.2
    )


@mistake(
    "log₁₀ in place of ln",
    "cooling-time",
    why="The temperature difference decays as a power of e, so the time comes from the natural logarithm.",
    fix="Use the ln key and not the log key.",
    reteach="Lumped cooling is exponential, so its time has the natural logarithm.",
)
def log_base(plan: Plan) -> Iterator[Form]:
    yield Form("take the logarithm to base 10", {"t": t / math.log(10)})
