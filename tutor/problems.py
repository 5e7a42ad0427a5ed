"""Reads the physics of a problem from its JSON."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from convection.correlations import Correlation
from convection.errors import ProblemError, shorten, unknown_name
from convection.fluids import FLUIDS, Table, fluid_table
from convection.problem import NO_EXTENSIONS, Extensions, Problem, TypedUnit
from convection.quantities import PROPERTIES, QUANTITIES, Quantity
from convection.situations import SITUATIONS, Situation
from tutor.json_fields import as_list, as_name, as_number, as_object, wrong_type
from tutor.reading import Reading, Unreadable, read_quantity

KEYS = (
    *("situation", "fluid", "given", "properties", "correlations", "table", "own"),
    *("ask", "tolerance", "weights", "carried", "units", "answers"),
    *("id", "note", "source", "expect", "statement", "targets"),
)


def read_problem(
    data: object, *, table: Table | None = None, extensions: Extensions = NO_EXTENSIONS
) -> Problem:
    """`table` takes the place of the fluid's, and of one that the problem names by its path."""
    if not isinstance(data, dict):
        raise wrong_type("problem", "a JSON object", data)
    for key in data:
        as_name(shorten(key), key, "key", KEYS)
    if data.get("situation") is None:
        raise ProblemError("situation", f"is missing; choose from {', '.join(SITUATIONS)}")
    situation = SITUATIONS[as_name("situation", data["situation"], "situation", SITUATIONS)]
    own_givens: Mapping[str, float] = {}
    if data.get("own") is not None:
        from tutor.own import read_own  # the formula parser is slow to load, and few problems want it

        extensions, own_givens = read_own(data["own"], situation.name)
    givens, typed = _read_givens(data.get("given"), situation, extensions)
    properties = as_object("properties", data.get("properties"), "property", PROPERTIES)
    printed = {
        name: _read_value(f"properties.{name}", QUANTITIES[name], v)[0] for name, v in properties.items()
    }
    table = _choose_table(data, table)
    if table is None and not printed:
        raise ProblemError(
            "fluid", f"is missing; choose from {', '.join(FLUIDS)}, or give properties or a table"
        )
    correlations = _read_correlations(data.get("correlations"), situation, extensions)
    return Problem(situation, {**own_givens, **givens}, table, printed, correlations, typed, extensions)


def is_per_length(situation: Situation, givens: Mapping[str, Any]) -> bool:
    span = givens.get({"plate": "W", "cylinder": "L"}.get(situation.body, ""))
    return span is not None and abs(span - 1) < 1e-9


def _choose_table(data: Mapping[str, Any], table: Table | None) -> Table | None:
    fluid = None if data.get("fluid") is None else as_name("fluid", data["fluid"], "fluid", FLUIDS)
    named = data.get("table")
    if table is None and isinstance(named, dict):
        inline = as_object("table", named, "key", ("name", "csv"))
        if not all(isinstance(inline.get(key), str) for key in ("name", "csv")):
            raise ProblemError("table", "must be a path, or an object with the texts name and csv")
        table = _inline_table(inline["name"], inline["csv"])
    elif table is None and named is not None:
        if not isinstance(named, str):
            raise wrong_type("table", "the path of a property table", named)
        raise ProblemError("table", f"'{shorten(named)}' cannot be opened here")
    return table or (fluid_table(fluid) if fluid else None)


_inline_table = lru_cache(64)(Table.from_csv)


def _read_givens(
    data: object, situation: Situation, extensions: Extensions
) -> tuple[dict[str, Any], tuple[TypedUnit, ...]]:
    if data is None:
        raise ProblemError("given", f"is missing; {situation.name} takes {', '.join(situation.usual)}")
    stated = as_object("given", data)
    known = (*situation.givens, *(quantity.name for quantity in extensions.givens))
    givens: dict[str, Any] = {}
    typed = []
    # The heat comes last: whether it may be per unit length depends on the sizes.
    for name in sorted(stated, key=lambda name: name == "Q"):
        field, value = f"given.{shorten(name)}", stated[name]
        if name not in known:
            raise _foreign_given(field, name, situation, known)
        quantity = extensions.quantities[name]
        if name == "tripped":
            if not isinstance(value, bool):
                raise wrong_type(field, "true or false", value)
            givens[name] = value
        elif quantity.options:
            givens[name] = as_name(field, value, f"{name} direction", quantity.options)
        else:
            givens[name], reading = _read_value(
                field, quantity, value, name == "Q" and is_per_length(situation, givens)
            )
            if reading and reading.value and not quantity.is_temperature and quantity.unit:
                factor = float(f"{reading.number / reading.value:.9g}")
                typed += [TypedUnit(name, reading.unit, factor)] if factor != 1 and factor > 0 else []
    return givens, tuple(typed)


def _foreign_given(field: str, name: str, situation: Situation, known: tuple[str, ...]) -> ProblemError:
    if name in PROPERTIES:
        return ProblemError(field, f"{name} is a property of the fluid, and belongs under properties")
    if any(name in other.givens for other in SITUATIONS.values()):
        return ProblemError(field, f"{situation.name} has no {name}; it takes {', '.join(known)}")
    return unknown_name(field, "given", name, known)


def _read_value(
    field: str, quantity: Quantity, value: object, per_length: bool = False
) -> tuple[float, Reading | None]:
    if not isinstance(value, str):
        return as_number(field, value, "a number in SI, or text with a unit"), None
    try:
        reading = _read_text(value, quantity, per_length)
    except Unreadable as error:
        raise ProblemError(field, str(error)) from None
    if reading.bare and quantity.is_temperature:
        raise ProblemError(field, f"'{shorten(value)}' needs its unit, °C or K; a JSON number is in kelvin")
    return reading.value, reading


@lru_cache(4096)
def _read_text(text: str, quantity: Quantity, per_length: bool) -> Reading:
    return read_quantity(
        text, quantity.unit, name=quantity.name, difference=quantity.difference, per_length=per_length
    )


def _read_correlations(data: object, situation: Situation, extensions: Extensions) -> tuple[Correlation, ...]:
    if data is None or (data == [] and not situation.body):
        return ()
    known = extensions.all_correlations
    names = [
        as_name("correlations", name, "correlation", known)
        for name in as_list("correlations", data, "a list of names")
    ]
    for name in names:
        if known[name].family not in situation.families:
            suitable = ", ".join(c.name for c in known.values() if c.family in situation.families)
            raise ProblemError(
                "correlations", f"{name} is not for {situation.name}, which takes {suitable or 'none'}"
            )
    return tuple(known[name] for name in dict.fromkeys(names))
