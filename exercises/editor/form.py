"""The form view of an exercise. It has no state of its own: it is read from the text, and written back."""

from collections.abc import Iterable, Mapping
from copy import deepcopy

from django.http import QueryDict

from exercises.editor import document
from exercises.editor.controls import MENTIONS, Input, Row, Section, dotted, unused_name
from exercises.editor.document import Data, list_at, table_at
from exercises.editor.sections import calculation, questions
from exercises.editor.vocabulary import vocabulary_of
from exercises.faults import Fault
from exercises.files import MAX_BYTES

_MOST_ENTRIES, _DEEPEST = 120, 6

# The entry that each "Add" button makes: its name, if entries there have one, and what it holds.
_NEW_ENTRIES: dict[str, tuple[str | None, object]] = {
    "own_given": ("price", {"label": "Price of energy", "value": "0.25 €/kWh"}),
    "own_step": (
        "energy",
        {"label": "Heat in a day", "unit": "kWh", "formula": "Q * day", "constants": {"day": "24 h"}},
    ),
    "own_correlation": ("own_correlation", {"label": "", "formula": ""}),
    "own_mistake": ("own_mistake", {"step": "A", "formula": "", "message": ""}),
    "symbols": ("x", ""),
    "option": (None, {"text": "", "reason": ""}),
    "mistake": (None, {"formula": "", "message": ""}),
}


def data_of(source: str) -> Data | None:
    """What the form shows, or None if only the text view can: it isn't TOML, or is far past every limit."""
    data = document.read(source) if len(source) <= MAX_BYTES else None
    return data if data is not None and _is_small(data) else None


def _is_small(value: object, depth: int = 0) -> bool:
    if not isinstance(value, dict | list):
        return True
    parts = value.values() if isinstance(value, dict) else value
    return len(parts) <= _MOST_ENTRIES and depth < _DEEPEST and all(_is_small(p, depth + 1) for p in parts)


def sections_of(data: Data, tables: Mapping[str, str]) -> list[Section]:
    if data.get("kind") == "concept":
        return questions.concept(data)
    if data.get("kind") == "symbolic":
        return questions.symbolic(data)
    return calculation.sections(data, vocabulary_of(data, tables))


def apply(source: str, posted: QueryDict, tables: Mapping[str, str], action: str = "") -> str:
    """The text with the form's changes. What the form didn't change stays exactly as it was written."""
    before = data_of(source)
    if before is None:
        return source
    data = deepcopy(before)
    rows = [row for section in sections_of(before, tables) for row in section.rows]
    # A new situation or surface rearranges the givens, so it goes after the edits to them.
    for row in sorted(rows, key=lambda row: row.field in calculation.REARRANGING):
        typed = {box.key: text for box in row.inputs if (text := _changed(box, posted)) is not None}
        if typed:
            row.write(data, typed)
    verb, _, field = action.partition(":")
    if verb == "add":
        _add(data, field, tables)
    elif verb == "remove":
        _remove(data, field)
    elif verb == "ask":
        key = "ask" if isinstance(data.get("ask"), list) else "also_ask"
        data[key] = [*(step for step in list_at(data, key) if step != field), field]
    calculation.follow_givens(before, data)
    return document.rewrite(source, data)


def place_faults(
    sections: list[Section], faults: Iterable[Fault]
) -> list[tuple[Fault, Row | Section | None]]:
    """Put each fault at the row or section whose field is the longest beginning of the fault's."""
    places: dict[str, Row | Section] = {}
    for section in sections:
        places |= dict.fromkeys((section.field, *section.covers), section)
    for row in (row for section in sections for row in section.rows):
        places |= dict.fromkeys((row.field, *row.covers), row)
    placed = []
    for fault in faults:
        parts = fault.field.split(".")
        beginnings = (".".join(parts[:length]) for length in range(len(parts), 0, -1))
        place = next((places[field] for field in beginnings if field in places), None)
        if isinstance(place, Row):
            _blame(place, fault)
        elif place:
            place.faults.append(fault.message)
        placed.append((fault, place))
    return placed


def _blame(row: Row, fault: Fault) -> None:
    # A fault in a field that the row only covers goes to the box of that field's name: tolerance.h.
    within = fault.field.startswith(row.field)
    key = fault.field.removeprefix(row.field).lstrip(".") if within else fault.field
    named = [box for box in row.inputs if box.key and f"{key}.".startswith(f"{box.key}.")]
    for box in named or [box for box in row.inputs if box.widget != "select"] or row.inputs:
        box.invalid = True
    row.faults.append(
        f"{named[0].label}: {fault.message}" if named and len(row.inputs) > 1 else fault.message
    )


def _changed(box: Input, posted: QueryDict) -> str | None:
    if box.name not in posted:
        return None
    # Check boxes come with an empty hidden value, which tells "none ticked" from "not on the page".
    values = [value.replace("\r\n", "\n").replace("\0", "").strip() for value in posted.getlist(box.name)]
    if box.widget == "checks":
        ticked = list(filter(None, values))
        # The order of those already there is kept: the first correlation that fits gives the key.
        kept = [name for name in box.ticked if name in ticked]
        text = " ".join(dict.fromkeys([*kept, *ticked]))
    else:
        text = values[-1]
    shown = box.value.replace("\n", "") if box.widget == "text" else box.value
    return None if text == shown.strip() else text


def _add(data: Data, family: str, tables: Mapping[str, str]) -> None:
    if family == "constraints":
        taken = table_at(data, family)
        steps = [step for step in ("regime", *vocabulary_of(data, tables).steps[::-1]) if step not in taken]
        name = next((step for step in steps if step in vocabulary_of(data, tables).steps), "")
        document.put(data, [family, name], "laminar" if name == "regime" else {})
    elif family in _NEW_ENTRIES:
        stem, entry = _NEW_ENTRIES[family]
        if stem is None:
            data[family] = [*list_at(data, family), deepcopy(entry)]
            return
        name = unused_name(stem, table_at(data, family))
        document.put(data, [family, name], deepcopy(entry))
        if family == "own_correlation":
            data["correlations"] = [name, *list_at(data, "correlations")]
            group = "Re" if str(data.get("situation")).startswith("forced") else "Ra"
            data[family][name]["range"] = {"of": group}


def _remove(data: Data, field: str) -> None:
    family, _, name = field.partition(".")
    if isinstance(data.get(family), list):
        data[family] = [entry for i, entry in enumerate(data[family]) if dotted([family, i]) != field]
        if not data[family]:
            del data[family]
    elif name in table_at(data, family):
        document.put(data, [family, name], None)
        for key in MENTIONS.get(family, ()):
            if name in list_at(data, key):
                document.put(data, [key], [other for other in data[key] if other != name] or None)
            elif name in table_at(data, key):
                document.put(data, [key, name], None)
