"""The correlation sheet."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from convection.correlations import Correlation
from tutor.formulas import symbol_text, to_mathml
from tutor.units import show_number

_SIDES = {"plume": "Hot face up, or cold face down.", "stable": "Hot face down, or cold face up."}


@dataclass(frozen=True)
class SheetEntry:
    title: str
    formulas: list[tuple[str, str]]  # MathML, and the band that it holds in if there are several
    conditions: str
    source: str


def on_the_sheet(accepted: Sequence[Correlation], candidates: Sequence[Correlation]) -> list[Correlation]:
    """The accepted correlations, and others for the regimes and sides that those leave uncovered.

    The accepted ones alone could give the regime away, and a rival for the same range would be a trap.
    """
    chosen = list(accepted)
    for candidate in candidates:
        if not any(_rivals(candidate, other) for other in chosen):
            chosen.append(candidate)
    return sorted(chosen, key=lambda c: (c.group != "Re", c.side, c.low, c.high))


@lru_cache(maxsize=256)
def sheet_entry(correlation: Correlation) -> SheetEntry:
    edges = (correlation.low, *correlation.jumps, correlation.high)
    bands = [span(correlation.group, *pair) for pair in zip(edges, edges[1:], strict=False)]
    formulas = [
        (to_mathml(formula, lhs="Nu", block=True), band if correlation.jumps else "")
        for (_, formula), band in zip(correlation.pieces(), bands, strict=True)
    ]
    ranges = [span(correlation.group, correlation.low, correlation.high)]
    ranges += [
        span("/".join(map(symbol_text, c.label.split("/"))), c.low, c.high) for c in correlation.limits
    ]
    sentences = [_SIDES.get(correlation.side), f"For {', '.join(ranges)}.", _reference(correlation)]
    return SheetEntry(correlation.title, formulas, " ".join(filter(None, sentences)), correlation.source)


def span(symbol: str, low: float, high: float) -> str:
    start, end = (show_number(edge).removeprefix("1 × ").replace(" ", "\u00a0") for edge in (low, high))
    if low and high < math.inf:
        return f"{symbol} from {start} to {end}"
    if high < math.inf:
        return f"{symbol} below {end}"
    return f"{symbol} from {start}" if low else f"any {symbol}"


def _reference(correlation: Correlation) -> str:
    if not correlation.free_stream:
        return "Properties at the film temperature."
    return "Properties at the fluid's own temperature; the one marked s at the surface's."


def _rivals(one: Correlation, other: Correlation) -> bool:
    same_side = one.side == other.side or "" in (one.side, other.side)
    return one.family == other.family and same_side and max(one.low, other.low) < min(one.high, other.high)
