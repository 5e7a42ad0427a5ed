"""A problem: a situation, its givens, its properties, and the correlations that it accepts."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import sympy

from convection.compiler import Number
from convection.correlations import CORRELATIONS, Correlation, correlations_for
from convection.fluids import Table
from convection.quantities import QUANTITIES, Quantity
from convection.situations import SITUATIONS, Situation

PRINTED = "printed "  # the input "printed k" is the statement's k, which the step k copies


@dataclass(frozen=True)
class OwnStep:
    quantity: Quantity
    expr: sympy.Expr


@dataclass(frozen=True)
class OwnMistake:
    name: str
    step: str
    expr: sympy.Expr
    message: str
    title: str = ""


@dataclass(frozen=True)
class Extensions:
    """What an author adds to the built-in physics."""

    givens: tuple[Quantity, ...] = ()
    steps: tuple[OwnStep, ...] = ()
    correlations: tuple[Correlation, ...] = ()
    mistakes: tuple[OwnMistake, ...] = ()

    @cached_property
    def quantities(self) -> Mapping[str, Quantity]:
        """Every quantity by name, built-in or own."""
        own = (*self.givens, *(step.quantity for step in self.steps))
        return QUANTITIES | {quantity.name: quantity for quantity in own}

    @cached_property
    def all_correlations(self) -> Mapping[str, Correlation]:
        return CORRELATIONS | {correlation.name: correlation for correlation in self.correlations}

    @cached_property
    def temperatures(self) -> frozenset[str]:
        return frozenset(name for name, quantity in self.quantities.items() if quantity.is_temperature)

    def options(self, step: str) -> tuple[str, ...]:
        """A plan holds a choice as its place in this list."""
        return tuple(self.all_correlations) if step.startswith("correlation") else QUANTITIES[step].options


NO_EXTENSIONS = Extensions()


@dataclass(frozen=True)
class TypedUnit:
    """A given that the statement shows in another unit than SI."""

    given: str
    unit: str
    factor: float  # the number shown, over the value in SI


@dataclass(frozen=True)
class Outline:
    """All that decides a problem's formulas, and none of its numbers. Plans are cached by it."""

    situation_name: str
    inputs: frozenset[str]
    columns: frozenset[str]
    gas: bool
    tripped: bool | None
    flow: str | None
    listed: tuple[Correlation, ...]
    typed: tuple[TypedUnit, ...]
    extensions: Extensions

    @cached_property
    def situation(self) -> Situation:
        return SITUATIONS[self.situation_name]

    @cached_property
    def iterated(self) -> bool:
        """Whether the surface temperature is the unknown."""
        return not self.inputs.isdisjoint(("Q", "q"))

    @cached_property
    def candidates(self) -> tuple[Correlation, ...]:
        """The situation's correlations, accepted or not."""
        return (*correlations_for(self.situation_name), *self.extensions.correlations)

    @cached_property
    def accepted(self) -> tuple[Correlation, ...]:
        accepted: list[Correlation] = []
        for family in self.situation.families:
            listed = [c for c in self.listed if c.family == family]
            accepted += listed or [c for c in self.candidates if c.family == family]
        return tuple(c for c in accepted if None in (self.tripped, c.tripped) or c.tripped == self.tripped)


@dataclass(frozen=True)
class Problem:
    situation: Situation
    givens: Mapping[str, Any]  # in SI; Q and q keep their sign
    table: Table | None = None
    printed: Mapping[str, float] = field(default_factory=dict)
    correlations: tuple[Correlation, ...] = ()
    typed: tuple[TypedUnit, ...] = ()
    extensions: Extensions = NO_EXTENSIONS

    def quantity(self, name: str) -> Quantity:
        return self.extensions.quantities[name]

    @cached_property
    def inputs(self) -> dict[str, Number]:
        """The numbers that the formulas start from."""
        givens = self.givens
        defaults = {name: QUANTITIES[name].default for name in self.situation.givens if name != "pressure"}
        inputs: dict[str, Number] = {name: value for name, value in defaults.items() if value is not None}
        inputs |= {name: value for name, value in givens.items() if not isinstance(value, str | bool)}
        inputs |= {PRINTED + name: value for name, value in self.printed.items()}
        if self.situation.mixed:
            inputs.setdefault("n", self.situation.mixing_exponent)
        excess = None
        for name in {"Q", "q"} & givens.keys():
            excess, inputs[name] = givens[name], abs(givens[name])
        for name in {"T_s", "T_i"} & givens.keys() if "T_inf" in givens else ():
            excess = givens[name] - givens["T_inf"]
        if excess is not None:
            inputs["direction"] = (excess > 0) * 2.0 - 1
            if "facing" in givens:
                inputs["plume"] = ((excess > 0) == (givens["facing"] == "up")) * 1.0
        return inputs

    @cached_property
    def outline(self) -> Outline:
        return Outline(
            self.situation.name,
            frozenset(self.inputs),
            frozenset(self.table.columns if self.table else ()),
            bool(self.table and self.table.gas),
            self.givens.get("tripped"),
            self.givens.get("flow"),
            self.correlations,
            self.typed,
            self.extensions,
        )

    @property
    def in_water(self) -> bool:
        table = self.table
        return bool(
            table and not table.gas and "water" in table.name.lower() and "glycol" not in table.name.lower()
        )
