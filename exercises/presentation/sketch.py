"""Drawing in SVG: shapes, arrows, dimensions and labels. Colours come from classes in problem.css."""

import math
from html import escape

Point = tuple[float, float]

_HEAD_LENGTH, _HEAD_HALF_WIDTH = 8, 3.2
_SUBSCRIPTS = {"inf": "∞"}


class Sketch:
    """It uses no ids, so any number of sketches can share a page."""

    def __init__(self) -> None:
        self._parts: list[str] = []

    def svg(self, width: int, height: int, css: str, description: str) -> str:
        """With no description it is a decoration, which screen readers skip."""
        role = f'role="img" aria-label="{escape(description)}"' if description else 'aria-hidden="true"'
        return f'<svg class="{css}" viewBox="0 0 {width} {height}" {role}>{"".join(self._parts)}</svg>'

    def path(self, css: str, outline: str) -> None:
        self._parts.append(f'<path class="{css}" d="{outline}"/>')

    def line(self, css: str, *points: Point) -> None:
        self.path(css, _through(points))

    def polygon(self, css: str, *points: Point) -> None:
        self.path(css, _through(points) + "Z")

    def ellipse(self, css: str, centre: Point, across: float, up: float | None = None) -> None:
        x, y = centre
        self._parts.append(f'<ellipse class="{css}" cx="{x}" cy="{y}" rx="{across}" ry="{up or across}"/>')

    def arrow(self, css: str, start: Point, end: Point, both_ends: bool = False) -> None:
        self.line(f"stroke {css}", start, end)
        self._head(css, start, end)
        if both_ends:
            self._head(css, end, start)

    def dimension(self, start: Point, end: Point, offset: Point) -> None:
        """A double arrow, moved off the edge that it measures, with its two extension lines."""
        for point in (start, end):
            self.line("extension", _moved(point, offset, 0.2), _moved(point, offset, 1.15))
        self.arrow("measure", _moved(start, offset), _moved(end, offset), both_ends=True)

    def hatch(self, start: Point, end: Point, slant: Point) -> None:
        """Short parallel strokes along an edge, the sign for insulation."""
        count = round(math.dist(start, end) / 10)
        along = (end[0] - start[0], end[1] - start[1])
        feet = (_moved(start, along, step / count) for step in range(count + 1))
        self.path("extension", "".join(_through((foot, _moved(foot, slant))) for foot in feet))

    def text(self, at: Point, words: str, anchor: str = "start", css: str = "note") -> None:
        self._write(at, escape(words), anchor, css)

    def label(self, at: Point, name: str, value: str = "", anchor: str = "start", css: str = "label") -> None:
        """`T_s` and "60 °C" become an italic T with its subscript, an equals sign and the value."""
        letter, _, subscript = name.partition("_")
        markup = f'<tspan class="letter">{escape(letter)}</tspan>'
        if subscript:
            markup += f'<tspan class="sub" dy="4">{escape(_SUBSCRIPTS.get(subscript, subscript))}</tspan>'
        if value:
            markup += f'<tspan dy="{-4 if subscript else 0}"> = {escape(value)}</tspan>'
        self._write(at, markup, anchor, css)

    def _write(self, at: Point, markup: str, anchor: str, css: str) -> None:
        self._parts.append(
            f'<text class="{css}" x="{at[0]:g}" y="{at[1]:g}" text-anchor="{anchor}">{markup}</text>'
        )

    def _head(self, css: str, start: Point, tip: Point) -> None:
        length = math.dist(start, tip)
        along = ((tip[0] - start[0]) / length, (tip[1] - start[1]) / length)
        base, across = _moved(tip, along, -_HEAD_LENGTH), (-along[1], along[0])
        self.polygon(
            f"head {css}",
            tip,
            _moved(base, across, _HEAD_HALF_WIDTH),
            _moved(base, across, -_HEAD_HALF_WIDTH),
        )


def _moved(point: Point, by: Point, times: float = 1) -> Point:
    return point[0] + by[0] * times, point[1] + by[1] * times


def _through(points: tuple[Point, ...]) -> str:
    return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in points)
