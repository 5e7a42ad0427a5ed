"""The units in which the table and the worked solution print a quantity."""

from convection.quantities import Quantity
from tutor.units import from_si, us_unit


def unit_for(quantity: Quantity, us: bool, absolute: bool = False) -> str:
    if quantity.is_temperature:
        return ("°R" if us else "K") if absolute else ("°F" if us else "°C")
    return us_unit(quantity.unit) if us else quantity.unit


def number_in(unit: str, quantity: Quantity, value: float) -> float:
    number = from_si(value, unit, difference=not quantity.is_temperature)
    # Subtracting a scale's zero leaves float noise, which would print 0 °C as 6 × 10⁻¹⁴ °C.
    return round(number, 9) if quantity.is_temperature else number
