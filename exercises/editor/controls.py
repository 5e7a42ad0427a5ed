"""The parts that the editor's form is built from. Each row knows how to write itself into the file's data."""

import dataclasses
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from convection.quantities import QUANTITIES
from convection.tolerances import TEMPERATURE_TOLERANCE
from exercises.editor.document import Data, Path, get, put, table_at
from tutor.reading import Unreadable, read_quantity

Typed = Mapping[str, str]
Widget = Literal["text", "area", "select", "check", "checks"]


class Choice(NamedTuple):
    value: str
    label: str
    hint: str = ""
    symbol: str = ""  # MathML


class Codec(NamedTuple):
    """Between a value in the file and the text in a box. Text that makes no sense is stored as typed."""

    show: Callable[[Any], str]
    store: Callable[[str], Any]


def show(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.12g}".replace("e+0", "e").replace("e+", "e")
    return "" if value is None else str(value)


def number_or_text(text: str) -> Any:
    # Three digits after a comma could be a group of thousands, which is left for the checks to query.
    plain = re.sub(r"^([-+]?\d+),(\d{1,2}|\d{4,})$", r"\1.\2", text)
    if re.fullmatch(r"[-+]?\d{1,15}", plain):
        return int(plain)
    if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", plain) and math.isfinite(float(plain)):
        return float(plain)
    return text or None


def _show_percent(value: Any) -> str:
    return show(value * 100) if type(value) in (int, float) else show(value)


def _store_percent(text: str) -> Any:
    number = number_or_text(text.removesuffix("%").strip())
    return round(number / 100, 12) if isinstance(number, int | float) else number


def _store_kelvin(text: str) -> Any:
    """A width that the marking would not apply is left as text, which makes it a fault."""
    try:
        width = read_quantity(text, "K", difference=True).value
    except Unreadable:
        return text or None
    return number_or_text(f"{width:.6g}") if width >= TEMPERATURE_TOLERANCE else text


def _show_pairs(table: Any) -> str:
    return "; ".join(f"{k} = {show(v)}" for k, v in table.items()) if isinstance(table, dict) else show(table)


def _store_pairs(text: str) -> Any:
    pairs = (part.partition("=") for part in text.split(";") if part.strip())
    return {name.strip(): number_or_text(value.strip()) or value.strip() for name, _, value in pairs} or None


def _show_list(values: Any) -> str:
    return "; ".join(map(show, values)) if isinstance(values, list) else show(values)


def _store_list(text: str) -> Any:
    """A comma with no space after it is a decimal comma."""
    return [number_or_text(part.strip()) for part in re.split(r";|,\s", text) if part.strip()]


TEXT = Codec(show, lambda text: text or None)
ALWAYS = Codec(show, str)
NUMBER = Codec(show, number_or_text)
PERCENT = Codec(_show_percent, _store_percent)
KELVIN = Codec(show, _store_kelvin)
PAIRS = Codec(_show_pairs, _store_pairs)
LIST = Codec(_show_list, _store_list)
FLAG = Codec(lambda value: "on" if value is True else "", lambda text: True if text else None)
NAMES = Codec(
    lambda names: " ".join(map(show, names)) if isinstance(names, list) else "", lambda t: t.split() or None
)


@dataclass
class Input:
    key: str
    label: str
    value: str
    widget: Widget = "text"
    choices: Sequence[Choice] = ()
    hint: str = ""
    placeholder: str = ""
    reshapes: bool = False  # changing it changes which other inputs there are
    size: Literal["", "narrow", "wide", "full"] = ""
    name: str = ""
    id: str = ""
    invalid: bool = False

    def __post_init__(self) -> None:
        # A value of the file's that is not on offer stays visible, with its fault beside it.
        chosen = {"select": [self.value], "checks": self.value.split()}.get(self.widget, [])
        offered = {choice.value for choice in self.choices}
        self.choices = [*self.choices, *(Choice(v, v or "Choose…") for v in chosen if v not in offered)]

    @property
    def ticked(self) -> list[str]:
        return self.value.split()


@dataclass
class Row:
    field: str  # dotted, as faults name it
    inputs: list[Input]
    write: Callable[[Data, Typed], None]  # given only the inputs that changed
    title: str = ""
    symbol: str = ""
    removable: bool = False
    anchor: str = ""
    covers: tuple[str, ...] = ()  # other fields whose faults belong here
    faults: list[str] = dataclasses.field(default_factory=list)

    def __post_init__(self) -> None:
        for box in self.inputs:
            box.name = f"f.{self.field}.{box.key}" if box.key else f"f.{self.field}"
            box.id = element_id(f"f.{self.anchor or self.field}.{box.key}")

    @property
    def id(self) -> str:
        return element_id(f"row.{self.anchor or self.field}")

    @property
    def heading(self) -> str:
        return self.title or (self.inputs[0].value if self.anchor else self.inputs[0].label)


@dataclass
class Section:
    field: str
    title: str
    rows: list[Row]
    intro: str = ""
    folded: bool = False
    adds: str = ""  # what the button that adds a row calls one
    covers: tuple[str, ...] = ()
    faults: list[str] = dataclasses.field(default_factory=list)

    @property
    def id(self) -> str:
        return element_id(f"section.{self.field}")

    @property
    def heading(self) -> str:
        return self.title

    @property
    def has_faults(self) -> bool:
        return bool(self.faults) or any(row.faults for row in self.rows)


class Part(NamedTuple):
    """An input that stands for one key below its row's place in the file."""

    key: str
    label: str
    codec: Codec = TEXT
    options: Mapping[str, Any] = {}


def part(key: str, label: str, codec: Codec = TEXT, **options: Any) -> Part:
    return Part(key, label, codec, options)


def plain_row(data: Data, path: Path, parts: Iterable[Part], **options: Any) -> Row:
    places = {p.key: ([*path, *filter(None, p.key.split("."))], p) for p in parts}

    def write(data: Data, typed: Typed) -> None:
        for key in typed.keys() & places.keys():
            place, changed = places[key]
            put(data, place, changed.codec.store(typed[key]))

    inputs = [
        Input(p.key, p.label, p.codec.show(get(data, place)), **p.options) for place, p in places.values()
    ]
    return Row(dotted(path), inputs, write, **options)


def single(data: Data, key: str, label: str, codec: Codec = TEXT, **options: Any) -> Row:
    return plain_row(data, [key], [part("", label, codec, **options)])


def renamable(row: Row, index: int, name: str, **options: Any) -> Row:
    """Puts the entry's name first in its row. A rename follows through to the lists that mention it."""
    family = row.field.partition(".")[0]

    def write(data: Data, typed: Typed) -> None:
        row.write(data, typed)
        if typed.get("name") and name in table_at(data, family):
            _rename(data, family, name, unused_name(typed["name"], data[family]))

    settings: dict[str, Any] = {"label": "Name", "size": "narrow", "reshapes": True} | options
    inputs = [Input("name", value=name, **settings), *row.inputs]
    # Its place on the page must outlast a rename, or the box being typed in would lose the focus.
    return Row(row.field, inputs, write, removable=True, anchor=dotted([family, index]))


def unused_name(wanted: str, taken: Iterable[str]) -> str:
    names = set(taken)
    return next(n for n in (wanted, *(f"{wanted}_{i}" for i in range(2, len(names) + 3))) if n not in names)


def dotted(path: Path) -> str:
    return ".".join(str(key + 1) if isinstance(key, int) else key for key in path)


def element_id(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9_.]", lambda odd: f"-{ord(odd[0]):x}", name).replace(".", "-")


# Where else the name of an entry may stand.
MENTIONS = {
    "own_correlation": ("correlations",),
    "own_mistake": ("targets",),
    "own_step": ("ask", "also_ask", "weights", "tolerance", "constraints"),
}


def _rename(data: Data, family: str, old: str, new: str) -> None:
    # A name that clashes with a built-in step is a fault, and must not take that step's settings with it.
    mentions = () if {old, new} & QUANTITIES.keys() else MENTIONS.get(family, ())
    for key in (family, *mentions):
        if isinstance(data.get(key), dict):
            data[key] = {new if name == old else name: value for name, value in data[key].items()}
        elif isinstance(data.get(key), list):
            data[key] = [new if name == old else name for name in data[key]]
