"""Puts terms and factors in the order in which a textbook writes them.

SymPy sorts what it has evaluated into an order of its own. Anything in another order was put there by its
author, and stays.
"""

from functools import cmp_to_key

import sympy

# h·A·ΔT, g·β·ΔT·L³, Cf·ρ·V², V·L, Nu·k, Gr·Pr. "T" stands for any temperature, or a difference of two.
_ORDER = [
    *("sides", "C", "Cf", "Nu", "h", "tau", "A", "rho", "mu", "cp", "g", "beta", "T", "V", "volume"),
    *("Re", "Gr", "Ra", "Pr", "k", "D", "L", "x", "W", "nu"),
]
_TEMPERATURES = ["T_s", "T_i", "T_end", "T_ref", "T_inf"]


def factors(product: sympy.Expr) -> list[sympy.Expr]:
    """The factors of a product, those of nested products among them."""
    if not product.is_Mul:
        return [product]
    ordered = sorted(product.args, key=_factor_rank) if _is_sorted_by_sympy(product) else product.args
    return [factor for part in ordered for factor in factors(part)]


def terms(total: sympy.Expr) -> list[sympy.Expr]:
    if not _is_sorted_by_sympy(total):
        return list(total.args)
    return sorted(total.args, key=lambda term: (is_negative(term), not term.is_Number, _term_rank(term)))


def is_negative(term: sympy.Expr) -> bool:
    return sum(bool(factor.is_Number and factor < 0) for factor in factors(term)) % 2 == 1


def _is_sorted_by_sympy(node: sympy.Expr) -> bool:
    rest = list(node.args[1:] if node.args[0].is_Number else node.args)
    if any(part.is_Number or (node.is_Mul and part.is_Mul) for part in rest):
        return False
    return rest == sorted(rest, key=cmp_to_key(sympy.Basic.compare))


def _symbol_rank(name: str) -> float:
    base = name.split("_")[0]
    if name == "mu_s":
        return len(_ORDER)
    later = _TEMPERATURES.index(name) / 10 if name in _TEMPERATURES else 0
    return (_ORDER.index(base) if base in _ORDER else len(_ORDER)) + later


def _first_symbol_rank(node: sympy.Expr) -> float:
    return min((_symbol_rank(symbol.name) for symbol in node.free_symbols), default=-1)


def _factor_rank(factor: sympy.Expr) -> tuple[int, float]:
    if not factor.free_symbols:
        return (0 if factor.is_Number else 1, 0)
    base = factor.base if factor.is_Pow and factor.exp.is_Integer else factor
    if base.is_Symbol or base.is_Add or isinstance(base, sympy.Abs):
        return (2, _first_symbol_rank(base))
    if base.is_Pow and base.base.is_Symbol and base.base.name != "mu":
        return (2, _first_symbol_rank(base.base))
    return (3, _first_symbol_rank(base))


def _term_rank(term: sympy.Expr) -> tuple[float, float]:
    powers = [f.exp if f.is_Pow else sympy.S.One for f in factors(term) if f.free_symbols]
    return (_first_symbol_rank(term), float(powers[0]) if powers and powers[0].is_Number else 0.0)
