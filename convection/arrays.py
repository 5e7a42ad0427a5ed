"""Working a plan on NumPy arrays, one element for each draw."""

import numpy as np

from convection.compiler import Arithmetic, Number
from convection.fluids import SAME_TEMPERATURE
from convection.routes import Desk, Working

ARRAYS = Arithmetic(
    power=np.float_power,
    where=np.where,
    everywhere=np.all,
    functions={"Abs": np.abs, "Min": np.minimum, "Max": np.maximum}
    | {name: getattr(np, name) for name in ("log", "exp", "sin", "cos", "tan", "tanh", "floor")},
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
