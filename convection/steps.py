"""The formula of every step. Where a step lists several, it gets the first that the givens allow."""

from collections.abc import Iterator

from convection.correlations import LAMINAR_FRICTION, SIMILARITY_FACTOR, TURBULENT_FRICTION
from convection.formula import PI, Formula, cases, constant, ln, look_up, switch, symbol
from convection.method import Method
from convection.problem import PRINTED, Outline
from convection.quantities import ATMOSPHERE, PROPERTIES
from convection.situations import FORCED_BELOW, FREE_ABOVE, TRANSITIONS
from convection.symbols import (
    A_N,
    C_D,
    DELTA_T,
    F_B,
    FIFTH,
    HALF,
    QUARTER,
    THIRD,
    A,
    Cf,
    D,
    Gr,
    Gr_x,
    L,
    L_c,
    L_free,
    L_solid,
    Nu,
    Nu_forced,
    Nu_free,
    Nu_x,
    Pr,
    Q,
    Ra,
    Re,
    Re_x,
    Ri,
    T_end,
    T_i,
    T_inf,
    T_ref,
    T_s,
    V,
    W,
    alpha,
    beta,
    cp,
    cp_solid,
    direction,
    g,
    h,
    h_x,
    immersed,
    k,
    k_solid,
    mode,
    mu,
    n,
    nu,
    plume,
    pressure,
    q,
    rho,
    rho_solid,
    sides,
    tau,
    thickness,
    volume,
    weight,
    x,
)

Step = tuple[str, *tuple[Formula, ...]]

FILM_TEMPERATURE = (T_s + T_inf) / 2
RAYLEIGH = Gr * Pr
DERIVED_PROPERTIES = (
    ("nu", mu / rho),
    ("mu", nu * rho),
    ("rho", mu / nu),
    ("Pr", nu / alpha),
    ("Pr", mu * cp / k),
    ("k", mu * cp / Pr),
    ("k", alpha * rho * cp),
)
LOCAL_NUSSELT = (0.332 * Re_x**HALF * Pr**THIRD, 0.0296 * Re_x**0.8 * Pr**THIRD)
LOCAL_FRICTION = (0.664 / Re_x**HALF, 0.0592 / Re_x**FIFTH)
LOG_OF_EXCESS = ln((T_i - T_inf) / (T_end - T_inf))


def all_steps(outline: Outline, method: Method) -> Iterator[Step]:
    situation = outline.situation
    if not situation.body:
        yield from _buoyancy(outline)
        return
    if "T_i" in outline.inputs:
        yield "T_s", (T_i + T_end) / 2
    yield "T_ref", T_inf if method.free_stream else FILM_TEMPERATURE
    yield from _properties(outline)
    yield from _lengths(outline)
    yield from _groups(outline)
    yield from _nusselt(outline, method)
    yield from _heat(outline)
    if situation.forced:
        yield from _friction(outline, method) if situation.body == "plate" else _drag(outline)
    if "x" in situation.givens:
        yield from _local_values(outline)
    yield from _cooling(outline)


def is_disc(outline: Outline) -> bool:
    return outline.situation.body == "plate" and "D" in outline.inputs


def grashof(length: Formula) -> Formula:
    return g * beta * DELTA_T * length**3 / nu**2


def free_part(outline: Outline) -> Formula:
    """Nu_free on the same length as Nu_forced."""
    return Nu_free * L_c / L_free if outline.situation.free == "horizontal_plate" else Nu_free


def combined(outline: Outline, opposing: bool) -> Formula:
    free = free_part(outline) ** n
    return (abs(Nu_forced**n - free) if opposing else Nu_forced**n + free) ** (1 / n)


def local(outline: Outline, laminar: Formula, turbulent: Formula) -> Formula:
    return turbulent if outline.tripped else switch(Re_x, TRANSITIONS["forced_plate"], laminar, turbulent)


def _properties(outline: Outline) -> Iterator[Step]:
    known = [name for name in PROPERTIES if PRINTED + name in outline.inputs]
    yield from ((name, symbol(PRINTED + name)) for name in known)
    for name, formula in DERIVED_PROPERTIES * 2:
        if name not in known and formula.names.issubset(known):
            known.append(name)
            yield name, formula
    for name in PROPERTIES:
        if name not in known:
            yield name, *_from_the_table(outline, name)


def _from_the_table(outline: Outline, name: str) -> tuple[Formula, ...]:
    if name == "alpha":
        return nu / Pr, k / (rho * cp)
    if name == "beta" and outline.gas:
        return (1 / T_ref,)
    column = name.removesuffix("_s")
    if column not in outline.columns:
        return (symbol(PRINTED + name),)
    in_free_stream = not outline.situation.body or (name == "mu" and outline.situation_name == "mixed_sphere")
    formula = look_up(column, T_s if name != column else T_inf if in_free_stream else T_ref)
    if outline.gas and "pressure" in outline.inputs and name in ("rho", "nu"):
        return (formula * pressure / ATMOSPHERE if name == "rho" else formula * ATMOSPHERE / pressure,)
    return (formula,)


def _lengths(outline: Outline) -> Iterator[Step]:
    situation = outline.situation
    extent = L if situation.body == "plate" and not is_disc(outline) else D
    area_over_perimeter = D / 4 if is_disc(outline) else L * W / (2 * (L + W))
    yield "L_c", area_over_perimeter if situation.name == "horizontal_plate" else extent
    if situation.name == "mixed_horizontal_plate":
        yield "L_free", area_over_perimeter


def _groups(outline: Outline) -> Iterator[Step]:
    situation = outline.situation
    if situation.forced:
        yield "Re", V * L_c / nu
    if situation.free:
        yield "Gr", grashof(L_free if situation.name == "mixed_horizontal_plate" else L_c)
        yield "Ra", RAYLEIGH
    if situation.mixed:
        yield "Ri", g * beta * DELTA_T * L_c / V**2
        yield "mode", cases((0, Ri < FORCED_BELOW), (1, Ri <= FREE_ABOVE), (2, Ri >= FREE_ABOVE))
    elif outline.tripped:
        yield "regime", constant(1)
    else:
        turbulent = plume if situation.name == "horizontal_plate" else 1
        yield "regime", switch(Re if situation.forced else Ra, TRANSITIONS[situation.name], 0, turbulent)


def _nusselt(outline: Outline, method: Method) -> Iterator[Step]:
    for step, _, correlation in method.parts:
        yield step, constant(outline.extensions.options(step).index(correlation.name))
    for _, step, correlation in method.parts:
        yield step, correlation.nusselt
    if outline.situation.mixed:
        both = combined(outline, outline.flow == "opposing")
        if "flow" in outline.situation.givens and outline.flow is None:
            yield "Nu", symbol("flow")
        elif method.dominant_alone:
            yield "Nu", cases((Nu_forced, mode <= 0), (both, mode <= 1), (free_part(outline), mode <= 2))
        else:
            yield "Nu", both


def _heat(outline: Outline) -> Iterator[Step]:
    situation = outline.situation
    yield "h", Nu * k / L_c
    if situation.body == "plate":
        yield (
            "A",
            sides * L * W if "sides" in situation.givens else PI * D**2 / 4 if is_disc(outline) else L * W,
        )
    else:
        yield "A", PI * D * L if situation.body == "cylinder" else PI * D**2
    if "Q" in outline.inputs:
        yield "T_next", T_inf + direction * Q / (h * A)
        yield "q", Q / A
    elif "q" in outline.inputs:
        yield "T_next", T_inf + direction * q / h
        yield "Q", q * A
    else:
        yield "Q", h * A * DELTA_T
        yield "q", Q / A, h * DELTA_T
    yield "R", 1 / (h * A)


def _friction(outline: Outline, method: Method) -> Iterator[Step]:
    by_regime = switch(Re, TRANSITIONS["forced_plate"], LAMINAR_FRICTION, TURBULENT_FRICTION)
    yield "Cf", method.correlations[0].friction or (TURBULENT_FRICTION if outline.tripped else by_regime)
    yield "tau", Cf * rho * V**2 / 2
    yield "F_D", tau * A
    yield "x_cr", TRANSITIONS["forced_plate"] * nu / V


def _drag(outline: Outline) -> Iterator[Step]:
    yield "A_N", L * D if outline.situation.body == "cylinder" else PI * D**2 / 4
    yield "F_D", C_D * A_N * rho * V**2 / 2


def _local_values(outline: Outline) -> Iterator[Step]:
    if outline.situation.forced:
        yield "Re_x", V * x / nu
        yield "Cf_x", local(outline, *LOCAL_FRICTION)
        yield "Nu_x", local(outline, *LOCAL_NUSSELT)
    else:
        yield "Gr_x", grashof(x)
        yield (
            "Nu_x",
            cases(((Gr_x / 4) ** QUARTER * SIMILARITY_FACTOR, Gr_x * Pr < TRANSITIONS["vertical_plate"])),
        )
    yield "h_x", Nu_x * k / x
    yield "q_x", h_x * DELTA_T


def _cooling(outline: Outline) -> Iterator[Step]:
    situation = outline.situation
    if not outline.inputs.isdisjoint(("T_i", "k_solid", "thickness")):
        if situation.body == "plate":
            yield "volume", (PI * D**2 / 4 if is_disc(outline) else L * W) * thickness
            per_area = thickness / sides if "sides" in situation.givens else thickness
        else:
            yield "volume", PI * D**2 * L / 4 if situation.body == "cylinder" else PI * D**3 / 6
            per_area = D / 4 if situation.body == "cylinder" else D / 6
        yield "L_solid", volume / A, per_area
    yield "Bi", h * L_solid / k_solid
    yield "t", rho_solid * cp_solid * L_solid / h * LOG_OF_EXCESS


def _buoyancy(outline: Outline) -> Iterator[Step]:
    yield "T_ref", T_inf
    yield from (
        step for step in _properties(outline) if step[0] == "rho" or PRINTED + step[0] in outline.inputs
    )
    yield "F_B", rho * g * volume * immersed
    yield "weight", rho_solid * g * volume
    yield "F_net", weight - F_B
