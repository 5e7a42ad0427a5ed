"""Typesets SymPy expressions as MathML Core, with symbols or with numbers in their place."""

from collections.abc import Mapping
from enum import IntEnum
from html import escape
from typing import NamedTuple

import sympy

from tutor.formulas.ordering import factors, is_negative, terms
from tutor.symbols import symbol_fragment
from tutor.units import number_parts

Values = Mapping[str, float | str]

_RELATIONS = {"==": "=", "!=": "≠", "<": "&lt;", "<=": "≤", ">": "&gt;", ">=": "≥"}
_FUNCTION_NAMES = {"log": "<mi>ln</mi>", "log10": "<msub><mi>log</mi><mn>10</mn></msub>"}
_CONSTANTS = {sympy.pi: "π", sympy.E: "e", sympy.oo: "∞"}
_TIMES, _MINUS, _GAP = "<mo>×</mo>", "<mo>−</mo>", '<mspace width="0.17em"></mspace>'


class _Binding(IntEnum):
    SUM = 0
    PRODUCT = 1
    POWER = 2
    ATOM = 3


class _Piece(NamedTuple):
    """One MathML element, and how tightly it holds together beside an operator."""

    markup: str
    binding: _Binding = _Binding.ATOM
    starts_with_digit: bool = False


def to_mathml(
    expression: sympy.Basic, *, values: Values | None = None, lhs: str = "", block: bool = False
) -> str:
    left = f"{symbol_fragment(lhs)}<mo>=</mo>" if lhs else ""
    display = ' display="block"' if block else ""
    return f"<math{display}>{left}{mathml_fragment(expression, values=values)}</math>"


def mathml_fragment(expression: sympy.Basic, *, values: Values | None = None) -> str:
    return (
        _Printer(values or {})
        .print(sympy.Float(expression) if isinstance(expression, float) else expression)
        .markup
    )


def number_fragment(value: float, unit: str = "", digits: int = 4) -> str:
    number = _number(value, digits).markup
    return _row(number, _GAP, f"<mtext>{escape(unit)}</mtext>") if unit else number


def _row(*parts: str) -> str:
    return parts[0] if len(parts) == 1 else f"<mrow>{''.join(parts)}</mrow>"


def _fenced(markup: str, left: str = "(", right: str = ")") -> str:
    return _row(f"<mo>{left}</mo>", markup, f"<mo>{right}</mo>")


def _held(piece: _Piece, binding: _Binding) -> _Piece:
    if piece.binding >= binding:
        return piece
    return _Piece(_fenced(piece.markup, *("[]" if "<mo>(</mo>" in piece.markup else "()")))


def _number(value: float, digits: int) -> _Piece:
    mantissa, power = number_parts(abs(value), digits)
    piece = _Piece(f"<mn>{mantissa}</mn>", starts_with_digit=True)
    if power:
        tens = f"<msup><mn>10</mn>{_number(power, 3).markup}</msup>"
        piece = _Piece(_row(piece.markup, _TIMES, tens), _Binding.PRODUCT, starts_with_digit=True)
    return _negated(piece) if value < 0 else piece


def _negated(piece: _Piece) -> _Piece:
    return _Piece(_row(_MINUS, _held(piece, _Binding.PRODUCT).markup), _Binding.SUM)


class _Printer:
    def __init__(self, values: Values) -> None:
        self.values = values

    def print(self, node: sympy.Basic) -> _Piece:
        if isinstance(node, sympy.UnevaluatedExpr):
            return self.print(node.args[0])
        if node.is_Symbol:
            return self.symbol(node.name)
        if node in _CONSTANTS:
            return _Piece(f"<mi>{_CONSTANTS[node]}</mi>")
        if node.is_Integer or node.is_Float:
            return _number(float(node), 10)
        if node.is_Add:
            return self.sum(node)
        if node.is_Mul or node.is_Rational or _is_reciprocal(node):
            return _negated(self.magnitude(node)) if is_negative(node) else self.magnitude(node)
        if node.is_Pow:
            return self.power(node.base, node.exp)
        if isinstance(node, sympy.Piecewise):
            return self.cases(node)
        if node.is_Relational:
            return self.joined(node.args, f"<mo>{_RELATIONS[node.rel_op]}</mo>")
        if isinstance(node, sympy.And | sympy.Or):
            return self.joined(node.args, f"<mtext>\u00a0{type(node).__name__.lower()}\u00a0</mtext>")
        return self.function(node)

    def symbol(self, name: str) -> _Piece:
        value = self.values.get(name)
        if value is None:
            return _Piece(symbol_fragment(name))
        if isinstance(value, str):
            is_plain = value.replace(".", "").isdigit()
            return _Piece(f"<mn>{escape(value)}</mn>", _Binding.ATOM if is_plain else _Binding.SUM, True)
        # A temperature in kelvin needs its fifth digit, as in 333.15.
        return _number(value, 5 if name.startswith("T_") else 4)

    def joined(self, nodes: tuple[sympy.Basic, ...], separator: str) -> _Piece:
        return _Piece(
            f"<mrow>{separator.join(self.print(node).markup for node in nodes)}</mrow>", _Binding.SUM
        )

    def sum(self, node: sympy.Expr) -> _Piece:
        first, *others = terms(node)
        parts = [self.print(first).markup]
        for term in others:
            piece = self.magnitude(term) if is_negative(term) else self.print(term)
            parts += [_MINUS if is_negative(term) else "<mo>+</mo>", _held(piece, _Binding.PRODUCT).markup]
        return _Piece(_row(*parts), _Binding.SUM)

    def magnitude(self, node: sympy.Expr, *, inline: bool = False) -> _Piece:
        """A product without its sign, as one fraction where it has divisors."""
        above: list[_Piece] = []
        below: list[_Piece] = []
        *leading, last = factors(node)
        if isinstance(last, sympy.log) and any(map(_is_reciprocal, leading)) and not inline:
            return self.side_by_side([self.magnitude(sympy.Mul(*leading, evaluate=False)), self.print(last)])
        for factor in (*leading, last):
            if factor.is_Rational:
                above += [_number(abs(factor.p), 10)] if abs(factor.p) != 1 else []
                below += [_number(factor.q, 10)] if factor.q != 1 else []
            elif factor.is_Float:
                above.append(self.print(abs(factor)))
            elif _is_reciprocal(factor):
                below.append(
                    self.print(factor.base) if factor.exp == -1 else self.power(factor.base, -factor.exp)
                )
            else:
                above.append(self.print(factor))
        top, bottom = self.side_by_side(above), self.side_by_side(below)
        if not below:
            return top
        if inline:
            parts = _held(top, _Binding.PRODUCT).markup, "<mi>/</mi>", _held(bottom, _Binding.POWER).markup
            return _Piece(_row(*parts), _Binding.PRODUCT)
        return _Piece(f"<mfrac>{top.markup}{bottom.markup}</mfrac>", _Binding.PRODUCT, top.starts_with_digit)

    def side_by_side(self, pieces: list[_Piece]) -> _Piece:
        if len(pieces) < 2:
            return pieces[0] if pieces else _number(1, 1)
        first, *others = (_held(piece, _Binding.PRODUCT) for piece in pieces)
        parts = [first.markup]
        for piece in others:
            parts += [_TIMES if piece.starts_with_digit or self.values else _GAP, piece.markup]
        return _Piece(_row(*parts), _Binding.PRODUCT, first.starts_with_digit)

    def power(self, base: sympy.Expr, exponent: sympy.Expr) -> _Piece:
        parts = factors(base)
        is_ratio = len(parts) == 2 and parts[0].is_Atom and _is_reciprocal(parts[1]) and parts[1].base.is_Atom
        piece = self.magnitude(base, inline=True) if is_ratio and not is_negative(base) else self.print(base)
        if exponent is sympy.S.Half and not base.is_Symbol:
            return _Piece(f"<msqrt>{piece.markup}</msqrt>", _Binding.POWER)
        if exponent.is_Mul or exponent.is_Rational:
            raised = self.magnitude(exponent, inline=True)
            raised = _negated(raised) if is_negative(exponent) else raised
        else:
            raised = self.print(exponent)
        piece = _held(piece, _Binding.ATOM)
        return _Piece(f"<msup>{piece.markup}{raised.markup}</msup>", _Binding.POWER, piece.starts_with_digit)

    def cases(self, node: sympy.Piecewise) -> _Piece:
        rows = []
        for value, condition in (case.args for case in node.args):
            when = "<mtext>otherwise</mtext>"
            if condition is not sympy.true:
                when = "<mtext>if\u00a0</mtext>" + self.print(condition).markup
            rows.append(f"<mtr><mtd>{self.print(value).markup}</mtd><mtd>{when}</mtd></mtr>")
        return _Piece(_row("<mo>{</mo>", f"<mtable>{''.join(rows)}</mtable>"), _Binding.PRODUCT)

    def function(self, node: sympy.Basic) -> _Piece:
        if not node.args:
            return _Piece(f"<mtext>{escape(str(node))}</mtext>")
        arguments = self.joined(node.args, "<mo>,</mo>").markup
        if isinstance(node, sympy.Abs):
            return _Piece(_fenced(arguments, "|", "|"))
        kind = type(node).__name__
        name = _FUNCTION_NAMES.get(kind, f"<mi>{escape(kind.lower())}</mi>")
        return _Piece(_row(name, _fenced(arguments)), _Binding.POWER)


def _is_reciprocal(node: sympy.Basic) -> bool:
    return bool(node.is_Pow and node.exp.is_Number and node.exp < 0)
