import math
from xml.etree import ElementTree

import numpy as np
import pytest
import sympy

from tutor.formulas import (
    FormulaError,
    check_dimensions,
    compile_formula,
    equivalent,
    evaluate,
    parse_formula,
    symbol_mathml,
    to_mathml,
)

UNITS = {
    "Nu": "",
    "Re": "",
    "Pr": "",
    "Gr": "",
    "Ra": "",
    "k": "W/(m·K)",
    "h": "W/(m²·K)",
    "L": "m",
    "A": "m²",
}
UNITS |= {"nu": "m²/s", "V": "m/s", "g": "m/s²", "beta": "1/K", "T_s": "K", "T_inf": "K", "Q": "W", "dT": "K"}
UNITS |= {"rho": "kg/m³", "cp": "J/(kg·K)", "price": "€/kWh", "hours": "h/yr"}


def parse(text, **options):
    return parse_formula(text, UNITS, **options)


def linear(mathml):
    """The typeset formula on one line, with fractions and scripts in braces."""

    def flatten(node):
        parts = [flatten(child) for child in node]
        forms = {
            "mfrac": "{{{}}}/{{{}}}",
            "msup": "{}^{{{}}}",
            "msub": "{}_{}",
            "msqrt": "√{{{}}}",
            "mspace": " ",
        }
        return forms[node.tag].format(*parts) if node.tag in forms else (node.text or "") + "".join(parts)

    return flatten(ElementTree.fromstring(mathml))


@pytest.mark.parametrize(
    ("key", "forms"),
    [
        (
            "Nu*k/L",
            ["Nu k/L", "Nuk/L", "h = \\frac{Nu\\,k}{L}", "(k/L)Nu", "k·Nu·L⁻¹", "Nu_L × K / l", "Nu/(L/k)"],
        ),
        ("1/(h*A)", ["1/hA", "(hA)^-1", "1/h/A", "$\\frac{1}{h \\cdot A}$"]),
        ("rho*V**2/2", ["1/2 rho V^2", "½ρV²", "0,5 \\rho V^{2}", "V*V*rho/2"]),
        (
            "g*beta*(T_s-T_inf)*L^3/nu^2",
            ["gβ(Ts−T∞)L³/ν²", "g\\beta\\left(T_{s}-T_\\infty\\right)L^3/\\nu^2"],
        ),
        ("h*A*abs(T_s-T_inf)", ["hA|T_inf - T_s|", "h A sqrt((T_s - T_{\\text{inf}})^2)"]),
        ("Q/dT", ["Q/ΔT", "Q/\\Delta T", "Q/Delta_T"]),
        ("5e5*nu/V", ["5×10⁵ ν/V", "nu/V/2*10^-6"]),
        ("ln(Re/Pr)", ["ln Re - ln Pr", "-log(Pr/Re)", "log_{10}(Re/Pr) ln(10)"]),
        ("exp(-Re)", ["e^-Re", "1/e^(Re)"]),
        ("0.664*Re^(1/2)*Pr^(1/3)", ["0.664√Re \\sqrt[3]{Pr}", "0.332 (64 Re^3 Pr^2)^(1/6)"]),
        ("L^2", ["(L+V)^2 - V^2 - 2LV"]),
    ],
)
def test_any_form_of_a_formula_is_equivalent(key, forms):
    assert [form for form in forms if not equivalent(parse(key), parse(form))] == []


@pytest.mark.parametrize(
    ("key", "other"),
    [
        ("Nu k/L", "nu k/L"),
        ("Nu k/L", "Nu L/k"),
        ("Nu k/L", "1.01 Nu k/L"),
        ("T_s - T_inf", "T_inf - T_s"),
        ("Re^(1/3)", "Re^0.3"),
        ("2 + 0.4 Re^0.5", "0.4 Re^0.5"),
        ("Re^0.5 (1 + Re/282000)", "Re^0.5"),
        ("Re", "Re + 0 ln(-Re)"),
    ],
)
def test_a_different_formula_is_not_equivalent(key, other):
    assert not equivalent(parse(key), parse(other))


def test_definitions_and_ranges_widen_what_is_equivalent():
    assert not equivalent(parse("Ra^0.25"), parse("(Gr Pr)^0.25"))
    assert equivalent(parse("Ra^0.25"), parse("(Gr Pr)^0.25"), definitions={"Ra": parse("Gr Pr")})
    hot_surface = {"T_s": (330, 400), "T_inf": (280, 300)}
    assert not equivalent(parse("|T_s - T_inf|"), parse("T_s - T_inf"))
    assert equivalent(parse("|T_s - T_inf|"), parse("T_s - T_inf"), ranges=hot_surface)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("Nu*kk_x", "not a symbol"),
        ("prise*Q", "Did you mean price"),
        ("v L", "V or nu"),
        ("L2", "Put ^ or *"),
        ("Q/A(T_s-T_inf)", "below the line"),
        ("Ra^1/4", "^(1/4)"),
        ("(Nu k", "closing )"),
        ("Nu k/", "ends too soon"),
        ("", "formula is needed"),
        ("Nu/(2-2)", "divides by zero"),
        ("9^9^9", "exponent"),
        ("(99^40)^40", "too large"),
        ("sqrt(-1)", "no real value"),
        ("(" * 13 + "L" + ")" * 13, "nested at most 12"),
        ("L" + "^L" * 13, "nested at most 12"),
        ("L+" * 200 + "L", "at most 400"),
        ("__import__('os')", "no meaning"),
        ("L.func", "no meaning"),
        ("h L = Nu k", "equals sign"),
    ],
)
def test_a_bad_formula_is_refused_with_the_reason(text, reason):
    with pytest.raises(FormulaError) as refusal:
        parse(text)
    assert reason in str(refusal.value)


def test_only_the_quantity_asked_for_may_stand_before_the_equals_sign():
    assert equivalent(parse("ν = V L/Re", label="nu"), parse("V L/Re"))
    with pytest.raises(FormulaError, match="expression for h"):
        parse("Nu = h L/k", label="h")


def test_formulas_evaluate_on_floats_and_arrays_and_in_sympy():
    formula = parse("0.664 Re^(1/2) Pr^(1/3)")
    expected = 0.664 * math.sqrt(41322) * 2870 ** (1 / 3)
    assert evaluate(formula, {"Re": 41322, "Pr": 2870}) == pytest.approx(expected)
    assert float(
        formula.subs({s: {"Re": 41322, "Pr": 2870}[s.name] for s in formula.free_symbols})
    ) == pytest.approx(expected)
    on_arrays = compile_formula(formula)({"Re": np.array([41322, -1]), "Pr": 2870})
    assert on_arrays == pytest.approx([expected, math.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("Nu k/L", "Btu/(h·ft²·°F)"),
        ("k (g beta dT/nu^2)^(1/3)", "W/(m²·K)"),
        ("(g L)^0.5", "m/s"),
        ("Q price hours", "€/yr"),
        ("max(0, T_s - T_inf)", "K"),
    ],
)
def test_sound_dimensions_pass(text, unit):
    assert check_dimensions(parse(text), UNITS, unit).powers


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("Nu k", "gives a quantity in W/(m·K), but a quantity in W/(m²·K) is needed"),
        ("h - k", "h is a quantity in W/(m²·K) and k is a quantity in W/(m·K)"),
        ("h ln(L)", "ln needs a pure number, but L is a quantity in m"),
        ("h*2^L", "exponent must be a pure number"),
        ("h L^Pr", "exponent must be a fixed number"),
    ],
)
def test_unsound_dimensions_are_explained(text, reason):
    with pytest.raises(FormulaError) as refusal:
        check_dimensions(parse(text), UNITS, "W/(m²·K)")
    assert reason in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("k*Nu/L", "{k Nu}/{L}"),
        (
            "0.68+0.67 Ra^(1/4)/(1+(0.492/Pr)^(9/16))^(4/9)",
            "0.68+{0.67 Ra^{1/4}}/{[1+(0.492/Pr)^{9/16}]^{4/9}}",
        ),
        ("T_s-(T_inf-dT)", "T_s−(T_∞−ΔT)"),
        ("-(L+2)*3", "−(L+2)×3"),
        ("rho L/h*ln(Re)", "{ρ L}/{h} ln(Re)"),
        ("(-L)^2", "(−L)^{2}"),
        ("(L^2)^3", "(L^{2})^{3}"),
        ("L/(V/nu)", "{L}/{{V}/{ν}}"),
        ("1.5e-7 sqrt(rho cp)", "1.5×10^{−7} √{ρ c_p}"),
    ],
)
def test_a_formula_is_typeset_as_it_was_typed(text, shown):
    assert linear(to_mathml(parse(text))) == shown


def test_an_expression_that_sympy_sorted_is_typeset_in_textbook_order():
    g, beta, length, nu, surface, ambient, re, pr = sympy.symbols(
        "g beta L_c nu T_s T_inf Re Pr", positive=True
    )
    grashof = length**3 * abs(surface - ambient) * beta * g / nu**2
    assert (
        linear(to_mathml(grashof, lhs="Gr")).replace("|T_∞−T_s|", "|T_s−T_∞|")
        == "Gr={g β |T_s−T_∞| L_c^{3}}/{ν^{2}}"
    )
    assert (
        linear(to_mathml(pr ** sympy.Rational(1, 3) * (0.037 * re**0.8 - 871)))
        == "(0.037 Re^{0.8}−871) Pr^{1/3}"
    )
    cases = sympy.Piecewise((re, re < 40), (pr, True))
    assert linear(to_mathml(cases)) == "{Reif\u00a0Re<40Protherwise"


def test_numbers_in_the_place_of_symbols_get_the_brackets_and_signs_that_they_need():
    values = {"V": 2, "L": -5, "nu": 1.65e-5}
    assert linear(to_mathml(parse("V L/nu^2"), values=values)) == "{2×(−5)}/{(1.65×10^{−5})^{2}}"


def test_markup_in_a_name_or_a_value_stays_text():
    assert linear(symbol_mathml("<b>_&")) == "<b>_&"
    assert "<script" not in to_mathml(parse("L"), values={"L": "<script>"})
