"""The correlation sheet."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from convection.correlations import Correlation
from exercises.presentation.line_breaks import breakable
from tutor.formulas import mathml_fragment, symbol_text
from tutor.units import show_number
from tutor.units.dimensions import raised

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
    bands = [span(correlation.group, *pair) for pair in pairwise(edges)]
    formulas = [
        (breakable(f"<mi>Nu</mi><mo>=</mo>{mathml_fragment(formula)}"), band if correlation.jumps else "")
        for (_, formula), band in zip(correlation.pieces(), bands, strict=True)
    ]
    ranges = [span(correlation.group, correlation.low, correlation.high)]
    ranges += [
        span("/".join(map(symbol_text, c.label.split("/"))).replace("_s", "ₛ"), c.low, c.high)
        for c in correlation.limits
    ]
    sentences = [_SIDES.get(correlation.side), f"For {', '.join(ranges)}.", _reference(correlation)]
    return SheetEntry(correlation.title, formulas, " ".join(filter(None, sentences)), correlation.source)


def show_limit(number: float) -> str:
    """5 × 10⁵ and 10⁹, as textbooks print the ends of a range."""
    if not 1e4 <= number < math.inf:
        return show_number(number)
    power = math.floor(math.log10(number))
    return f"{show_number(number / 10**power)}\u00a0×\u00a010{raised(power)}".removeprefix("1\u00a0×\u00a0")


def span(symbol: str, low: float, high: float) -> str:
    start, end = show_limit(low), show_limit(high)
    if low and high < math.inf:
        return f"{symbol} from {start} to {end}"
    if high < math.inf:
        return f"{symbol} below {end}"
    return f"{symbol} from {start}" if low else f"any {symbol}"


def _reference(correlation: Correlation) -> str:
    if not correlation.free_stream:
        return "Properties at the film temperature."
    return "Properties at T∞, except the one with the subscript s, which is at the surface temperature."


def _rivals(one: Correlation, other: Correlation) -> bool:
    same_side = one.side == other.side or "" in (one.side, other.side)
    return one.family == other.family and same_side and max(one.low, other.low) < min(one.high, other.high)
