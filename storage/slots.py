"""The placeholders that stand for a compiled statement's arguments."""

from collections.abc import Sequence
from typing import Any

from django.db import models

BIGGEST_INTEGER = 2**63 - 1

# Of each argument: None for None, the room that a list needs, or 0 for a plain value.
Shape = tuple[int | None, ...]


class Slot(models.Expression):
    def __init__(self, place: int, room: int) -> None:
        super().__init__(output_field=models.Field())
        self.place, self.room = place, room

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, list[Any]]:
        return ", ".join(["%s"] * (self.room or 1)), [self]


def shape_of(values: Sequence[Any]) -> Shape | None:
    """Calls of one shape share a statement. It is None if no row can match."""
    shape: list[int | None] = []
    for value in values:
        if isinstance(value, list):
            if not value:
                return None
            shape.append(1 << (len(value) - 1).bit_length())  # A power of two, so that there are few.
        elif isinstance(value, int) and abs(value) > BIGGEST_INTEGER:
            return None  # An id from an address. SQLite would raise.
        else:
            shape.append(None if value is None else 0)
    return tuple(shape)


def slots_for(shape: Shape) -> list[Slot | None]:
    return [None if room is None else Slot(place, room) for place, room in enumerate(shape)]


def filled(parameters: Sequence[Any], values: Sequence[Any]) -> list[Any]:
    result = []
    for parameter in parameters:
        if not isinstance(parameter, Slot):
            result.append(parameter)
        elif parameter.room:
            members = values[parameter.place]
            result += members + members[-1:] * (parameter.room - len(members))
        else:
            result.append(values[parameter.place])
    return result
