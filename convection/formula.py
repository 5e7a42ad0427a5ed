"""Formulas: SymPy expressions that stay as they were written, and compile on first use.

SymPy's own operators would turn (Re/282000)^(5/8) into a product of surds that no student would recognise.
These build the unevaluated tree. They are cached, so writing a formula again gives the one already compiled.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache, cached_property, lru_cache

import sympy

from convection.compiler import (
    CACHED_FORMULAS,
    FLOATS,
    LOOK_UP,
    Arithmetic,
    Function,
    Values,
    compile_expression,
)


class Formula:
    def __init__(self, expr: sympy.Basic) -> None:
        self.expr = expr
        self._compiled: dict[Arithmetic, Function] = {}

    def __repr__(self) -> str:
        return f"Formula({sympy.sstr(self.expr, order='none')})"

    def compiled(self, arithmetic: Arithmetic) -> Function:
        if arithmetic not in self._compiled:
            self._compiled[arithmetic] = compile_expression(self.expr, arithmetic)
        return self._compiled[arithmetic]

    @cached_property
    def of(self) -> Function:
        """The formula as a function of floats."""
        return self.compiled(FLOATS)

    @cached_property
    def names(self) -> frozenset[str]:
        return frozenset(symbol.name for symbol in self.expr.free_symbols)

    @cached_property
    def column(self) -> str:
        """The column of the property table that the formula reads, if any."""
        kinds = (type(node).__name__ for node in self.nodes())
        return next((kind.removeprefix(LOOK_UP) for kind in kinds if kind.startswith(LOOK_UP)), "")

    def nodes(self) -> Iterator[sympy.Basic]:
        return sympy.preorder_traversal(self.expr)

    def replace(self, old: Formula, new: Formula | float) -> Formula:
        """This formula with `new` wherever it has `old`; itself if it has none."""
        return _replace(self, old, new)

    def rewrite(self, rule: Callable[[sympy.Basic], sympy.Basic | None]) -> Formula:
        """This formula with each node for which `rule` gives an expression replaced by it."""
        expr = _rewrite(self.expr, rule)
        return self if expr is self.expr else Formula(expr)

    def branch(self, values: Values) -> Formula:
        """This formula with each choice between pieces made as it is for `values`."""

        def choose(node: sympy.Basic) -> sympy.Basic | None:
            if not node.is_Piecewise:
                return None
            held = (value for value, condition in node.args if Formula(condition).of(values))
            return _rewrite(next(held, node.args[-1].expr), choose)

        return self.rewrite(choose)

    def __add__(self, other: Formula | float) -> Formula:
        return _join(sympy.Add, self, other)

    def __radd__(self, other: float) -> Formula:
        return _join(sympy.Add, other, self)

    def __sub__(self, other: Formula | float) -> Formula:
        return self + -other

    def __rsub__(self, other: float) -> Formula:
        return other + -self

    def __neg__(self) -> Formula:
        return -1 * self

    def __mul__(self, other: Formula | float) -> Formula:
        return _join(sympy.Mul, self, other)

    def __rmul__(self, other: float) -> Formula:
        return _join(sympy.Mul, other, self)

    def __truediv__(self, other: Formula | float) -> Formula:
        return self * _apply(sympy.Pow, other, -1)

    def __rtruediv__(self, other: float) -> Formula:
        return self**-1 if other == 1 else other * self**-1

    def __pow__(self, other: Formula | float) -> Formula:
        return _apply(sympy.Pow, self, other)

    def __abs__(self) -> Formula:
        return _apply(sympy.Abs, self)

    def __lt__(self, other: float) -> Formula:
        return _apply(sympy.StrictLessThan, self, other)

    def __le__(self, other: float) -> Formula:
        return _apply(sympy.LessThan, self, other)

    def __ge__(self, other: float) -> Formula:
        return _apply(sympy.GreaterThan, self, other)


def _expression(value: Formula | float) -> sympy.Basic:
    if isinstance(value, Formula):
        return value.expr
    return sympy.Integer(int(value)) if value == int(value) else sympy.Float(value)


@lru_cache(CACHED_FORMULAS)
def _apply(operation: type, *operands: Formula | float) -> Formula:
    return Formula(operation(*map(_expression, operands), evaluate=False))


@lru_cache(CACHED_FORMULAS)
def _join(operation: type, left: Formula | float, right: Formula | float) -> Formula:
    first = _expression(left)
    terms = first.args if isinstance(first, operation) else (first,)  # type: ignore[attr-defined]
    return Formula(operation(*terms, _expression(right), evaluate=False))


@lru_cache(CACHED_FORMULAS)
def _replace(formula: Formula, old: Formula, new: Formula | float) -> Formula:
    def rule(node: sympy.Basic) -> sympy.Basic | None:
        same = node.name == old.expr.name if node.is_Symbol and old.expr.is_Symbol else node == old.expr
        return _expression(new) if same else None

    return formula.rewrite(rule)


def _rewrite(expr: sympy.Basic, rule: Callable[[sympy.Basic], sympy.Basic | None]) -> sympy.Basic:
    replacement = rule(expr)
    if replacement is not None:
        return replacement
    parts = [_rewrite(part, rule) for part in expr.args]
    if all(new is old for new, old in zip(parts, expr.args, strict=True)):
        return expr
    return expr.func(*parts) if isinstance(expr, sympy.Tuple) else expr.func(*parts, evaluate=False)


@lru_cache(CACHED_FORMULAS)
def symbol(name: str) -> Formula:
    return Formula(sympy.Symbol(name, positive=True))


def symbols(names: str) -> list[Formula]:
    return [symbol(name) for name in names.split()]


@lru_cache(CACHED_FORMULAS)
def constant(value: float) -> Formula:
    return Formula(_expression(value))


@cache
def fraction(numerator: int, denominator: int) -> Formula:
    return Formula(sympy.Rational(numerator, denominator))


def ln(argument: Formula) -> Formula:
    return _apply(sympy.log, argument)


@cache
def look_up(column: str, temperature: Formula) -> Formula:
    return Formula(sympy.Function(LOOK_UP + column)(temperature.expr))


@lru_cache(CACHED_FORMULAS)
def cases(*pieces: tuple[Formula | float, Formula]) -> Formula:
    """The value of the first (value, condition) whose condition holds, and NaN if none does."""
    return Formula(sympy.Piecewise(*((_expression(v), test.expr) for v, test in pieces), evaluate=False))


def switch(value: Formula, limit: float, below: Formula | float, beyond: Formula | float) -> Formula:
    return cases((below, value < limit), (beyond, value >= limit))


PI = Formula(sympy.pi)
