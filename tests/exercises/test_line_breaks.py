"""A formula that is broken for a narrow page says the same as the whole one."""

import re
from xml.etree.ElementTree import fromstring

import pytest
import sympy

from convection.correlations import CORRELATIONS
from exercises.presentation.line_breaks import breakable
from tutor.formulas import evaluate, mathml_fragment, parse_formula

VALUES = {"Re": 12340.0, "Ra": 5.678e7, "Gr": 8.1e7, "Pr": 0.7123, "Pr_s": 0.6987, "mu": 1.8e-5, "mu_s": 2e-5}
OWN = [
    "Re / (Ra * Gr * Pr * Pr_s * mu * mu_s) * Pr",
    "(Re + Ra - Gr + Pr + Pr_s) / (Pr + Ra + Gr + Re + mu) * log(Re)",
    "Pr - (Re - Ra - Gr - Pr_s - mu) / Ra",
    "sqrt(Re + Ra + Gr + Pr + mu) * Pr_s",
    "abs(Re - Ra - Gr - Pr - mu) * Pr",
]
_SIGNS = str.maketrans({"×": "*", "−": "-", "[": "(", "]": ")", "\u202f": ""})


def as_python(node):
    parts = [as_python(child) for child in node]
    forms = {"mfrac": "(({})/({}))", "msup": "{}**({})", "msqrt": "({})**0.5"}
    return forms[node.tag].format(*parts) if node.tag in forms else (node.text or "") + "".join(parts)


def read(pieces):
    """The number that a reader would work out from the pieces, side by side."""
    text = re.sub(r"\|(.*?)\|", r"abs(\1)", as_python(pieces).translate(_SIGNS))
    return float(sympy.sympify(text.lstrip("=")))


def test_the_pieces_of_a_long_formula_work_out_to_its_value():
    built_in = [formula for each in CORRELATIONS.values() for _, formula in each.pieces()]
    own, broken = [parse_formula(text, list(VALUES)) for text in OWN], 0
    for formula in [each for each in built_in if not each.has(sympy.Piecewise)] + own:
        shown = fromstring(f"<p>{breakable('<mo>=</mo>' + mathml_fragment(formula, values=VALUES))}</p>")
        if (pieces := shown.find(".//*[@class='pieces']")) is not None:
            broken += 1
            assert len(pieces) > 1
            assert read(pieces) == pytest.approx(evaluate(formula, VALUES), rel=1e-9), formula
    assert broken >= len(OWN) + 5
