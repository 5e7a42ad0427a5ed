"""Mistakes in the reference temperature and the fluid's properties."""

from collections.abc import Iterator

from convection.formula import look_up
from convection.mistakes.model import Form, mistake, within
from convection.plan import Plan
from convection.quantities import ATMOSPHERE, ZERO_CELSIUS
from convection.steps import FILM_TEMPERATURE
from convection.symbols import DELTA_T, T_inf, T_ref, T_s, nu, pressure

_TABULATED = ("rho", "cp", "mu", "nu", "k", "Pr")


def _read_from_table(plan: Plan) -> list[str]:
    return [step for step, formula in plan.formulas.items() if formula.column]


@mistake(
    "Properties not at the film temperature",
    "film-temperature",
    why="The fluid that carries the heat is in the boundary layer, at a temperature between T_s and T∞.",
    fix="Read them at the film temperature, (T_s + T∞)/2.",
    reteach="Properties belong to the boundary layer, so they are read at the mean of T_s and T∞.",
)
def no_film_temperature(plan: Plan) -> Iterator[Form]:
    if not plan.outline.situation.body:
        return
    if plan.method.free_stream:
        yield Form(
            "read the properties at the surface temperature",
            {"T_ref": T_s},
            0.5,
            why="This correlation allows for the surface through its own correction factor.",
            fix="Read the properties at T∞, and only the one marked s at T_s.",
        )
        return
    for place, temperature, weight in (("fluid's own", T_inf, 1), ("surface", T_s, 0.6)):
        yield Form(f"read the properties at the {place} temperature", {"T_ref": temperature}, weight)
        table_only = within(_read_from_table(plan), T_ref, temperature)
        yield Form(f"read the table at the {place} temperature", table_only, weight * 0.2)
        yield Form(f"take β at the {place} temperature", {"beta": (T_ref, temperature)}, weight * 0.05)


@mistake(
    "Film temperature worked out wrongly",
    "film-temperature",
    why="The film temperature is a mean, so it must lie halfway between the surface and the fluid.",
    fix="Add the two temperatures first and then halve the sum: (T_s + T∞)/2.",
    reteach="The film temperature is (T_s + T∞)/2, with the brackets: it must lie between the two.",
    weight=0.4,
)
def film_temperature_formula(plan: Plan) -> Iterator[Form]:
    weight = 0.2 if plan.method.free_stream else 1
    yield Form(
        "take T_s + T∞/2, in °C, as the film temperature", {"T_ref": T_s + (T_inf - ZERO_CELSIUS) / 2}, weight
    )
    yield Form(
        "take (T_s − T∞)/2, in °C, as the film temperature",
        {"T_ref": (T_s - T_inf) / 2 + ZERO_CELSIUS},
        weight,
    )
    yield Form(
        "take half the temperature difference as the film temperature",
        {"T_ref": DELTA_T / 2 + ZERO_CELSIUS},
        0.2,
    )
    yield Form(
        "take T_s + T∞/2, in kelvin, as the film temperature",
        {"T_ref": T_s + T_inf / 2},
        0.1,
        needs_entry=True,
    )


@mistake(
    "Film temperature where T∞ is wanted",
    "film-temperature",
    why="This correlation was fitted with free-stream properties, and has its own factor for the surface.",
    fix="Read the properties at T∞, and only the one marked s at T_s.",
    reteach="Whitaker and Zukauskas read properties at T∞: a correlation has its own reference temperature.",
)
def film_for_free_stream(plan: Plan) -> Iterator[Form]:
    if plan.method.free_stream:
        yield Form("read the properties at the film temperature", {"T_ref": FILM_TEMPERATURE})
        yield Form("read the table at the film temperature", within(_TABULATED, T_ref, FILM_TEMPERATURE), 0.2)
        if "mu" in plan and "mu_s" in plan.needs("Nu"):
            edits = {"T_ref": FILM_TEMPERATURE} | within(["mu"], T_ref, T_inf)
            yield Form("read ν, k and Pr at the film temperature", edits, 0.3)
    elif plan.outline.situation_name == "mixed_sphere":
        fix = "Read μ at T∞ and μ_s at T_s, and the rest at the film temperature."
        yield Form("read μ at the film temperature", {"mu": (T_inf, T_ref)}, fix=fix)


@mistake(
    "β = 1/T with T in °C",
    "properties",
    why="β = 1/T comes from the ideal gas law, which counts temperature from absolute zero.",
    fix="Put the film temperature in kelvin before you invert it.",
    reteach="For a gas β = 1/T, with T in kelvin.",
    weight=0.8,
)
def celsius_in_beta(plan: Plan) -> Iterator[Form]:
    how, edits = "take β = 1/T with T in °C", {"beta": 1 / (T_ref - ZERO_CELSIUS)}
    if plan.outline.gas or not plan.outline.columns:
        yield Form(how, edits)
        yield Form(how, {"beta": 1 / (T_ref - 273)}, 0.4)  # near 0 °C the 0.15 K shows
    else:
        why = "β = 1/T holds only for an ideal gas, and then only in kelvin."
        yield Form(how, edits, 0.2, why=why, fix="Use the liquid's own β, read with its other properties.")


@mistake(
    "β = 1/T for a liquid",
    "properties",
    why="That rule holds only for an ideal gas, and a liquid expands far less.",
    fix="Use the liquid's own β, read with its other properties.",
    reteach="β = 1/T is for gases only: a liquid's β comes from the table.",
    weight=0.8,
)
def ideal_gas_beta(plan: Plan) -> Iterator[Form]:
    if not plan.outline.gas:
        yield Form("take β = 1/T", {"beta": 1 / T_ref})


@mistake(
    "μ in place of ν",
    "properties",
    why="The two viscosities differ by the density, and only ν leaves Re and Gr without a unit.",
    fix="Use the kinematic viscosity ν = μ/ρ, in m²/s.",
    reteach="Dynamic against kinematic viscosity: check that Re and Gr come out without a unit.",
    weight=0.6,
)
def dynamic_viscosity(plan: Plan) -> Iterator[Form]:
    if "mu" not in plan or "nu" not in plan:
        return
    viscosity = look_up("mu", T_ref) if plan.formulas["mu"].column else plan.formulas["mu"]
    yield Form("take the dynamic viscosity μ for ν", {"nu": viscosity})
    groups = ("Re", "Gr", "Re_x", "Gr_x", "x_cr")
    yield Form("divide by the dynamic viscosity μ where ν belongs", within(groups, nu, viscosity), 0.45)


@mistake(
    "Pressure ignored",
    "properties",
    why="The table is for 1 atm, and a gas's density grows in proportion to its pressure.",
    fix="Multiply the table's ρ by P/(1 atm), and divide its ν by the same ratio.",
    reteach="Gas tables are for 1 atm: ρ scales with the pressure and ν with its inverse.",
)
def pressure_ignored(plan: Plan) -> Iterator[Form]:
    yield Form("use the table's values for 1 atm as they stand", within(("rho", "nu"), pressure, ATMOSPHERE))
    yield Form("use the table's ν for 1 atm as it stands", within(["nu"], pressure, ATMOSPHERE), 0.3)
    yield Form("use the table's ρ for 1 atm as it stands", within(["rho"], pressure, ATMOSPHERE), 0.3)
