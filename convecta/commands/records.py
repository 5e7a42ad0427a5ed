"""JSON records in and out, for the commands that other people's scripts call."""

import json
import math
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from convecta.commands import CommandFailed

MAX_BYTES = 100_000_000
MAX_NESTING = 50

_NEXT_VALUE = re.compile(r"[^\s,]")
# What is indented, or starts with a quote or a closing bracket, continues the record before it.
_NEXT_RECORD = re.compile(r'\n(?=[^\s"}\]]|[ \t]*\{.*\},?[ \t]*$)', re.M)


@dataclass(frozen=True)
class Malformed:
    """Stands in the place of a record that is not JSON."""

    message: str


def read_input(path: str, limit: int = MAX_BYTES) -> bytes:
    try:
        if path == "-":
            data = sys.stdin.buffer.read(limit + 1)
        else:
            with Path(path).open("rb") as file:
                data = file.read(limit + 1)
    except OSError as error:
        raise CommandFailed(f"cannot read {path}: {error.strerror}") from None
    if len(data) > limit:
        raise CommandFailed(f"{path} is larger than the limit of {limit // 1_000_000} MB")
    return data


def parse_records(text: str) -> Iterator[Any]:
    """The values of JSON Lines, of one or more objects printed over several lines, or of one array."""
    decoder = json.JSONDecoder(object_pairs_hook=_without_repeats)
    position = 0
    while found := _NEXT_VALUE.search(text, position):
        start, is_first = found.start(), position == 0
        try:
            value, position = decoder.raw_decode(text, start)
            if not isinstance(value, dict) and _rest_of_line(text, position).strip(" \t,"):
                raise json.JSONDecodeError("Expecting an object", text, start)
            _check_nesting(value)
        except (ValueError, RecursionError) as error:
            following = _NEXT_RECORD.search(text, start)
            is_one_array = is_first and text[start] == "[" and text.rstrip().endswith("]")
            position = following.start() if following and not is_one_array else len(text)
            yield Malformed(_explain(error, text, start, position))
            continue
        if isinstance(value, list) and is_first and not _NEXT_VALUE.search(text, position):
            yield from value
        else:
            yield value


def json_line(record: object) -> str:
    line = json.dumps(_finite(record), ensure_ascii=False, allow_nan=False)
    # Half a surrogate pair can't be written as UTF-8, and some readers end a line at U+2028.
    return re.sub("[\ud800-\udfff\x85\u2028\u2029]", lambda found: f"\\u{ord(found[0]):04x}", line)


def _rest_of_line(text: str, position: int) -> str:
    end = text.find("\n", position)
    return text[position : end if end >= 0 else len(text)]


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for key, value in pairs:
        if key in record:
            raise ValueError(f"the key {key[:40]!r} appears twice")
        record[key] = value
    return record


def _check_nesting(value: object, depth: int = 0) -> None:
    if depth > MAX_NESTING:
        raise RecursionError
    if isinstance(value, dict | list):
        for part in value.values() if isinstance(value, dict) else value:
            _check_nesting(part, depth + 1)


def _explain(error: Exception, text: str, start: int, end: int) -> str:
    if isinstance(error, json.JSONDecodeError) and error.pos < end:
        return f"line {error.lineno}, column {error.colno}: not valid JSON ({error.msg.removesuffix(' at')})"
    line = text.count("\n", 0, start) + 1
    if isinstance(error, json.JSONDecodeError):
        return f"line {line}: not valid JSON (it ends too soon)"
    if isinstance(error, RecursionError):
        return f"line {line}: nested more than {MAX_NESTING} deep"
    return f"line {line}: " + ("a number has too many digits" if "digits" in str(error) else str(error))


def _finite(value: object) -> object:
    if isinstance(value, dict):
        return {key: _finite(part) for key, part in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(part) for part in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
