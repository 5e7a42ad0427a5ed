"""The figure of one variant.

It shows givens only. It has no boundary layer, wake or plume, since each would settle a step that
the student may be asked: the regime, the characteristic length, or the side of a horizontal plate.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from textwrap import shorten

from exercises.presentation.sketch import Point, Sketch

WIDTH = 440
_DRAWING_HEIGHT, _LINE_HEIGHT = 280, 21
_SURFACE_GIVENS = ("T_s", "T_i", "T_end", "Q", "q")
_SPOKEN = {
    "T_inf": "fluid temperature",
    "V": "speed",
    "L": "length",
    "W": "width",
    "D": "diameter",
    "x": "distance from the leading edge",
    "T_s": "surface temperature",
    "T_i": "initial temperature",
    "T_end": "final temperature",
    "Q": "heat rate",
    "q": "heat flux",
}


@dataclass(frozen=True)
class Scene:
    situation: str
    fluid: str
    shown: Mapping[str, str]  # the givens as displayed
    values: Mapping[str, float | str | bool]  # the same in SI, or as words

    @property
    def flows(self) -> bool:
        return self.situation.startswith(("forced", "mixed"))

    @property
    def has_gravity(self) -> bool:
        return not self.situation.startswith("forced")

    @property
    def warmth(self) -> str:
        """Whether the body is hotter or colder than the fluid."""
        for name in _SURFACE_GIVENS:
            if name in self.values:
                excess = self.number(name) - (self.number("T_inf") if name.startswith("T") else 0)
                return "hot" if excess > 0 else "cold"
        return "neutral"

    @property
    def share_along(self) -> float:
        """Where x lies on the plate, kept clear of the edge so that its arrow fits."""
        return min(max(self.number("x") / self.number("L", self.number("x")), 0.15), 1.0)

    def number(self, name: str, default: float = 0.0) -> float:
        return float(self.values.get(name, default))


def draw_figure(scene: Scene) -> str:
    sketch = Sketch()
    what, draw_body = _body_of(scene)
    touch = draw_body(sketch, scene)
    _label_fluid(sketch, scene)
    _label_surface(sketch, scene, touch)
    if scene.has_gravity:
        sketch.arrow("measure", (418, 92), (418, 132))
        sketch.label((409, 114), "g", anchor="end")
    notes = _notes(scene)
    for number, note in enumerate(notes):
        sketch.text((WIDTH / 2, _DRAWING_HEIGHT + 12 + number * _LINE_HEIGHT), note, "middle")
    height = _DRAWING_HEIGHT + len(notes) * _LINE_HEIGHT
    return sketch.svg(WIDTH, height, f"sketch sketch-{scene.warmth}", _describe(scene, what, notes))


def draw_thumbnail(situation: str) -> str:
    """The body and its flow with no labels, to choose a situation by."""
    scene = Scene(situation, "", {}, {"T_s": 1, "T_inf": 0, "immersed": 0.7})
    sketch = Sketch()
    _body_of(scene)[1](sketch, scene)
    if scene.has_gravity:
        sketch.arrow("flow gravity", (410, 110), (410, 190))
    return sketch.svg(WIDTH, _DRAWING_HEIGHT, "sketch sketch-hot", "")


def _body_of(scene: Scene) -> tuple[str, Callable[[Sketch, Scene], Point]]:
    """The body's name, and a function that draws it and gives a point on its surface."""
    if scene.situation == "buoyancy":
        return "A body", _immersed_body
    if "sphere" in scene.situation:
        return "A sphere", _sphere
    if "cylinder" in scene.situation:
        return "A cylinder, lying down," if scene.has_gravity else "A cylinder", _cylinder
    if "vertical" in scene.situation:
        return "A vertical plate", _upright_plate
    if "D" in scene.shown:
        return "A horizontal disc", _disc
    return "A horizontal plate" if scene.has_gravity else "A flat plate", _flat_plate


def _flat_plate(sketch: Sketch, scene: Scene) -> Point:
    left = 96 if scene.flows else 70
    right, front, back, skew, edge = left + 190, 192, 128, 62, 9
    facing_down = scene.values.get("facing") == "down"
    if facing_down:  # seen from below, so that the face at work is the one in view
        front, back, edge = 134, 198, -9
    sketch.polygon("body", (left, front), (right, front), (right + skew, back), (left + skew, back))
    rim = [(left, front), (right, front), (right + skew, back)]
    sketch.polygon("body side", *rim, *[(x, y + edge) for x, y in reversed(rim)])
    if scene.number("sides", 1) == 1:
        sketch.hatch((left + 6, front + edge), (right, front + edge), (-6, edge * 0.8))
    if scene.values.get("tripped"):
        sketch.line("wire", (left + 7, front - 1), (left + skew + 6, back + 1))
    lowest, drop = max(front + edge, back), 24
    if "x" in scene.shown:
        at = left + 190 * scene.share_along
        sketch.line("marker", (at, front), (at + skew, back))
        _measure(sketch, scene, "x", (left, lowest), (at, lowest), (0, 20), (at + 7, lowest + 25), "start")
        drop = 42
    start = left + skew if facing_down else left
    _measure(
        sketch,
        scene,
        "L",
        (start, lowest),
        (start + 190, lowest),
        (0, drop),
        (start + 95, lowest + drop + 20),
    )
    beside = (right + 52, 166) if facing_down else (right + 44, 200)
    if facing_down:
        _measure(sketch, scene, "W", (left, front), (left + skew, back), (-14, 13), (left + 26, 210), "end")
    else:
        _measure(
            sketch, scene, "W", (right, front + edge), (right + skew, back + edge), (16, 6), beside, "start"
        )
    _stream(
        sketch, scene, [(14, 132), (14, 156)] if facing_down else [(54, 130), (34, 156), (14, 182)], (62, 0)
    )
    return left + 170, 160


def _disc(sketch: Sketch, scene: Scene) -> Point:
    x, y, across, up = 230, 160, 112, 38
    edge, sweep = (-9, 1) if scene.values.get("facing") == "down" else (9, 0)
    sketch.path("body side", f"M{x - across} {y}v{edge}a{across} {up} 0 0 {sweep} {2 * across} 0v{-edge}Z")
    sketch.ellipse("body", (x, y), across, up)
    _measure(sketch, scene, "D", (x - across, y), (x + across, y), (0, 66), (x, y + 87))
    _stream(sketch, scene, [(24, 134), (24, 160), (24, 186)], (70, 0))
    return x + 40, y


def _upright_plate(sketch: Sketch, scene: Scene) -> Point:
    left, right, top, bottom, rise, edge = 196, 286, 92, 238, 34, 9
    sketch.polygon("body", (left, top), (right, top - rise), (right, bottom - rise), (left, bottom))
    rim = [(left, bottom), (left, top), (right, top - rise)]
    sketch.polygon("body side", *rim, *[(x - edge, y - 3) for x, y in reversed(rim)])
    if scene.number("sides", 1) == 1:
        sketch.hatch((left - edge, top), (left - edge, bottom - 10), (-7, 6))
    _measure(sketch, scene, "L", (left - edge, top), (left - edge, bottom), (-24, 0), (154, 170), "end")
    _measure(sketch, scene, "W", (left, bottom), (right, bottom - rise), (8, 18), (254, 262), "start")
    # Buoyancy lifts the fluid beside a hot plate and sinks it beside a cold one.
    rising = scene.warmth != "cold"
    if "x" in scene.shown:
        leading = bottom if rising else top
        at = leading + (top - bottom if rising else bottom - top) * scene.share_along
        sketch.line("marker", (left, at), (right, at - rise))
        label = (right + 26, (leading + at) / 2 - rise + 5)
        _measure(sketch, scene, "x", (right, leading - rise), (right, at - rise), (18, 0), label, "start")
    upward = rising == (scene.values.get("flow", "assisting") == "assisting")
    beside = (24, 44) if "x" in scene.shown else (312, 336, 360)
    _stream(sketch, scene, [(x, 200 if upward else 110) for x in beside], (0, -90 if upward else 90))
    return right - 24, top + 6


def _cylinder(sketch: Sketch, scene: Scene) -> Point:
    """Seen from one end, with its axis running away from the viewer, so that the flow crosses it."""
    x, y, radius, run, rise = 186, 186, 40, 104, 66
    # From the axis to the outline, at right angles to it.
    slope = (run**2 + rise**2) ** 0.5
    out_x, out_y = round(radius * rise / slope, 1), round(radius * run / slope, 1)
    sketch.path(
        "body",
        f"M{x - out_x} {y - out_y}l{run} {-rise}"
        f"a{radius} {radius} 0 0 1 {2 * out_x} {2 * out_y}l{-run} {rise}Z",
    )
    sketch.line("gleam", (x + 18, y - 42), (x + run - 4, y - rise - 28))
    sketch.ellipse("body side", (x, y), radius)
    if "D" in scene.shown:
        sketch.arrow("across", (x, y - radius), (x, y + radius), both_ends=True)
        sketch.label((x - 12, y + radius + 22), "D", scene.shown["D"], "middle")
    near = (x + out_x, y + out_y)
    _measure(sketch, scene, "L", near, (near[0] + run, near[1] - rise), (13, 19), (288, 222), "start")
    _stream(sketch, scene, [(90, 118), (62, 150), (34, 182)], (76, 0))
    return x + run + 8, y - rise - 4


def _sphere(sketch: Sketch, scene: Scene) -> Point:
    x, y, radius = 226, 152, 66
    sketch.ellipse("body", (x, y), radius)
    sketch.path("shade", f"M{x + 46.7} {y - 46.7}a{radius} {radius} 0 0 1 -93.4 93.4a88 88 0 0 0 93.4 -93.4Z")
    sketch.path("gleam", f"M{x - 48} {y - 16}a50 50 0 0 1 32 -32")
    _measure(sketch, scene, "D", (x - radius, y), (x + radius, y), (0, 86), (x, y + 108))
    _stream(sketch, scene, [(40, y + step) for step in (-45, -15, 15, 45)], (86, 0))
    return x + 30, y - 36


def _immersed_body(sketch: Sketch, scene: Scene) -> Point:
    left, right, surface, side = 70, 370, 132, 76
    share = scene.number("immersed", 1)
    top = surface - side * (1 - share) + (24 if share >= 1 else 0)
    sketch.polygon("body", (182, top), (182 + side, top), (182 + side, top + side), (182, top + side))
    sketch.polygon("pool", (left, surface), (right, surface), (right, 264), (left, 264))
    sketch.line("stroke flow", (left, surface), (right, surface))
    sketch.line("stroke measure", (left, 92), (left, 264), (right, 264), (right, 92))
    return 220, top


def _measure(
    sketch: Sketch,
    scene: Scene,
    name: str,
    start: Point,
    end: Point,
    offset: Point,
    at: Point,
    anchor: str = "middle",
) -> None:
    if name in scene.shown:
        sketch.dimension(start, end, offset)
        sketch.label(at, name, scene.shown[name], anchor)


def _stream(sketch: Sketch, scene: Scene, tails: list[Point], run: Point) -> None:
    if scene.flows:
        for x, y in tails:
            sketch.arrow("flow", (x, y), (x + run[0], y + run[1]))


def _label_fluid(sketch: Sketch, scene: Scene) -> None:
    name = scene.fluid if scene.flows else f"still {scene.fluid}"
    name = shorten(name, 24, placeholder="…") if " " in name[:24] else name[:24]
    sketch.text((10, 22), name[:1].upper() + name[1:], css="label fluid")
    for line, given in enumerate((given for given in ("T_inf", "V") if given in scene.shown), start=1):
        sketch.label((10, 22 + line * _LINE_HEIGHT), given, scene.shown[given])


def _label_surface(sketch: Sketch, scene: Scene, touch: Point) -> None:
    givens = [name for name in _SURFACE_GIVENS if name in scene.shown]
    for line, name in enumerate(givens):
        sketch.label((WIDTH - 10, 22 + line * _LINE_HEIGHT), name, scene.shown[name], "end", "label surface")
    if givens:
        sketch.line("leader", (WIDTH - 84, 10 + len(givens) * _LINE_HEIGHT), touch)
        sketch.ellipse("head measure", touch, 2.5)


def _notes(scene: Scene) -> list[str]:
    notes = []
    if "horizontal" in scene.situation:
        down = scene.values.get("facing") == "down"
        notes.append("The surface faces down (seen from below)" if down else "The surface faces up")
    elif "plate" in scene.situation:
        notes.append(
            "Both sides meet the fluid" if scene.number("sides", 1) == 2 else "One side meets the fluid"
        )
    if scene.values.get("tripped"):
        notes.append("The flow is tripped at the leading edge")
    if scene.situation == "mixed_vertical_plate":
        notes.append(
            f"The flow {'opposes' if scene.values.get('flow') == 'opposing' else 'assists'} buoyancy"
        )
    for name, words in (("thickness", "Thickness"), ("volume", "Volume"), ("immersed", "Share immersed")):
        if name in scene.shown:
            notes.append(f"{words}: {scene.shown[name]}")
    return notes


def _describe(scene: Scene, what: str, notes: list[str]) -> str:
    spoken = _SPOKEN | ({"L": "height"} if "vertical" in scene.situation else {})
    where = f"in a flow of {scene.fluid}" if scene.flows else f"in still {scene.fluid}"
    givens = ", ".join(
        f"{words} {scene.shown[name]}" for name, words in spoken.items() if name in scene.shown
    )
    return ". ".join([f"{what} {where}: {givens}", *notes]) + "."
