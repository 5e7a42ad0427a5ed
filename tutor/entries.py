"""Reads what a student typed for each step."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from convection.quantities import CHOICES
from tutor.reading import Reading, Unreadable, is_blank, read_choice, read_quantity
from tutor.tasks import Task

_HEATS = ("Q", "q", "q_x")


@dataclass(frozen=True)
class Entry:
    read: float | str  # in SI with its sign, or the name chosen
    value: float  # as a plan holds it: a heat as a magnitude, a choice as its place among the options
    resolution: float = 0  # how far rounding it to the digits typed may have moved it
    as_kelvin: float | None = None  # what else a bare temperature may mean

    def in_kelvin(self) -> "Entry":
        assert self.as_kelvin is not None
        return replace(self, read=self.as_kelvin, value=self.as_kelvin, as_kelvin=None)


Entries = Mapping[str, Entry]


def read_entry(task: Task, name: str, text: str) -> Reading | str | None:
    """A number, the name of a choice, or None when blank. Raises Unreadable."""
    if is_blank(text):
        return None
    if name in CHOICES:
        return _read_option(task, name, text)
    quantity = task.problem.quantity(name)
    return read_quantity(
        text,
        quantity.unit,
        name=name,
        shown_in=task.unit_of(name),
        difference=quantity.difference,
        per_length=task.per_length,
    )


def _read_option(task: Task, name: str, text: str) -> str:
    if not name.startswith("correlation"):
        return read_choice(text, task.quantity(name).options, name=name)
    known = task.problem.extensions.all_correlations
    if text in known:
        return text
    # Another shape's correlation is a wrong answer, and not an unreadable one.
    try:
        return read_choice(text, {key: correlation.title for key, correlation in known.items()}, name=name)
    except Unreadable:
        return read_choice(text, {key: known[key].title for key in task.quantity(name).options}, name=name)


def read_entries(task: Task, typed: Mapping[str, str]) -> tuple[dict[str, Entry], dict[str, str]]:
    """The entries in the plan's order, and the message for each one that cannot be read."""
    readings, messages = _read_all(task, typed)
    return {step: _entry(task, step, reading) for step, reading in readings.items()}, messages


def unreadable(task: Task, entries: Mapping[str, str]) -> dict[str, str]:
    return _read_all(task, entries)[1]


def _read_all(task: Task, typed: Mapping[str, str]) -> tuple[dict[str, Reading | str], dict[str, str]]:
    readings, messages = {}, {}
    for step in task.solution.steps:
        try:
            reading = read_entry(task, step, typed[step]) if typed.get(step) else None
        except Unreadable as error:
            messages[step] = str(error)
        else:
            if reading is not None:
                readings[step] = reading
    return readings, messages


def _entry(task: Task, step: str, reading: Reading | str) -> Entry:
    problem = task.problem
    if isinstance(reading, str):
        return Entry(reading, problem.extensions.options(step).index(reading))
    value = reading.value
    if step in problem.extensions.temperatures:
        as_kelvin = reading.number if reading.bare and reading.number > 0 else None
        return Entry(value, value, 0.5 if reading.number == round(reading.number) else 0.1, as_kelvin)
    flows_in = step in _HEATS and problem.inputs.get("direction") == -1
    return Entry(value, abs(value) if flows_in else value, abs(value) * _rounding_share(reading.number))


def _rounding_share(number: float) -> float:
    """Half a unit in the last digit typed, as a share. 600 is taken to have three digits."""
    if not number:
        return 0.0
    mantissa = f"{abs(number):.9e}".partition("e")[0].rstrip("0")
    return 0.5 * math.pow(10, -max(len(mantissa) - 2, 2)) / float(mantissa)
