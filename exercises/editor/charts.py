"""The sweep's numbers as small SVG charts. The page gives the same numbers in text beside them."""

from collections.abc import Sequence
from typing import Any

from exercises.presentation.sketch import Sketch
from exercises.sweep import Spread, Sweep
from tutor.units import show_number

_WIDTH, _HEIGHT = 200, 56


def chart_sweep(sweep: Sweep) -> dict[str, Any]:
    labels = {mistake.name: mistake.label for mistake in sweep.mistakes}
    return {
        "spreads": [_spread(spread) for spread in sweep.spreads],
        "rejections": [{"reason": each.reason, "share": _share(each.share)} for each in sweep.rejections],
        "mistakes": [
            {
                "report": each,
                "shows": _share(each.shows),
                "told_apart": _share(each.told_apart),
                "confused_with": [labels.get(name, name) for name in each.confused_with],
            }
            for each in sorted(sweep.mistakes, key=lambda each: not each.targeted)
        ],
    }


def _spread(spread: Spread) -> dict[str, Any]:
    low, median, high = (show_number(value, 3) for value in (spread.low, spread.median, spread.high))
    description = f"How {spread.step} is spread from {low} to {high}"
    if spread.logarithmic:
        description += ", on a logarithmic scale"
    chart = _histogram(spread.counts, description)
    return {
        "step": spread.step,
        "unit": spread.unit,
        "low": low,
        "median": median,
        "high": high,
        "chart": chart,
    }


def _histogram(counts: Sequence[int], description: str) -> str:
    sketch = Sketch()
    width, tallest = _WIDTH / max(len(counts), 1), max(counts, default=0)
    for index, count in enumerate(counts):
        if count:
            top = (_HEIGHT - 2) * (1 - count / tallest)
            _bar(sketch, "bar", index * width + 0.5, top, (index + 1) * width - 0.5, _HEIGHT)
    sketch.line("axis", (0, _HEIGHT - 0.5), (_WIDTH, _HEIGHT - 0.5))
    return sketch.svg(_WIDTH, _HEIGHT, "sweep-histogram", description)


def _share(share: float) -> str:
    """A bar with its percentage beside it. Only none and all print as 0% and 100%."""
    sketch = Sketch()
    _bar(sketch, "track", 0, 0, 100, 12)
    _bar(sketch, "bar", 0, 0, 100 * share, 12)
    percent = round(100 * share) if share in (0, 1) else min(max(round(100 * share), 1), 99)
    return f"{sketch.svg(100, 12, 'sweep-share', '')} {percent}%"


def _bar(sketch: Sketch, css: str, left: float, top: float, right: float, bottom: float) -> None:
    sketch.polygon(css, (left, top), (right, top), (right, bottom), (left, bottom))
