import numpy as np
import pint
import pytest

from tutor.units import (
    UnitError,
    dimension_of,
    from_si,
    is_us,
    parse_unit,
    show_number,
    show_quantity,
    si_unit,
    to_si,
    us_unit,
)
from tutor.units.vocabulary import _EXACT, CURRENCIES

PINT_BASES = {
    "[mass]": "kg",
    "[length]": "m",
    "[time]": "s",
    "[temperature]": "K",
    "[current]": "A",
    "[substance]": "mol",
}
# Where our symbol or our convention is not Pint's.
IN_PINT = {
    "°C": "delta_degC",
    "°F": "delta_degF",
    "°R": "degR",
    "cal": "cal_it",
    "kcal": "kilocal_it",
    "yr": "365 day",
    "month": "730 hour",
    "lbm": "lb",
    "psf": "lbf/ft**2",
    "Torr": "torr",
    "MMBtu": "1e6 Btu",
    "%": "percent",
}


def test_every_unit_has_the_size_and_dimension_that_pint_gives_it():
    registry = pint.UnitRegistry()
    atoms = {atom for atoms in _EXACT.values() for atom in atoms if atom.symbol not in CURRENCIES}
    assert len(atoms) > 90
    for atom in atoms:
        expected = registry.Quantity(IN_PINT.get(atom.symbol, f"1 {atom.symbol}")).to_base_units()
        assert atom.factor == pytest.approx(expected.magnitude, rel=1e-12), atom
        assert dict(atom.dimension.powers) == {
            PINT_BASES[b]: p for b, p in expected.dimensionality.items()
        }, atom


@pytest.mark.parametrize(
    ("typed", "symbol", "si"),
    [
        ("w/m2k", "W/(m²·K)", "W/(m²·K)"),
        ("Btu/hr-ft-F", "Btu/(h·ft·°F)", "W/(m·K)"),
        ("per kelvin", "1/K", "1/K"),
        ("kWh", "kWh", "J"),
        ("EUR/kWh", "€/kWh", "€/J"),
        ("h/yr", "h/yr", ""),
        ("kg/h", "kg/h", "kg/s"),
    ],
)
def test_a_unit_has_a_tidy_symbol_and_an_si_counterpart(typed, symbol, si):
    assert (parse_unit(typed).symbol, si_unit(typed)) == (symbol, si)


@pytest.mark.parametrize("text", ["furlongs", "W//m", "W/(m", "m^99", "W/", "m" * 81, "9**9**9"])
def test_what_is_no_unit_is_refused(text):
    with pytest.raises(UnitError):
        parse_unit(text)


def test_temperatures_convert_with_their_zero_and_differences_without():
    assert to_si(np.array([32.0, 212.0]), "°F") == pytest.approx([273.15, 373.15])
    assert from_si(100, "°F", difference=True) == pytest.approx(180)


@pytest.mark.parametrize(
    "unit", ["m", "K", "W", "W/(m²·K)", "W/(m·K)", "Pa·s", "K/W", "1/K", "J/(kg·K)", "N"]
)
def test_the_us_counterpart_measures_the_same_thing(unit):
    assert is_us(us_unit(unit)) and not is_us(unit)
    assert dimension_of(us_unit(unit)) == dimension_of(unit)


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        (639.94, "639.9"),
        (41322, "41\u202f320"),
        (2.6205e11, "2.62 × 10¹¹"),
        (999_960, "1 × 10⁶"),
        (1.65e-5, "1.65 × 10⁻⁵"),
        (-0.5, "−0.5"),
        (1000, "1000"),
        (-0.0, "0"),
    ],
)
def test_numbers_are_printed_as_in_a_textbook(value, shown):
    assert show_number(value) == shown


def test_a_quantity_is_printed_in_the_unit_asked_for():
    assert show_quantity(0.01, "mm") == "10 mm"
    assert show_quantity(to_si(32, "°F"), "°C") == "0 °C"
