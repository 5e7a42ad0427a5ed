"""Checks that a formula's dimensions agree, and finds the dimension of its result."""

import math
from collections.abc import Mapping
from fractions import Fraction

import sympy

from tutor.formulas.numeric import evaluate
from tutor.formulas.tokens import FormulaError
from tutor.symbols import symbol_text
from tutor.units import PURE, Dimension, dimension_of


def check_dimensions(formula: sympy.Expr, units: Mapping[str, str], expected: str | None = None) -> Dimension:
    found = _dimension(formula, units)
    if expected is not None and found != dimension_of(expected):
        wanted = dimension_of(expected)
        raise FormulaError(
            f"The dimensions don't agree: the formula gives {_describe(found)}, "
            f"but {_describe(wanted)} is needed."
        )
    return found


def _dimension(node: sympy.Expr, units: Mapping[str, str]) -> Dimension:
    if node.is_Symbol:
        if node.name not in units:
            raise FormulaError(f"The unit of {node.name} is not known.")
        return dimension_of(units[node.name])
    if node.is_Atom:
        return PURE
    if node.is_Pow:
        return _power(node, units)
    parts = [_dimension(argument, units) for argument in node.args]
    if node.is_Mul:
        return math.prod(parts, start=PURE)
    if node.is_Add or isinstance(node, sympy.Abs | sympy.Min | sympy.Max):
        terms = [(term, part) for term, part in zip(node.args, parts, strict=True) if term != 0] or [
            (node, PURE)
        ]
        for term, part in terms[1:]:
            if part != terms[0][1]:
                raise FormulaError(
                    f"The dimensions don't agree: {_name(terms[0][0])} is {_describe(terms[0][1])} and "
                    f"{_name(term)} is {_describe(part)}, so they can't be added or compared."
                )
        return terms[0][1]
    if parts[0] != PURE:
        function = "ln" if isinstance(node, sympy.log) else type(node).__name__
        raise FormulaError(
            f"{function} needs a pure number, but {_name(node.args[0])} is {_describe(parts[0])}."
        )
    return PURE


def _power(node: sympy.Pow, units: Mapping[str, str]) -> Dimension:
    base, exponent = _dimension(node.base, units), _dimension(node.exp, units)
    if exponent != PURE:
        raise FormulaError(
            f"An exponent must be a pure number, but {_name(node.exp)} is {_describe(exponent)}."
        )
    if base == PURE:
        return PURE
    if node.exp.free_symbols:
        raise FormulaError(
            f"{_name(node.base)} is {_describe(base)}, so its exponent must be a fixed number."
        )
    return base ** Fraction(evaluate(node.exp, {})).limit_denominator(1000)


def _describe(dimension: Dimension) -> str:
    return "a pure number" if dimension == PURE else f"a quantity in {dimension}"


def _name(node: sympy.Expr) -> str:
    names = sorted(symbol_text(symbol.name) for symbol in node.free_symbols)
    if not names:
        return f"{abs(evaluate(node, {})):g}"
    is_alone = node.is_Symbol or (node.is_Mul and node.args[0] == -1 and node.args[-1].is_Symbol)
    return names[0] if is_alone and len(names) == 1 else f"the term in {', '.join(names)}"
