"""Whatever is typed, the readers give a finite result or a refusal, and they read what we print."""

import math
import re
from unittest import mock
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from convection.quantities import QUANTITIES
from tutor.formulas import FormulaError, check_dimensions, equivalent, evaluate, parse_formula, to_mathml
from tutor.reading import Unreadable, quantities, read_choice, read_given, read_quantity
from tutor.units import show_quantity, us_unit

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=400)

UNITS = sorted({quantity.unit for quantity in QUANTITIES.values()})
SIGNS = [*"0123456789.,'+-*/^()[]{}|= ", "10", "99", "e", "×", "·", "⁻", "²", "½", "\\frac", "\u200b", "1e99"]
WORDS = [
    "W",
    "m",
    "K",
    "°C",
    "kg",
    "s",
    "min",
    "Btu",
    "ft",
    "per",
    "deg",
    "%",
    "$",
    "€",
    "sqrt",
    "ln",
    "exp",
    "pi",
]
SYMBOLS = {"Nu": "", "k": "W/(m·K)", "L": "m", "nu": "m²/s", "T_inf": "K"}
entries = st.text(max_size=30) | st.lists(st.sampled_from(SIGNS + WORDS), max_size=14).map("".join)
magnitudes = st.builds(lambda digits, power: digits * 10.0**power, st.floats(1, 10), st.integers(-30, 30))
formulas = st.recursive(
    st.sampled_from([*SYMBOLS, "0", "2", "99", "0.5", "1e99", "pi", "e"]),
    lambda inner: st.builds(
        str.format,
        st.sampled_from(
            [
                "({}+{})",
                "({}-{})",
                "{} {}",
                "{}/({})",
                "({})^({})",
                "max({},{})",
                "ln({})*exp({})",
                "|{}|*-{}",
            ]
        ),
        inner,
        inner,
    ),
    max_leaves=10,
)


@seeded
@given(entries, st.sampled_from(UNITS))
def test_any_entry_is_finite_or_handed_back(text, unit):
    for read in (lambda: read_quantity(text, unit, per_length=True), lambda: read_given(f"2 {text}")):
        try:
            reading = read()
        except Unreadable as refusal:
            assert str(refusal).endswith(".")
        else:
            assert math.isfinite(reading.value) and reading.echo


@seeded
@given(entries)
def test_any_choice_is_an_option_or_handed_back(text):
    try:
        assert read_choice(text, ("forced", "mixed", "free")) in ("forced", "mixed", "free")
    except Unreadable as refusal:
        assert str(refusal).endswith(".")


@seeded
@given(magnitudes, st.sampled_from(UNITS), st.booleans(), st.booleans(), st.integers(3, 10))
def test_what_we_print_reads_back(magnitude, unit, negative, in_us_units, digits):
    value = -magnitude if negative else magnitude
    printed = show_quantity(value, us_unit(unit) if in_us_units else unit, digits=digits, difference=True)
    reading = read_quantity(printed, unit, difference=True)
    assert reading.value == pytest.approx(value, rel=10.0 ** (1 - digits), abs=0)
    assert read_quantity(reading.echo, unit, difference=True).value == pytest.approx(
        reading.value, rel=1e-5, abs=0
    )


@seeded
@given(st.integers(0, 10**12), st.integers(0, 99), st.sampled_from([",.", ".,", " ,", " .", "'.", "\u202f,"]))
def test_grouped_digits_read_as_their_number(whole, hundredths, marks):
    typed = f"{whole:,}".replace(",", marks[0]) + f"{marks[1]}{hundredths:02}"
    assert read_quantity(typed, "").value == float(f"{whole}.{hundredths:02}")


@seeded
@given(formulas | entries)
def test_any_formula_is_usable_or_handed_back(text):
    try:
        formula = parse_formula(text, SYMBOLS)
        assert ElementTree.fromstring(to_mathml(formula)).tag == "math"
        assert not math.isinf(evaluate(formula, dict.fromkeys(SYMBOLS, 2.0)))
        assert not equivalent(formula, parse_formula("Nu^1.2345 k/L", SYMBOLS))
        check_dimensions(formula, SYMBOLS)
    except FormulaError as refusal:
        assert str(refusal).endswith(".")


plain_entries = st.builds(
    "{}{}{}".format,
    st.from_regex(r"-?[0-9]{1,7}(\.[0-9]{1,7})?", fullmatch=True),
    st.from_regex(r"|([eE]| ?[×x*] ?10\^)[-+]?[0-9]{1,2}| × 10⁻?[⁰¹²³⁴-⁹]{1,2}", fullmatch=True),
    st.sampled_from(
        ["", " ", " W", " kW", " K", " °C", " m", " cm", " m²/s", " 1/K", " W/m2K", " min", " ft"]
    ),
)


@seeded
@given(plain_entries, st.sampled_from(["", "W", "K", "m", "m²/s", "1/K", "W/(m²·K)", "s"]))
def test_the_short_way_for_plain_entries_reads_as_the_grammar_does(text, unit):
    def outcome():
        try:
            reading = read_quantity(text, unit)
        except Unreadable as error:
            return str(error)
        return (f"{reading.value:.13g}", f"{reading.number:.13g}", reading.bare, reading.unit)

    quick = outcome()
    with mock.patch.object(quantities, "_SIMPLE", re.compile("(?!)")):
        assert quick == outcome()
