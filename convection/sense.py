"""Refuses givens that make no physical sense, naming the field."""

from collections.abc import Iterator
from typing import Any

from convection.errors import ProblemError
from convection.problem import Problem
from convection.quantities import QUANTITIES

SMALLEST, LARGEST = 1e-15, 1e15
SAME_TEMPERATURE = 1e-9

Rule = tuple[str, Any, str]  # the field, whether it is at fault (per draw, for arrays), and the cause


def check(problem: Problem) -> None:
    check_combination(problem)
    for field, broken, cause in number_rules(problem):
        if broken:
            raise ProblemError(field, cause)


def check_combination(problem: Problem) -> None:
    """Givens that exclude or need each other, whatever their values."""
    givens = problem.givens
    surface = [name for name in ("T_s", "Q", "q", "T_i") if name in givens]
    if "T_end" in givens and "T_i" not in givens:
        surface.append("T_end")
    if len(surface) > 1:
        raise ProblemError(
            f"given.{surface[1]}",
            f"{surface[0]} and {surface[1]} both fix the surface temperature; "
            "give T_s, or Q, or q, or T_i and T_end",
        )
    for name, partner in (("T_i", "T_end"), ("T_end", "T_i")):
        if name in givens and partner not in givens:
            raise ProblemError(f"given.{partner}", f"is needed with {name}: the surface is at their mean")
    if problem.situation.free == "horizontal_plate" and "D" in givens and {"L", "W"} & givens.keys():
        raise ProblemError("given.D", "give L and W for a rectangle, or D for a disc, but not both")
    if problem.situation.forced and not problem.outline.accepted:
        wanted = "plate_turbulent" if givens["tripped"] else "plate_laminar or plate_mixed"
        raise ProblemError(
            "correlations", f"none suits tripped = {str(givens['tripped']).lower()}; list {wanted}"
        )


def number_rules(problem: Problem) -> Iterator[Rule]:
    givens = problem.givens
    for name, value in givens.items():
        if name in QUANTITIES and not isinstance(value, str | bool):
            yield from _size_rules(f"given.{name}", name, value)
    for name, value in problem.printed.items():
        yield from _size_rules(f"properties.{name}", name, value)
    if "sides" in givens:
        yield "given.sides", (givens["sides"] != 1) & (givens["sides"] != 2), "must be 1 or 2"
    if "immersed" in givens:
        yield (
            "given.immersed",
            givens["immersed"] > 1,
            "is the share of the volume in the fluid, so at most 1",
        )
    if "n" in givens:
        yield "given.n", (givens["n"] < 1) | (givens["n"] > 10), "must lie between 1 and 10; 3 to 4 is usual"
    if {"x", "L"} <= givens.keys():
        yield "given.x", givens["x"] > givens["L"] * (1 + 1e-9), "lies beyond the end of the plate, L"
    if {"T_s", "T_inf"} <= givens.keys():
        same = abs(givens["T_s"] - givens["T_inf"]) < SAME_TEMPERATURE
        yield "given.T_s", same, "equals T_inf, so no heat flows"
    if {"T_i", "T_end", "T_inf"} <= givens.keys():
        start, end = givens["T_i"] - givens["T_inf"], givens["T_end"] - givens["T_inf"]
        yield (
            "given.T_i",
            abs(start) < SAME_TEMPERATURE,
            "equals T_inf, so the body never reaches another T_end",
        )
        unreached = (
            (start * end <= 0) | (abs(end) < SAME_TEMPERATURE) | (abs(end) > abs(start) - SAME_TEMPERATURE)
        )
        yield "given.T_end", unreached, "is never reached: it must lie strictly between T_i and T_inf"


def _size_rules(field: str, name: str, value: Any) -> Iterator[Rule]:
    if name in ("Q", "q"):
        yield field, value == 0, "is zero, which would make T_s equal to T_inf"
    elif QUANTITIES[name].is_temperature:
        yield field, value <= 0, "is not above absolute zero (a plain number is in kelvin)"
    else:
        yield field, value <= 0, "must be greater than zero"
    yield field, abs(value) > LARGEST, f"is too large: the limit is {LARGEST:g} in SI units"
    yield field, abs(value) < SMALLEST, f"is too small: the limit is {SMALLEST:g} in SI units"
