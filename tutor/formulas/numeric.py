"""Evaluates formulas in floating point, which takes a bounded time whatever they hold."""

import operator
import zlib
from collections.abc import Callable, Mapping
from functools import lru_cache, reduce
from typing import Any

import numpy as np
import sympy

Formula = Callable[[Mapping[str, Any]], Any]

_FOLDS: dict[str, Callable[[Any, Any], Any]] = {
    "Add": operator.add,
    "Mul": operator.mul,
    "Pow": operator.pow,
    "Min": np.minimum,
    "Max": np.maximum,
}
_FUNCTIONS: dict[str, Callable[[Any], Any]] = {
    "exp": np.exp,
    "log": np.log,
    "log10": np.log10,
    "Abs": np.abs,
    "tanh": np.tanh,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
}

_PROBES = 600
_PROBES_NEEDED = 8
_UNDERFLOW = 1e-250


def compile_formula(formula: sympy.Expr) -> Formula:
    """A function of the symbols' values by name, floats or arrays. NaN stands for no real result."""
    compute = _compile(formula)

    def run(values: Mapping[str, Any]) -> Any:
        with np.errstate(all="ignore"):
            result = compute(values)
        finite = np.where(np.isfinite(result), result, np.nan)
        return finite if finite.ndim else float(finite)

    return run


def evaluate(formula: sympy.Expr, values: Mapping[str, float]) -> float:
    return float(compile_formula(formula)(values))


def _compile(node: sympy.Expr) -> Formula:
    if node.is_Symbol:
        name = node.name
        return lambda values: np.float64(values[name])
    if node.is_Atom:
        constant = np.float64(float(node))
        return lambda _: constant
    kind, parts = type(node).__name__, [_compile(argument) for argument in node.args]
    if kind in _FOLDS:
        fold = _FOLDS[kind]
        return lambda values: reduce(fold, [part(values) for part in parts])
    function, (part,) = _FUNCTIONS[kind], parts
    return lambda values: function(part(values))


def equivalent(
    first: sympy.Expr,
    second: sympy.Expr,
    *,
    definitions: Mapping[str, sympy.Expr] | None = None,
    ranges: Mapping[str, tuple[float, float]] | None = None,
    tolerance: float = 1e-3,
) -> bool:
    """Whether the two agree at several hundred fixed points, wherever both have a real value.

    Symbols are positive, or lie in their `ranges`. `definitions` give symbols in terms of others, in order.
    """
    definitions = definitions or {}
    names = {
        symbol.name for formula in (first, second, *definitions.values()) for symbol in formula.free_symbols
    }
    points = {name: _probes(name, (ranges or {}).get(name)) for name in names}
    nudged = {name: values * (1 + 1e-12 * _probes(name + "'", (-1, 1))) for name, values in points.items()}
    for name, definition in definitions.items():
        for values in (points, nudged):
            values[name] = compile_formula(definition)(values)
    a, b = (_trusted(compile_formula(formula), points, nudged) for formula in (first, second))
    both = ~(np.isnan(a) | np.isnan(b))
    return bool(
        both.sum() >= _PROBES_NEEDED and np.allclose(a[both], b[both], rtol=tolerance, atol=_UNDERFLOW)
    )


def _trusted(formula: Formula, points: Mapping[str, Any], nudged: Mapping[str, Any]) -> Any:
    """The values, with NaN wherever cancellation has eaten their digits."""
    values, beside = (np.broadcast_to(formula(at), _PROBES) for at in (points, nudged))
    with np.errstate(all="ignore"):
        return np.where(np.isclose(values, beside, rtol=1e-7, atol=0), values, np.nan)


@lru_cache(maxsize=512)
def _probes(name: str, bounds: tuple[float, float] | None) -> Any:
    random = np.random.default_rng(zlib.crc32(name.encode()))
    if bounds:
        return random.uniform(*bounds, _PROBES)
    # Near 1 every term of a sum counts. The far points wake terms such as Re/282000.
    far = random.random(_PROBES) < 0.15
    return 10 ** np.where(far, random.uniform(-3, 6, _PROBES), random.uniform(-0.7, 0.7, _PROBES))
