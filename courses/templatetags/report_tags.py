"""The reports' charts and score cells. Every chart has its numbers in a table beside it."""

import math
from collections.abc import Sequence

from django import template
from django.utils.safestring import SafeString, mark_safe

from courses.reports.gradebook import Cell
from courses.templatetags.course_tags import points
from exercises.presentation.sketch import Sketch

register = template.Library()

_BAR_WIDTH, _BAR_HEIGHT = 200, 12
_TREND_WIDTH, _TREND_HEIGHT = 120, 28
_CHART_WIDTH, _CHART_HEIGHT, _CHART_MARGIN = 360, 150, 20
_MOST_LABELS = 7


@register.filter
def score(cell: Cell) -> SafeString:
    """Points, with what else staff should know of them. Signs, not colours, tell the cases apart."""
    if not cell.given:
        return mark_safe(_sign("none", "n/a", "not drawn"))
    if cell.points.is_excused:
        return mark_safe('<span class="badge">excused</span>')
    if cell.earned is None:
        return mark_safe(
            '<span class="badge warn">waiting</span>' if cell.waiting else _sign("none", "–", "not started")
        )
    flags = (
        (cell.overridden, "✎", "overridden"),
        (cell.waiting, "…", "more to mark"),
        (cell.points.unscaled, "*", "scaled up"),
    )
    signs = [_sign("flag", sign, meaning) for holds, sign, meaning in flags if holds]
    return mark_safe(" ".join([*signs, points(cell.earned)]))


@register.simple_tag
def bar(whole: int, first: int, second: int = 0, css: str = "") -> SafeString:
    """Two parts of a whole, the first solid and the second outlined."""
    sketch, scale = Sketch(), _BAR_WIDTH / max(whole, first + second, 1)
    _box(sketch, "track", 0, 0, _BAR_WIDTH, _BAR_HEIGHT)
    if second:
        _box(sketch, "second", first * scale, 0.5, (first + second) * scale, _BAR_HEIGHT - 0.5)
    if first:
        _box(sketch, "first", 0, 0, first * scale, _BAR_HEIGHT)
    return mark_safe(sketch.svg(_BAR_WIDTH, _BAR_HEIGHT, f"chart chart-bar {css}", ""))


@register.simple_tag
def trend(counts: Sequence[int], tallest: int) -> SafeString:
    """A column to each week. All on one page share `tallest`, so that they can be compared."""
    sketch, width = Sketch(), min(_TREND_WIDTH / max(len(counts), 1), 24)
    for place, count in enumerate(counts):
        height = max((_TREND_HEIGHT - 1) * count / tallest, 2) if count else 1
        left, css = place * width, "first" if count else "axis-mark"
        _box(sketch, css, left + width * 0.1, _TREND_HEIGHT - height, left + width * 0.9, _TREND_HEIGHT)
    description = "Students in each week: " + ", ".join(map(str, counts))
    return mark_safe(sketch.svg(_TREND_WIDTH, _TREND_HEIGHT, "chart chart-trend", description))


@register.inclusion_tag("reports/_columns.html")
def columns(labels: Sequence[str], counts: Sequence[int], across: str) -> dict[str, object]:
    """A column chart of numbers of students, and its table."""
    sketch, width = Sketch(), _CHART_WIDTH / max(len(counts), 1)
    floor, tallest = _CHART_HEIGHT - _CHART_MARGIN, max([1, *counts])
    for place, (label, count) in enumerate(zip(labels, counts, strict=True)):
        middle, top = (place + 0.5) * width, floor - (floor - _CHART_MARGIN) * count / tallest
        half = min(width * 0.38, 26)
        _box(sketch, "first", middle - half, top, middle + half, floor)
        sketch.text((middle, top - 5), str(count), "middle", "count")
        if place % math.ceil(len(labels) / _MOST_LABELS) == 0:
            sketch.text((max(middle, 20), _CHART_HEIGHT - 4), label, "middle", "tick")
    sketch.line("axis", (0, floor), (_CHART_WIDTH, floor))
    chart = sketch.svg(_CHART_WIDTH, _CHART_HEIGHT, "chart chart-columns", f"Students by {across.lower()}")
    return {"chart": mark_safe(chart), "across": across, "rows": list(zip(labels, counts, strict=True))}


def _box(sketch: Sketch, css: str, left: float, top: float, right: float, bottom: float) -> None:
    sketch.polygon(css, (left, top), (right, top), (right, bottom), (left, bottom))


def _sign(css: str, sign: str, meaning: str) -> str:
    return f'<span class="{css}" role="img" aria-label="{meaning}">{sign}</span>'
