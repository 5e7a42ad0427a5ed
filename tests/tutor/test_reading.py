"""Typed quantities. Conversion factors are those of NIST Special Publication 811, appendix B."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from tutor.reading import MAX_LENGTH, Unreadable, is_blank, read_choice, read_given, read_quantity

H, K, NU, MU, CP = "W/(m²·K)", "W/(m·K)", "m²/s", "Pa·s", "J/(kg·K)"
UNITS = {"Re": "", "h": H, "k": K, "nu": NU, "beta": "1/K", "Q": "W", "T_ref": "K", "t": "s"}
UNITS |= {"L_c": "m", "A": "m²", "F_D": "N", "R": "K/W"}
# The cases that the reader was specified by, model-written.
CASES = [
    json.loads(line)
    for line in (Path(__file__).parents[1] / "data" / "typed_answers.jsonl").read_text("utf-8").splitlines()
]

# A unit, a value in it, and ways to type that value, parted by " | ".
SPELLINGS = [
    (
        "",
        41300,
        "4.13 10^4 | 4,13 10^4 | 4.13(10^4) | 4.13(10)^4 | 4.13 E 4 | 4.13X10^+4 | 4.13 . 10^4 | 4.13*e4",
    ),
    (
        "",
        41300,
        "4.13 х 10⁴ | 4.13ᴇ4 | ４１３００ | ٤١٣٠٠ | $4{,}13\\cdot 10^{4}$ | 4.13 × 10^⁴ | 41.3 thousand",
    ),
    (
        "",
        41300,
        "41300. | ~41300 | about 41300 | Re_L: 41300 | Re = VL/nu = 41300 | 41300 [-] | \ufeff41\u00a0300",
    ),
    ("", 41300, "2*5/242e-6 = 41300 | 41_300 | 41’300 | 41 300,0 | (41300) | 4.13 x 1e4 | 413e2;"),
    ("", 4132, "4,132e3 | 4.132 10^3 | 4 132 | 4132,000"),
    ("", 1250000, "1.250.000 | 12,50,000 | 1 250 000 | 1.25 million"),
    ("", 1918.17, "0.664*41322^0.5*2870^(1/3) | 0.664 × sqrt(41322) × cbrt(2870) | 0.664√41322*2870^(⅓)"),
    ("", -4, "-2^2 | 2-6 | -1.5-2.5 | -5.5+3/2 | −(1+3) | 8/-2"),
    (H, 5.96, "5.96 Wm-2K-1 | 5.96 W·m⁻²·K⁻¹ | 5.96 W/m^2-K | 5.96 W/Km2 | 5.96 W/M2K | 5.96 W/m2oC"),
    (H, 5.96, "5.96 watts per square metre per kelvin | 5.96 [W/m2K] | 5.96 W/(m^2*degC) | 5.96 W/㎡℃"),
    (H, 5.96, "5.96~\\mathrm{W\\,m^{-2}\\,K^{-1}} | 5.96 \\frac{W}{m^2 K} | h̄ = 5.96 | h (kW/m2K) = 0.00596"),
    (H, 5.678263, "1 BTU/(hr ft2 °F) | 1 Btu/h.ft2.R | 1 btu/hrft2f | 1 Btu/h-sqft-F | 1 Btuh/ft²·ºF"),
    (H, 1.163, "1 kcal/h m2 C | 1 kcal/hm2°C"),
    (K, 1.730735, "1 Btu/hr-ft-F | 12 Btu·in/(h·ft²·°F) | 1.730735 W/Km | 0.01730735 W/cmK"),
    (NU, 2.58064e-5, "1 ft2/hr | 25.8064 cSt | 0.258064 cm²/s | 0,000 025 806 4 | 2.58064e-5 m2s-1"),
    (
        MU,
        1e-3,
        "1 cP | 1 mPa s | 1 mpas | 1000 µPa·s | 0.001 kg/ms | 0.001 Ns/m2 | 0.001 Pas | 1e-3 kgm-1s-1",
    ),
    (MU, 47.88026, "1 lbf s/ft2 | 1 lb·s/ft² | 1 slug/ft-s"),
    (MU, 1.488164, "1 lb/ft·s | 1 lb_m/(ft s) | 3600 lbm/ft-hr"),
    (CP, 4186.8, "1 Btu/lbm-R | 1 Btu/lb F | 1 cal/g°C | 4.1868 kJ/kgK | 4.1868 KJ/KG K"),
    ("kg/m³", 16.01846, "1 lb/ft3 | 1 pound per cubic foot | 0.01601846 g/cc | 16.01846 kgm-3"),
    ("m/s", 10, "36 km/h | 36 kph | 36 KM/HR | 36 kmh-1 | 10 ms-1 | 10 m/sec | 1000 cm/s"),
    ("m/s", 0.44704, "1 mph | 1 mile per hour | 88 fpm"),
    ("Pa", 101325, "1 atm | 1.01325 bar | 760 mm Hg | 101.325 kpa | 14.69595 psia | 1013.25 hPa"),
    ("m³", 3.785412e-3, "1 gal | 3.785412 litres | 3785.412 ml | 128 fl oz | 231 cu in"),
    ("N", 4.448222, "1 lbf | 1 lb | 1 pound-force | 4448.222 mN | 4.448222 kg m/s2"),
    ("W/m²", 3.154591, "1 Btu/(h ft^2) | 3.154591 Wm^-2 | 3.154591e-4 W/cm2"),
    ("K/W", 1.895634, "1 h·°F/Btu | 1 hr-F/Btu | 1895.634 K/kW | 1.895634 KW^-1 | 1.895634 C/W"),
    ("W", 11000, "11 kw | 11 kilowatts | Q in kW = 11 | 11 kW = 11000 W | 11 kW (11000 W) | 11 kJ/s"),
    ("W", 78740, "7,874e4 W | 7,874e1 KW | 7,874x10^4W"),
    ("s", 3909, "1 h 5 min 9 s | 65min9s | 65 minutes and 9 seconds | 65.15 mins"),
    ("m", 0.0381, '1.5" | 1½ in | 1 1/2 in | 1-1/2 in. | 38.1 MM | 3 cm 8.1 mm'),
    ("m", 1.6002, "5'3\" | 5 ft 3 in | 5′ 3″"),
    (
        "1/K",
        1 / 308,
        "1/308 K | 1/(308 K) | 1/308 K^-1 | 1/308 1/K | 1/(35+273) | 1/554.4 R | \\frac{1}{308}",
    ),
    ("1/K", 0.003, "0.003 1/K | 3e-3 (1/K) | 0.003 per °C | 3 x 10^-3 1/K"),
    ("K", 313.15, "40° | 40 deg C | 40 degrees Celsius | 40oC | 40⁰C | 40℃ | 40^\\circ C | 40 c | 40 °С"),
    ("K", 313.15, "563.67 R | 104F | 313.15k | 313.15 °K | (60+20)/2 | 40 °C = 313.15 K | T∞ = 40"),
    ("K", 233.15, "-40 °F | −40"),
    ("€/yr", 5 / 31_536_000, "5 | €5/yr | 5 EUR per year | 5 €/a"),
    ("%", 0.45, "45 | 45% | 45 percent"),
    ("kWh", 18e6, "5 | 5 kwh | 5 kW-hr | 18 MJ"),
]

# A unit, an entry that must be handed back, and words that the message must hold.
HANDED_BACK = [
    ("", "41,322", "41322 or 41.322"),
    ("", "17,120 × 10^-6", "17120 or 17.120"),
    ("", "1.712x10-5", "10^-5"),
    ("", "1.712^-5", "10^-5"),
    ("", "1.712-05", "power of ten"),
    ("", "2.62^11", "10^11"),
    ("", "4.13×104", "10^4"),
    ("", "4.13x10*4", "10^4"),
    ("", "4.13x10e4", "two notations"),
    ("", "4.13e^4", "e4"),
    ("", "4.10^4", "4 × 10^4"),
    ("", "5·96", "5.96"),
    ("", "10/242*1e-6", "below the line"),
    ("", "1/2(3)", "below the line"),
    ("", "41000-42000", "range"),
    ("", "41 32", "more than one number"),
    ("", "41000, 42000", "more than one number"),
    ("", "41322 ± 5", "more than one number"),
    ("", "Re = 41000 or Re = 42000", "more than one value"),
    ("", "Re × 10^-4 = 4.13", "more than one value"),
    ("", "log Re = 4.6", "more than one value"),
    ("", "Re >= 5e5", "more than one value"),
    ("", "1,25,00", "decimal mark"),
    ("", "1.2.3", "decimal mark"),
    ("", "10₄", "decimal mark"),
    ("", "4①", "no unit"),
    ("", "(-8)^0.5", "no real root"),
    ("", "1e-999", "too large or too small"),
    ("", "99^99", "too large or too small"),
    ("", "(" * 11 + "1" + ")" * 11, "at most 10"),
    ("", "1" * (MAX_LENGTH + 1), "at most 200"),
    ("", "", "number is needed"),
    (H, "5.96 W/mK", "thermal conductivity, k"),
    (H, "5.96 W/m2K2", "W/(m²·K)"),
    ("W/m²", "5 kW/m2K", "heat transfer coefficient"),
    (NU, "1.8e-5 Pa·s", "dynamic viscosity"),
    ("m²", "314 mm", "a length"),
    ("W", "11 mw", "mW or MW"),
    ("W", "11 kW/K", "conductance"),
    ("W", "11040 W/m", "per length"),
    ("W", "Q/kW = 11", "only your result"),
    ("W", "Q_kW = 11", "after the number"),
    ("W", "3 tons", "several sizes"),
    ("N", "5 kg", "a mass"),
    ("Pa", "14.7 psig", "gauge"),
    ("K", "-300", "absolute zero"),
    ("K", "40 °C = 104", "more than one value"),
    ("s", "1:09", "1 min 9 s"),
    ("s", "1m 9s", "Give it in s"),
    ("€/yr", "5 $/yr", "€/yr"),
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['step']} {case['typed']!a}")
def test_each_specified_case(case):
    def read():
        return read_quantity(case["typed"], UNITS[case["step"]], per_length=case["step"] == "Q")

    if case["read"] == "unreadable":
        with pytest.raises(Unreadable):
            read()
    elif "only as kelvin" in case.get("why", ""):
        assert (read().bare, read().number) == (True, case["read"])
    else:
        assert read().value == pytest.approx(case["read"], rel=1e-5, abs=0)


@pytest.mark.parametrize(("unit", "value", "spellings"), SPELLINGS, ids=lambda part: ascii(part)[:30])
def test_every_spelling_of_a_value_reads_as_that_value(unit, value, spellings):
    read = {typed: read_quantity(typed, unit).value for typed in spellings.split(" | ")}
    assert read == dict.fromkeys(read, pytest.approx(value, rel=1e-5, abs=0))


@pytest.mark.parametrize(("unit", "typed", "reason"), HANDED_BACK, ids=lambda part: ascii(part)[:30])
def test_what_is_doubtful_is_handed_back_with_the_reason(unit, typed, reason):
    with pytest.raises(Unreadable) as refusal:
        read_quantity(typed, unit)
    assert reason in str(refusal.value)


@pytest.mark.parametrize(("typed", "kelvin"), [("9 °F", 5), ("5 °C", 5), ("5", 5), ("-9 R", -5)])
def test_a_temperature_difference_has_no_offset(typed, kelvin):
    assert read_quantity(typed, "K", difference=True).value == pytest.approx(kelvin)


def test_a_bare_number_is_in_the_unit_that_its_field_shows():
    assert read_quantity("10", "m", shown_in="ft").value == 3.048
    assert read_quantity("10 m", "m", shown_in="ft").value == 10
    assert read_quantity("212", "K", shown_in="°F").value == 373.15


def test_a_reading_keeps_the_number_and_unit_as_typed():
    reading = read_given("36 km/hr")
    assert (reading.value, reading.number, reading.unit, reading.bare) == (10, 36, "km/h", False)
    assert read_given("0,30 EUR/kWh").value == pytest.approx(0.3 / 3.6e6)


def test_conversion_adds_no_float_noise():
    assert read_quantity("1.1 kW", "W").value == 1100
    assert read_quantity("17.12 mm2/s", NU).value == 1.712e-5


@pytest.mark.parametrize(
    ("typed", "unit", "echo"),
    [
        ("11,04kw", "W", "11.04 kW = 11\u202f040 W"),
        ("1.712e-5", NU, "1.712 × 10⁻⁵ m²/s"),
        ("104F", "K", "104 °F = 40 °C"),
        ("313", "K", "313 °C, or 313 K if only that fits"),
    ],
)
def test_the_echo_says_how_the_entry_was_read(typed, unit, echo):
    assert read_quantity(typed, unit).echo == echo


def test_only_spaces_and_invisible_characters_are_blank():
    assert is_blank("") and is_blank(" \u200b\u00a0\t\ufeff")
    assert not is_blank("0")


def test_metric_entries_load_neither_pint_nor_sympy():
    script = (
        "import sys, tutor.reading as r; r.read_given('36 km/h'); print({'pint', 'sympy'} & {*sys.modules})"
    )
    run = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, cwd=Path(__file__).parents[2]
    )
    assert run.stdout.strip() == "set()"


REGIMES, MODES = ("laminar", "turbulent"), ("forced", "mixed", "free")
CORRELATIONS = {
    "churchill_chu": "Churchill–Chu",
    "churchill_chu_laminar": "Laminar form",
    "zukauskas": "Žukauskas",
}


@pytest.mark.parametrize(
    ("typed", "options", "key"),
    [
        (" Turbulent flow. ", REGIMES, "turbulent"),
        ("regime = LAMINAR", REGIMES, "laminar"),
        ("turbulant", REGIMES, "turbulent"),
        ("lam", REGIMES, "laminar"),
        ("natural convection", MODES, "free"),
        ("Churchill and Chu", CORRELATIONS, "churchill_chu"),
        ("laminar Churchill-Chu", CORRELATIONS, "churchill_chu_laminar"),
        ("Zhukauskas", CORRELATIONS, "zukauskas"),
    ],
)
def test_a_choice_is_read_forgivingly(typed, options, key):
    assert read_choice(typed, options) == key


@pytest.mark.parametrize(
    "typed", ["not laminar", "nonlaminar", "laminar or turbulent", "transitional", "1", "?"]
)
def test_a_choice_is_never_guessed(typed):
    with pytest.raises(Unreadable, match="laminar, turbulent"):
        read_choice(typed, REGIMES)


def test_a_beginning_that_two_choices_share_names_both():
    with pytest.raises(Unreadable, match="churchill_chu or churchill_chu_laminar"):
        read_choice("churchill", CORRELATIONS)
