"""Types a simulated student's results in the many ways that people do."""

import re
from random import Random

from benchmarks.marking.student import Habits, Lines

_LENGTHS = [("m", 1), ("m", 1), ("mm", 1e-3), ("cm", 1e-2)]
_AREAS = [("m2", 1), ("m^2", 1), ("m²", 1), ("cm2", 1e-4)]
_FORCES = [("N", 1), ("newtons", 1), ("kN", 1e3)]
_FLUXES = [("W/m2", 1), ("W/m^2", 1), ("kW/m²", 1e3)]
_COEFFICIENTS = [
    (unit, 1) for unit in ("W/m2K", "W/m^2K", "W/(m²·K)", "W/m2.K", "w/m2k", "W/m²°C", "W m-2 K-1")
]
_VISCOSITIES = [("Pa s", 1), ("kg/ms", 1), ("N.s/m2", 1), ("cP", 1e-3)]
_UNITS: dict[str, list[tuple[str, float]]] = {
    "nu": [("m2/s", 1), ("m^2/s", 1), ("m²/s", 1), ("mm2/s", 1e-6)],
    "k": [("W/mK", 1), ("W/(m K)", 1), ("W/m-K", 1), ("mW/m.K", 1e-3)],
    "beta": [("1/K", 1), ("K^-1", 1), ("/K", 1)],
    "rho": [("kg/m3", 1), ("kg/m³", 1)],
    "Q": [("W", 1), ("watts", 1), ("kW", 1e3), ("KW", 1e3), ("J/s", 1), ("Btu/hr", 0.29307107)],
    "R": [("K/W", 1), ("°C/W", 1)],
    "tau": [("Pa", 1), ("N/m2", 1)],
    "t": [("s", 1), ("sec", 1), ("min", 60)],
    **dict.fromkeys(["mu", "mu_s"], _VISCOSITIES),
    **dict.fromkeys(["L_c", "L_free"], _LENGTHS),
    **dict.fromkeys(["A", "A_N"], _AREAS),
    **dict.fromkeys(["h", "h_x"], _COEFFICIENTS),
    **dict.fromkeys(["q", "q_x"], _FLUXES),
    **dict.fromkeys(["F_D", "F_B", "F_net"], _FORCES),
}
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def type_in(lines: Lines, habits: Habits, random: Random) -> dict[str, str]:
    digits = min(habits.digits, random.choice([3, 4, 4, 5]))
    power_style = random.choice(["e{}", "E{:+03d}", " x 10^{}", "*10^({})", "×10{}", "*10**{}"])
    decimal_comma, with_units, with_labels = (random.random() < share for share in (0.2, 0.6, 0.1))
    entries = {}
    for step, value in lines.items():
        if isinstance(value, str):
            entries[step] = random.choice([value, value.replace("_", " ").capitalize()])
            continue
        if step.startswith("T_"):
            unit = random.choice(["K"] if habits.in_kelvin else ["°C", "C", "degC"])
            number = f"{value + (habits.zero if habits.in_kelvin else 0):.2f}".rstrip("0").rstrip(".")
        else:
            unit, size = random.choice(_UNITS.get(step, [("", 1)])) if with_units else ("", 1)
            number = _number(value / size, digits, power_style, random)
        # A comma that could be grouping thousands is handed back at no cost, and retyped as a point.
        if decimal_comma and not re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", number):
            number = number.replace(".", ",")
        entries[step] = f"{step} = " * with_labels + number + f" {unit}".rstrip() * with_units
    return entries


def _number(value: float, digits: int, power_style: str, random: Random) -> str:
    mantissa, _, exponent = f"{value:.{digits - 1}e}".partition("e")
    power = int(exponent)
    if -3 <= power < 4 or (4 <= power < 7 and random.random() < 0.5):
        grouping = "," if power >= 4 and random.random() < 0.3 else ""
        return f"{float(mantissa) * 10.0**power:{grouping}.{max(0, digits - 1 - power)}f}".replace(",", " ")
    return mantissa + power_style.format(str(power).translate(_RAISED) if "×" in power_style else power)
