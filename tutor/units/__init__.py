"""Units: reading their spellings, converting them, and printing quantities."""

from tutor.units.dimensions import PURE, TEMPERATURE, Dimension
from tutor.units.display import (
    dimension_of,
    from_si,
    is_us,
    number_parts,
    show_number,
    show_quantity,
    si_unit,
    to_si,
    us_unit,
)
from tutor.units.parser import Unit, UnitError, parse_unit

__all__ = [
    "PURE",
    "TEMPERATURE",
    "Dimension",
    "Unit",
    "UnitError",
    "dimension_of",
    "from_si",
    "is_us",
    "number_parts",
    "parse_unit",
    "show_number",
    "show_quantity",
    "si_unit",
    "to_si",
    "us_unit",
]
