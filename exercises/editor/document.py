"""An exercise's text as plain data, and back again with its comments and layout kept."""

from collections.abc import Sequence
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, InlineTable, Table

from exercises.bounds import load_toml

Data = dict[str, Any]
Path = Sequence[str | int]

# Written as [name], and as [name.something]. Every other table goes on one line.
_SECTIONS = {"given", "properties", "constraints", "symbols"}
_FAMILIES = {"own_given", "own_step", "own_correlation", "own_mistake"}


def read(text: str) -> Data | None:
    """None when the text isn't TOML, so that only the text view can show it."""
    try:
        return load_toml(text)
    except ValueError:
        return None


def rewrite(text: str, data: Data) -> str:
    """The text changed just enough to say `data`."""
    before = load_toml(text)
    if _same(before, data):
        return text
    try:
        document = tomlkit.parse(text)
        _update(document, before, data, ())
        changed = document.as_string()
    except (TOMLKitError, ValueError, KeyError, TypeError):
        changed = ""
    # tomlkit can misplace a key among dotted or scattered tables. The meaning matters more than the layout.
    return changed if _same(read(changed), data) else write(data)


def write(data: Data) -> str:
    document = tomlkit.document()
    _update(document, {}, data, ())
    return document.as_string()


def get(data: Any, path: Path, default: Any = None) -> Any:
    for key in path:
        in_table = isinstance(data, dict) and key in data
        in_list = isinstance(data, list) and isinstance(key, int) and key < len(data)
        if not (in_table or in_list):
            return default
        data = data[key]
    return data


def table_at(data: Data, *path: str | int) -> Data:
    """The table there, or an empty one if the author wrote something else."""
    found = get(data, path)
    return found if isinstance(found, dict) else {}


def list_at(data: Data, *path: str | int) -> list[Any]:
    found = get(data, path)
    return found if isinstance(found, list) else []


def put(data: Any, path: Path, value: Any) -> None:
    """Set a value, or remove it with None, and with it an optional table that this leaves empty."""
    key, *deeper = path
    if deeper:
        if not isinstance(get(data, [key]), list if isinstance(deeper[0], int) else dict):
            data[key] = {}
        put(data[key], deeper, value)
        if not data[key] and key in _SECTIONS | _FAMILIES | {"weights", "constants", "range", "tolerance"}:
            del data[key]
    elif value is not None:
        data[key] = value
    elif get(data, [key]) is not None:
        del data[key]


def _same(one: Any, other: Any, ordered: bool = False) -> bool:
    """Stricter than ==, for which true is 1. The order of own steps matters: each may use earlier ones."""
    if isinstance(one, dict) and isinstance(other, dict):
        keys_match = list(one) == list(other) if ordered else one.keys() == other.keys()
        return keys_match and all(_same(one[key], other[key], key in _FAMILIES) for key in one)
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(map(_same, one, other))
    return repr(one) == repr(other)


def _update(table: Any, before: Data, after: Data, path: tuple[str, ...]) -> None:
    if len(path) == 1 and path[0] in _FAMILIES and len(before) == len(after) and list(before) != list(after):
        # A rename: each section moves under its new name, with its comments.
        sections = [table.pop(name) for name in before]
        for name, section in zip(after, sections, strict=True):
            if isinstance(section, Table):
                section.invalidate_display_name()
            table[name] = section
        before = dict(zip(after, before.values(), strict=True))
    for key in before.keys() - after.keys():
        del table[key]
    for key, value in after.items():
        old = before.get(key)
        if _same(old, value, key in _FAMILIES):
            continue
        if isinstance(old, dict) and isinstance(value, dict) and not isinstance(table[key], InlineTable):
            _update(table[key], old, value, (*path, key))
        elif isinstance(old, list) and value and isinstance(value, list) and isinstance(table[key], AoT):
            _update_each(table[key], list(old), value, (*path, key))
        else:
            table[key] = _item(value, (*path, key), inline=isinstance(table.get(key), InlineTable))


def _update_each(tables: AoT, before: list[Data], after: list[Data], path: tuple[str, ...]) -> None:
    while len(before) > len(after):
        gone = next((i for i, entry in enumerate(after) if not _same(entry, before[i])), len(after))
        del tables[gone], before[gone]
    for index, entry in enumerate(after):
        if index == len(tables):
            tables.append(tomlkit.table())
        _update(tables[index], before[index] if index < len(before) else {}, entry, (*path, ""))


def _item(value: Any, path: tuple[str, ...], inline: bool = False) -> Any:
    if isinstance(value, str):
        return _text(value)
    if isinstance(value, list) and value and len(path) == 1 and all(isinstance(v, dict) for v in value):
        tables = tomlkit.aot()
        _update_each(tables, [], value, path)
        return tables
    if not isinstance(value, dict):
        return value
    is_section = len(path) <= 2 if path[0] in _FAMILIES else len(path) == 1 and path[0] in _SECTIONS
    if inline or not is_section:
        return tomlkit.value(_one_line(value))
    section = tomlkit.table(is_super_table=len(path) == 1 and path[0] in _FAMILIES)
    _update(section, {}, value, path)
    return section


def _text(value: str) -> Any:
    """In single quotes where that spares LaTeX its doubled backslashes."""
    lines = "\n" in value and "\r" not in value
    literal = (
        "\\" in value
        and value.replace("\n", "" if lines else "\n").isprintable()
        and ("'''" if lines else "'") not in value
    )
    written = tomlkit.string(value, literal=literal, multiline=lines)
    if not lines or value.startswith("\n"):
        return written
    # TOML drops a line break that follows the opening quotes, so the text can start on its own line.
    quoted = written.as_string()
    return tomlkit.value(f"{quoted[:3]}\n{quoted[3:]}")


def _one_line(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_one_line, value))}]"
    if not isinstance(value, dict):
        return tomlkit.item(value).as_string()
    pairs = (f"{tomlkit.key(key).as_string()} = {_one_line(entry)}" for key, entry in value.items())
    return f"{{ {', '.join(pairs)} }}" if value else "{}"
