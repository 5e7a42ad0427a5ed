"""The worked solution of a calculation: each step's formula, this student's numbers in it, and the result."""

import math
import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from html import escape
from itertools import groupby

from convection.quantities import QUANTITIES, Quantity
from convection.solving import Solution
from convection.working import WorkedStep, iteration, worked_steps
from exercises.presentation.correlations import show_limit
from exercises.presentation.line_breaks import breakable
from exercises.presentation.properties import Column, PropertySheet, property_sheet
from exercises.presentation.scales import number_in, unit_for
from tutor.formulas import evaluate, mathml_fragment, number_fragment, symbol_fragment, symbol_mathml
from tutor.units import show_number, si_unit

_POWER_OF_TEN = re.compile(r"\b\d+(?:\.\d+)?e\d+\b")
_RECIPROCALS = {"1/K": "K⁻¹", "1/°R": "°R⁻¹"}  # after a number, a leading 1 reads as its last digit
_EQUALS = '<mo lspace="0.28em" rspace="0.28em">=</mo>'


@dataclass(frozen=True)
class Passage:
    title: str
    words: str = ""
    # Each equation comes in parts, so that a narrow page can break it before an equals sign.
    equations: list[list[str]] = field(default_factory=list)
    table: PropertySheet | None = None


class Worked:
    def __init__(self, solution: Solution, us: bool, answer_units: Mapping[str, str]) -> None:
        """`answer_units` has the steps that were asked, each with the unit of its field."""
        self.solution, self.problem = solution, solution.problem
        self.us, self.answer_units = us, answer_units

    def passages(self, shown_givens: Mapping[str, str]) -> list[Passage]:
        passages = list(self._conversions(shown_givens))
        steps = worked_steps(self.solution, self.answer_units)
        for read_at, run in groupby(steps, lambda step: step.read_at if step.kind == "table" else None):
            together = list(run)
            passages += [self._look_up(together, read_at[1])] if read_at else self._each(together)
        return passages

    def _each(self, steps: Iterable[WorkedStep]) -> Iterator[Passage]:
        for printed, run in groupby(steps, lambda step: step.kind == "printed"):
            if printed:
                yield Passage(
                    "Properties", "As printed with the problem.", [self._stated(step) for step in run]
                )
            else:
                yield from map(self._passage, run)

    def _passage(self, step: WorkedStep) -> Passage:
        if step.kind == "choice":
            return Passage(step.quantity.label, _POWER_OF_TEN.sub(_typeset, step.reason))
        if step.kind == "iterated":
            return self._iteration(step)
        return Passage(step.quantity.label, step.reason, [self._equation(step)])

    def _conversions(self, shown: Mapping[str, str]) -> Iterator[Passage]:
        equations = []
        for name, text in shown.items():
            quantity = QUANTITIES.get(name)
            if quantity and quantity.unit and not quantity.is_temperature:
                unit = unit_for(quantity, self.us)
                if text.split()[-1] != unit:
                    converted = number_fragment(number_in(unit, quantity, self.problem.givens[name]), unit)
                    equations.append(_parts(symbol_fragment(name), _text(text), converted))
        if equations:
            yield Passage("Units", "First put the givens in units that go together.", equations)

    def _look_up(self, steps: list[WorkedStep], temperature: float) -> Passage:
        table = self.problem.table
        assert table is not None
        upper = bisect_right(table.temperatures, temperature, 1, len(table.temperatures) - 1)
        around = table.temperatures[upper - 1 : upper + 1]
        on_a_row = [row for row in around if math.isclose(row, temperature, abs_tol=0.005)]
        scale = QUANTITIES["T_ref"]
        unit = unit_for(scale, self.us)
        words = f"From the table at {show_number(number_in(unit, scale, temperature))} {unit}"
        words += "." if on_a_row else ", between these two rows. The nearer row would do too."
        sheet = property_sheet(
            table, self.us, dict.fromkeys(step.column for step in steps), on_a_row or around
        )
        reasons = [
            f"{step.quantity.label}: {step.reason[0].lower()}{step.reason[1:]}"
            for step in steps
            if step.reason
        ]
        title = steps[0].quantity.label if len(steps) == 1 else "Properties"
        return Passage(title, " ".join([words, *reasons]), [self._stated(step) for step in steps], sheet)

    def _iteration(self, step: WorkedStep) -> Passage:
        rounds = iteration(self.solution)
        quantities = [self.problem.quantity(name) for name in rounds[0]]
        units = [unit_for(quantity, self.us) for quantity in quantities]
        columns = [Column("", "Round", "")]
        for quantity, unit in zip(quantities, units, strict=True):
            symbol = (
                "next " + symbol_mathml("T_s") if quantity.name == "T_next" else symbol_mathml(quantity.name)
            )
            columns.append(Column(symbol, quantity.label, unit))
        rows = [
            [
                str(number),
                *(
                    show_number(number_in(u, q, values[q.name]))
                    for q, u in zip(quantities, units, strict=True)
                ),
            ]
            for number, values in enumerate(rounds, start=1)
        ]
        words = (
            "The surface temperature is needed to find h, so guess it, work the plan, and let the heat "
            "balance give the next guess (or go halfway to it, if it overshoots). "
            "The steps below are the last round."
        )
        return Passage(step.quantity.label, words, [self._equation(step)], PropertySheet(columns, rows))

    def _stated(self, step: WorkedStep) -> list[str]:
        return _parts(symbol_fragment(step.quantity.name), *self._results(step))

    def _equation(self, step: WorkedStep) -> list[str]:
        assert step.formula is not None
        sides = [symbol_fragment(step.quantity.name), mathml_fragment(step.formula)]
        numbers, unit = self._numbers(step)
        if step.formula.args:
            sides.append(mathml_fragment(step.formula, values=numbers))
        return _parts(*sides, *self._results(step, unit))

    def _numbers(self, step: WorkedStep) -> tuple[Mapping[str, float | str], str]:
        """What to put into the formula, and the unit of what comes out, such that the arithmetic holds."""
        quantities = {name: self.problem.extensions.quantities.get(name) for name in step.inputs}
        known = {name: quantity for name, quantity in quantities.items() if quantity}
        for absolute in (False, True):
            numbers = step.inputs | {
                name: number_in(unit_for(quantity, self.us, absolute), quantity, step.inputs[name])
                for name, quantity in known.items()
            }
            unit = unit_for(step.quantity, self.us, absolute)
            if math.isclose(
                evaluate(step.formula, numbers),
                number_in(unit, step.quantity, float(step.value)),
                rel_tol=1e-4,
            ):
                return numbers, unit
        if self.us and step.quantity.name in QUANTITIES:
            # Pounds of mass and of force, or hours and seconds, don't cancel: each number keeps its unit.
            return step.inputs | {
                name: self._with_unit(q, step.inputs[name]) for name, q in known.items()
            }, ""
        return step.inputs, si_unit(step.quantity.unit)

    def _with_unit(self, quantity: Quantity, value: float) -> float | str:
        unit = unit_for(quantity, self.us)
        number = number_in(unit, quantity, value)
        return f"{show_number(number)}\u00a0{unit}" if unit and not quantity.is_temperature else number

    def _results(self, step: WorkedStep, worked_in: str = "") -> list[str]:
        quantity = step.quantity
        units = [worked_in] if worked_in else []
        if quantity.is_temperature:
            units.append(unit_for(quantity, self.us, absolute=True) if quantity.name == "T_ref" else "")
        units = [*filter(None, units), self.answer_units.get(quantity.name, unit_for(quantity, self.us))]
        return [
            number_fragment(
                number_in(unit, quantity, float(step.value)),
                _RECIPROCALS.get(unit, unit),
                5 if unit in ("K", "°R") else 4,
            )
            for unit in dict.fromkeys(units)
        ]


def _parts(first: str, *others: str) -> list[str]:
    second, *rest = (_EQUALS + side for side in others)
    return [breakable(part) for part in (first + second, *rest)]


def _typeset(number: re.Match[str]) -> str:
    return show_limit(float(number[0]))


def _text(words: str) -> str:
    return f"<mtext>{escape(words)}</mtext>"
