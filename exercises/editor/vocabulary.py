"""The steps, correlations and mistakes that the form offers for a calculation, even one with faults."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from convection.correlations import CORRELATIONS, correlations_for
from convection.quantities import CHOICES, QUANTITIES, Quantity
from convection.situations import SITUATIONS
from convection.working import possible_mistakes
from exercises.blueprint import Blueprint, asked_steps
from exercises.editor.document import Data, get, list_at, table_at
from exercises.editor.starters import example, starter
from exercises.presentation.correlations import sheet_entry
from exercises.schema import CalculationFile
from exercises.tables import freeze_table, thaw_table
from tutor.formulas import symbol_mathml, symbol_text
from tutor.units import UnitError, parse_unit


@dataclass(frozen=True)
class Plan:
    steps: tuple[str, ...]
    presets: Mapping[str, list[str]]  # the steps of "guided" and of "results"
    mistakes: Mapping[str, str]


@dataclass(frozen=True)
class Vocabulary:
    data: Data
    plan: Plan
    tables: list[str]

    @property
    def steps(self) -> list[str]:
        return list(dict.fromkeys([*self.plan.steps, *table_at(self.data, "own_step")]))

    @property
    def numeric_steps(self) -> list[str]:
        return [step for step in self.steps if step not in CHOICES]

    @property
    def presets(self) -> Mapping[str, list[str]]:
        return self.plan.presets

    @property
    def mistakes(self) -> dict[str, str]:
        return {**self.plan.mistakes, **self._own_labels("own_mistake")}

    @property
    def correlations(self) -> dict[str, tuple[str, str]]:
        """Each one's title, and its range in words."""
        situation = str(self.data.get("situation"))
        built_in = correlations_for(situation) if situation in SITUATIONS else []
        own = {name: (label, "Your own.") for name, label in self._own_labels("own_correlation").items()}
        return {each.name: (each.title, sheet_entry(each).conditions) for each in built_in} | own

    def has_tolerance_in_kelvin(self, name: str) -> bool:
        """An asked T_s is the unknown, and its tolerance is a share of its difference from T∞."""
        if name in QUANTITIES:
            return QUANTITIES[name].is_temperature and name != "T_s"
        own = table_at(self.data, "own_step", name)
        try:
            unit = parse_unit(str(own.get("unit", ""))).symbol
        except UnitError:
            return False
        return Quantity(name, name, name, unit, difference=own.get("difference") is True).is_temperature

    def label_of(self, name: str) -> str:
        own = self._own_labels("own_given") | self._own_labels("own_step")
        return QUANTITIES[name].label if name in QUANTITIES else own.get(name, name)

    def symbol_of(self, name: str) -> str:
        return symbol_mathml(name) if name in self.numeric_steps else ""

    def title_of(self, name: str) -> str:
        label = self.label_of(name)
        return label if self.options_of(name) or label == name else f"{label} ({symbol_text(name)})"

    def options_of(self, name: str) -> tuple[str, ...]:
        if name in CHOICES and name.startswith("correlation"):
            return tuple(self.correlations)
        return QUANTITIES[name].options if name in QUANTITIES else ()

    def _own_labels(self, family: str) -> dict[str, str]:
        return {
            name: str(get(self.data, [family, name, "label"]) or name) for name in table_at(self.data, family)
        }


def vocabulary_of(data: Data, tables: Mapping[str, str]) -> Vocabulary:
    situation = str(data.get("situation"))
    if situation not in SITUATIONS:
        return Vocabulary(data, Plan((), {}, {}), list(tables))
    usual = starter(situation)
    listed = [name for name in list_at(data, "correlations") if str(name) in CORRELATIONS]
    physics = {key: data[key] for key in ("fluid", "table", "given", "properties") if key in data}
    examples = {name: example(name, situation) for name in table_at(data, "given")}
    used = {name: csv for name, csv in tables.items() if name == data.get("table")}
    # The exercise as it stands; failing that, its givens with example values; failing that, a new one.
    for attempt in (physics | {"correlations": listed}, usual | {"given": examples}, usual):
        file = attempt | {"title": "?", "statement": "?", "situation": situation}
        if plan := _plan(json.dumps([file, used], default=str)):
            return Vocabulary(data, plan, list(tables))
    raise AssertionError(f"the starter of {situation} can't be solved")


@lru_cache(maxsize=64)
def _plan(file_and_tables: str) -> Plan | None:
    data, tables = json.loads(file_and_tables)
    try:
        file = CalculationFile.model_validate(data)
        _, task = Blueprint(file, thaw_table(freeze_table(file, tables))).sample()
    except (ValueError, KeyError):
        return None
    presets = {way: asked_steps(file.model_copy(update={"ask": way}), task) for way in ("guided", "results")}
    steps = tuple(step for step in task.solution.steps if step not in file.properties and step != "T_next")
    return Plan(steps, presets, {mistake.name: mistake.title for mistake in possible_mistakes(task.solution)})
