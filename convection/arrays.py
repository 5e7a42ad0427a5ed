"""Working a plan on NumPy arrays, one element for each draw."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from convection.compiler import ELEMENTARY, READER, Arithmetic, Number
from convection.fluids import SAME_TEMPERATURE
from convection.plan import Plan
from convection.problem import Problem
from convection.quantities import ZERO_CELSIUS
from convection.routes import Desk, Route, Working

ARRAYS = Arithmetic(
    power=np.float_power,
    where=np.where,
    everywhere=np.all,
    functions={"Abs": np.abs, "Min": np.minimum, "Max": np.maximum}
    | {name: getattr(np, name) for name in ELEMENTARY},
)


class ArrayWorking(Working):
    __slots__ = ()

    def __missing__(self, name: str) -> Number:
        with np.errstate(all="ignore"):
            value = self.formulas[name].compiled(ARRAYS)(self)
            self[name] = self.desk.rounded(name, value) if self.rounds else value
        return self[name]


class ArrayDesk(Desk):
    arithmetic = ARRAYS
    working_type = ArrayWorking

    def read(self, column: str, temperature: Number) -> Number:
        table = self.problem.table
        assert table
        rows, values = table.temperatures, table.columns[column]
        low, high = table.span
        if self.route.nearest:
            place = np.interp(temperature, rows, np.arange(len(rows))) + self.route.nearest * SAME_TEMPERATURE
            found = np.take(values, np.rint(np.nan_to_num(place)).astype(int))
        else:
            found = np.interp(temperature, rows, values)
        return np.where((temperature >= low) & (temperature <= high), found, np.nan)

    @staticmethod
    def three_digits(value: Number) -> Number:
        unit = 10.0 ** (np.floor(np.log10(np.where(value == 0, 1, np.abs(value)))) - 2)
        return np.round(value / unit) * unit


class RoutesDesk(ArrayDesk):
    """Routes that read the table alike, worked at once: a row for each route, a column for each draw."""

    def __init__(self, problem: Problem, routes: Sequence[Route]) -> None:
        super().__init__(problem, routes[0])
        self._zero = np.array([[route.zero] for route in routes])
        self._gravity = np.array([[route.gravity] for route in routes])
        self._rounding = np.array([[route.rounding] for route in routes])

    @cached_property
    def inputs(self) -> dict[str, Number]:
        inputs: dict[str, Number] = self.problem.inputs | {READER: self.read}
        inputs |= {
            name: inputs[name] + (self._zero - ZERO_CELSIUS) for name in self.temperatures & inputs.keys()
        }
        return inputs | {"g": np.where(self._gravity > 0, self._gravity, inputs["g"])}

    def begin(self, plan: Plan) -> Working:
        working = super().begin(plan)
        working.rounds = True
        return working

    def rounded(self, name: str, value: Number) -> Number:
        if name in self.temperatures:
            in_celsius = self.three_digits(value - self._zero) + self._zero
            written = np.where(self._rounding == "celsius", in_celsius, self.three_digits(value - 1e-9))
        else:
            written = self.three_digits(value)
        return np.where(self._rounding == "", value, written)
