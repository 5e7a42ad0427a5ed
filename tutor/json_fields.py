"""Checks the JSON type of a problem's fields."""

import math
from collections.abc import Collection
from typing import Any

from convection.errors import ProblemError, shorten, unknown_name

_KINDS = {dict: "an object", list: "a list", str: "text", bool: "true or false", type(None): "null"}


def wrong_type(field: str, expected: str, value: object) -> ProblemError:
    found = f"the text '{shorten(value)}'" if isinstance(value, str) else _KINDS.get(type(value), "a number")
    return ProblemError(field, f"must be {expected}, not {found}")


def as_object(
    field: str, value: object, kind: str = "", known: Collection[str] | None = None
) -> dict[str, Any]:
    """An object, whose keys must be among `known` if that is given. Null is an empty one."""
    if value is None:
        return {}
    if not isinstance(value, dict):
        raise wrong_type(field, "an object", value)
    for key in value if known is not None else ():
        as_name(f"{field}.{shorten(key)}", key, kind, known or ())
    return value


def as_name(field: str, value: object, kind: str, known: Collection[str]) -> str:
    if not isinstance(value, str):
        raise wrong_type(field, f"the name of a {kind}", value)
    if value not in known:
        raise unknown_name(field, kind, value, known)
    return value


def as_list(field: str, value: object, expected: str) -> list[Any]:
    if not isinstance(value, list | tuple):
        raise wrong_type(field, expected, value)
    if not value:
        raise ProblemError(field, "is an empty list; name at least one, or leave the key out")
    return list(value)


def as_number(field: str, value: object, expected: str = "a number") -> float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise wrong_type(field, expected, value)
    if abs(value) > 1e300 or math.isnan(value):
        raise ProblemError(field, "must be a finite number")
    return float(value)
