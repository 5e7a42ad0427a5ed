"""The forms that each mistake can take on a problem. An empty list means that it can't be made there."""

from benchmarks.marking.problems import UNIT_SIZES, Problem
from benchmarks.marking.student import Lines
from benchmarks.marking.textbook import FREE_STREAM, GASES, OTHER_REGIME, SHEET

_NEIGHBOURS = {
    "plate": ("cylinder",),
    "cylinder": ("sphere", "plate"),
    "sphere": ("cylinder", "plate"),
    "vertical": ("plume", "lying cylinder"),
    "plume": ("vertical",),
    "stable": ("vertical",),
    "lying cylinder": ("vertical", "still sphere"),
    "still sphere": ("lying cylinder", "vertical"),
}
_WITHOUT_FRACTIONAL_POWER = ("plate_turbulent", "plate_mixed", "hilpert", "zukauskas")
_NOT_MISCOPIED = ("T_ref", "T_s", "regime", "mode", "correlation", "correlation_free")


def numeric_steps(lines: Lines) -> list[str]:
    return [step for step in lines if step not in _NOT_MISCOPIED]


def forms(problem: Problem, lines: Lines) -> dict[str, list[str]]:
    """`lines` is the problem worked without a slip."""
    powers = [f"{step} 1e{power}" for step in numeric_steps(lines) for power in (-3, -2, -1, -1, 1, 1, 2, 3)]
    if problem.situation == "buoyancy":
        return {"power_of_ten": powers}
    given, name = problem.given, lines["correlation"]
    mixed, gas = "mode" in lines, problem.fluid in GASES
    used = {name, lines.get("correlation_free")}
    film = mixed or name not in FREE_STREAM
    group = lines["Re" if problem.forced else "Ra"]
    fitting = [other for other, correlation in SHEET.items() if correlation.fits(group)]
    shape = SHEET[name].shape
    not_accepted = [
        other for other in fitting if SHEET[other].shape == shape and other not in problem.accepted
    ]
    return {
        "no_film_temperature": ["T_inf", "T_inf", "T_s"] if film else ["T_s"],
        "film_temperature_formula": ["sum", "difference"] * film,
        "film_for_free_stream": ["film"] * (not film),
        "celsius_in_beta": ["°C"] * bool(problem.free and gas),
        "ideal_gas_beta": ["1/T"] * bool(problem.free and not gas),
        "dynamic_viscosity": ["nu", "nu", "group"],
        "pressure_ignored": ["1 atm"] * ("pressure" in given),
        "wrong_length": _wrong_lengths(problem),
        "unit_not_converted": [key for key, unit in problem.stated_in.items() if UNIT_SIZES[unit] != 1],
        "grashof_as_rayleigh": ["Gr"] * bool(problem.free),
        "wrong_regime": ["judged", "judged", "copied"] * (name in OTHER_REGIME),
        "wrong_orientation": ["flipped"] * (problem.free == "horizontal"),
        "wrong_geometry": [other for other in fitting if SHEET[other].shape in _NEIGHBOURS[shape]],
        "other_correlation": [] if given.get("tripped") else not_accepted,
        "local_for_mean": ["local"] * (name in ("plate_laminar", "plate_turbulent"))
        + ["mean"] * ("Re_x" in lines),
        "prandtl_dropped": ["dropped"] * bool(problem.forced),
        "exponent_slip": _exponent_slips(name, bool(problem.forced)),
        "viscosity_ratio": ["dropped", "inverted"] * (name == "whitaker"),
        "root_not_squared": ["root"] * bool(used & {"churchill_chu", "churchill_chu_cylinder"}),
        "misprinted_correlation": ["Nu"] * 6 * bool(used & {"churchill_bernstein", "fujii_imura_down"})
        + ["Gr"] * bool(problem.free),
        "solid_conductivity": ["h", "Bi"] * ("k_solid" in given),
        "wrong_area": _wrong_areas(problem),
        "wrong_temperature_difference": ["T_ref", "273"] * ("Q" in lines),
        "log_base": ["log10"] * ("t" in lines),
        "wrong_mixing": ["sign", "sign", "sum", "sum", "3", "3.5", "4"] * mixed,
        "power_of_ten": powers,
    }


def _wrong_lengths(problem: Problem) -> list[str]:
    if problem.body != "plate":
        return ["radius", "L"] if problem.body == "cylinder" else ["radius"]
    if problem.free == "horizontal":
        return ["D", "radius"] if "D" in problem.given else ["L", "W"]
    return ["W"]


def _wrong_areas(problem: Problem) -> list[str]:
    if problem.body == "plate":
        return ["diameter for radius"] if "D" in problem.given else ["sides"]
    return ["frontal", "diameter for radius"] + ["wetted"] * ("C_D" in problem.given)


def _exponent_slips(correlation: str, forced: bool) -> list[str]:
    slips = ["group lost"] + ["group unbracketed"] * 2 * (correlation not in _WITHOUT_FRACTIONAL_POWER)
    return slips + ["Pr lost"] * forced + ["Pr unbracketed"] * (forced and correlation not in FREE_STREAM)


def names_for(problem: Problem, mistake: str, form: str) -> set[str]:
    """The right names for a slip. A minus for transverse flow is also a known misprint, so it has two."""
    if (mistake, form) == ("wrong_mixing", "sign") and problem.body != "plate":
        return {mistake, "misprinted_correlation"}
    return {mistake}
