"""Formulas that authors and students write: read within bounds, checked, compared and typeset."""

from tutor.formulas.dimensions import check_dimensions
from tutor.formulas.mathml import mathml_fragment, number_fragment, to_mathml
from tutor.formulas.numeric import compile_formula, equivalent, evaluate
from tutor.formulas.parser import MAX_LENGTH, parse_formula
from tutor.formulas.tokens import FormulaError
from tutor.symbols import symbol_fragment, symbol_mathml, symbol_text

__all__ = [
    "MAX_LENGTH",
    "FormulaError",
    "check_dimensions",
    "compile_formula",
    "equivalent",
    "evaluate",
    "mathml_fragment",
    "number_fragment",
    "parse_formula",
    "symbol_fragment",
    "symbol_mathml",
    "symbol_text",
    "to_mathml",
]
