"""Turns a SymPy expression into a plain function of named values.

The function is a tree of closures. Unlike `lambdify`, that generates no source text, so an author's formula
is never run as code, and it takes microseconds to build.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache, reduce
from operator import itemgetter
from typing import Any

import sympy

Number = Any  # a float, or a NumPy array of floats
Values = Mapping[str, Number]
Function = Callable[[Values], Number]

CACHED_FORMULAS = 8192
READER = "table reader"  # where the values keep the function that reads the property table
LOOK_UP = "table_"  # table_nu(T) reads the column nu at T
# 5 × 1 / 1e-5 falls just short of 5e5 in binary, and must still count as having reached it.
JUST_UNDER = 1 - 1e-12
ELEMENTARY = ("log", "exp", "sin", "cos", "tan", "tanh", "floor")


@dataclass(frozen=True, eq=False)
class Arithmetic:
    """The operations that differ between floats and arrays."""

    power: Callable[[Number, Number], Number]
    where: Callable[[Any, Number, Number], Number]
    everywhere: Callable[[Any], Any]
    functions: Mapping[str, Callable[..., Number]]


FLOATS = Arithmetic(
    power=math.pow,
    where=lambda condition, yes, no: yes if condition else no,
    everywhere=bool,
    functions={"Abs": abs, "Min": min, "Max": max, **{name: getattr(math, name) for name in ELEMENTARY}},
)


@lru_cache(CACHED_FORMULAS)
def compile_expression(expr: sympy.Basic, arithmetic: Arithmetic) -> Function:
    """With floats, the function raises ArithmeticError or ValueError where the expression is undefined."""
    if expr.is_Symbol:
        return itemgetter(expr.name)
    if expr is sympy.true:
        return lambda values: True
    if expr.is_Atom:
        number = float(expr) if expr.is_extended_real else math.nan
        return lambda values: number
    if expr.is_Piecewise:
        return _piecewise(expr, arithmetic)
    if expr.is_Mul:
        return _product(expr, arithmetic)
    return _operation(expr, [compile_expression(part, arithmetic) for part in expr.args], arithmetic)


def _product(expr: sympy.Mul, arithmetic: Arithmetic) -> Function:
    numbers = [float(part) for part in expr.args if part.is_Number and part.is_finite]
    coefficient = math.prod(numbers)
    factors = [
        compile_expression(part, arithmetic) for part in expr.args if not (part.is_Number and part.is_finite)
    ]

    def multiply(values: Values) -> Number:
        result = coefficient
        for factor in factors:
            result = result * factor(values)
        return result

    return multiply


def _operation(expr: sympy.Basic, parts: list[Function], arithmetic: Arithmetic) -> Function:
    if expr.is_Add:
        return reduce(lambda a, b: lambda values: a(values) + b(values), parts)
    first, last = parts[0], parts[-1]
    if expr.is_Pow:
        power = arithmetic.power
        if expr.exp.is_Number:
            exponent = last({})
            return lambda values: power(first(values), exponent)
        return lambda values: power(first(values), last(values))
    if isinstance(expr, sympy.StrictLessThan):
        return lambda values: first(values) < last(values) * JUST_UNDER
    if isinstance(expr, sympy.GreaterThan):
        return lambda values: first(values) >= last(values) * JUST_UNDER
    if isinstance(expr, sympy.LessThan):
        return lambda values: first(values) * JUST_UNDER <= last(values)
    name = type(expr).__name__
    if name.startswith(LOOK_UP):
        column = name.removeprefix(LOOK_UP)
        return lambda values: values[READER](column, first(values))
    if name not in arithmetic.functions:
        raise NotImplementedError(f"the function {name} cannot be used in a plan")
    function = arithmetic.functions[name]
    if len(parts) == 1:
        return lambda values: function(first(values))
    if name == "log":
        return lambda values: function(first(values)) / function(last(values))
    return lambda values: reduce(function, [part(values) for part in parts])


def _piecewise(expr: sympy.Basic, arithmetic: Arithmetic) -> Function:
    pieces = [tuple(compile_expression(part, arithmetic) for part in piece.args) for piece in expr.args]

    def first_that_holds(values: Values) -> Number:
        for value, condition in pieces:
            if condition(values):
                return value(values)
        return math.nan

    def select(values: Values) -> Number:
        result = math.nan
        for value, condition in reversed(pieces):
            result = arithmetic.where(condition(values), value(values), result)
        return result

    return first_that_holds if arithmetic is FLOATS else select
