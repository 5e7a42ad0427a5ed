"""Converting between SI and the unit on display, and the one way that numbers are printed."""

import math
from decimal import Decimal
from typing import Any, TypeVar

from tutor.units.dimensions import Dimension, raised
from tutor.units.parser import parse_unit

Amount = TypeVar("Amount", bound=Any)

_THIN_SPACE = "\u202f"
_US_UNITS = {
    "m": "ft",
    "m²": "ft²",
    "m³": "ft³",
    "m/s": "ft/s",
    "m/s²": "ft/s²",
    "m²/s": "ft²/s",
    "kg": "lbm",
    "kg/s": "lbm/s",
    "kg/m³": "lbm/ft³",
    "K": "°F",
    "1/K": "1/°R",
    "N": "lbf",
    "N/m": "lbf/ft",
    "Pa": "lbf/ft²",
    "Pa·s": "lbm/(ft·s)",
    "J": "Btu",
    "J/kg": "Btu/lbm",
    "J/(kg·K)": "Btu/(lbm·°F)",
    "W": "Btu/h",
    "W/m": "Btu/(h·ft)",
    "W/m²": "Btu/(h·ft²)",
    "W/K": "Btu/(h·°F)",
    "W/(m·K)": "Btu/(h·ft·°F)",
    "W/(m²·K)": "Btu/(h·ft²·°F)",
    "K/W": "h·°F/Btu",
    "m²·K/W": "h·ft²·°F/Btu",
}


def dimension_of(unit: str) -> Dimension:
    return parse_unit(unit).dimension


def si_unit(unit: str) -> str:
    return str(dimension_of(unit))


def us_unit(unit: str, *, difference: bool = False) -> str:
    """The US customary counterpart, or the unit itself if it has none. °F serves for differences too."""
    return _US_UNITS.get(si_unit(unit), unit)


def is_us(unit: str) -> bool:
    return parse_unit(unit).is_us


def to_si(number: Amount, unit: str, *, difference: bool = False) -> Amount:
    parsed = parse_unit(unit)
    return number * parsed.factor + (0.0 if difference else parsed.offset)


def from_si(value: Amount, unit: str, *, difference: bool = False) -> Amount:
    parsed = parse_unit(unit)
    return (value - (0.0 if difference else parsed.offset)) / parsed.factor


def number_parts(value: float, digits: int = 4) -> tuple[str, int]:
    """The digits to print, and the power of ten that follows them (0 for none)."""
    rounded = f"{abs(value):.{digits - 1}e}"
    mantissa, _, exponent = rounded.partition("e")
    power = int(exponent)
    if -3 <= power < 6:
        mantissa, power = format(Decimal(rounded), ",f" if power >= 4 else "f"), 0
    if "." in mantissa:
        mantissa = mantissa.rstrip("0").rstrip(".")
    return ("−" if value < 0 else "") + mantissa.replace(",", _THIN_SPACE), power


def show_number(value: float, digits: int = 4) -> str:
    if not math.isfinite(value):
        return "undefined"
    mantissa, power = number_parts(value, digits)
    return f"{mantissa} × 10{raised(power)}" if power else mantissa


def show_quantity(value: float, unit: str, *, digits: int = 4, difference: bool = False) -> str:
    number = from_si(value, unit, difference=difference)
    if parse_unit(unit).offset and not difference:
        # Subtracting the scale's zero leaves float noise, which would print 32 °F as 6 × 10⁻¹⁴ °C.
        number = round(number, 9)
    return f"{show_number(number, digits)} {unit}".rstrip()
