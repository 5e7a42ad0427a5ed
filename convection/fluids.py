"""Property tables. The table that a student sees is the table that marks them."""

from __future__ import annotations

import csv
import math
from bisect import bisect_right
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files
from itertools import pairwise

from convection.errors import ProblemError, unknown_name

COLUMNS = ("T", "rho", "cp", "mu", "nu", "k", "Pr", "beta")
FLUIDS = {
    "air": "Air",
    "water": "Water",
    "engine_oil": "Engine oil",
    "nitrogen": "Nitrogen",
    "carbon_dioxide": "Carbon dioxide",
    "helium": "Helium",
    "ethylene_glycol_50": "Ethylene glycol and water, 50% by mass",
}
DENSEST_GAS = 50.0  # kg/m³ at 1 atm; liquid hydrogen has 71
SAME_TEMPERATURE = 1e-6  # K


@dataclass(frozen=True, eq=False)
class Table:
    """A fluid's properties at 1 atm, in SI, by rising temperature."""

    name: str
    temperatures: tuple[float, ...]
    columns: Mapping[str, tuple[float, ...]]
    gas: bool

    @classmethod
    def from_rows(cls, name: str, rows: Iterable[Mapping[str, float]], gas: bool | None = None) -> Table:
        complete = [_completed(row) for row in rows]
        if len(complete) < 2:
            raise ProblemError("table", "a property table needs at least two rows")
        complete.sort(key=lambda row: row["T"])
        for row, following in pairwise(complete):
            if row["T"] == following["T"]:
                raise ProblemError("table", f"there are two rows for {row['T']:g} K")
        columns = {
            column: tuple(row[column] for row in complete)
            for column in COLUMNS
            if all(column in row for row in complete)
        }
        temperatures = columns.pop("T")
        return cls(name, temperatures, columns, _looks_like_gas(complete[0]) if gas is None else gas)

    @classmethod
    def from_csv(cls, name: str, text: str) -> Table:
        """Reads the form that `to_csv` writes."""
        try:
            rows = [
                {column: float(cell) for column, cell in row.items() if cell}
                for row in csv.DictReader(text.splitlines())
            ]
        except (TypeError, ValueError, csv.Error):
            raise ProblemError("table", f"expected numbers under the header {','.join(COLUMNS)}") from None
        return cls.from_rows(name, rows)

    def rows(self) -> list[dict[str, float]]:
        return [
            {"T": temperature} | {column: values[index] for column, values in self.columns.items()}
            for index, temperature in enumerate(self.temperatures)
        ]

    def to_csv(self) -> str:
        lines = [",".join(f"{row[c]:.10g}" if c in row else "" for c in COLUMNS) for row in self.rows()]
        return "\n".join([",".join(COLUMNS), *lines]) + "\n"

    @cached_property
    def span(self) -> tuple[float, float]:
        return self.temperatures[0] - SAME_TEMPERATURE, self.temperatures[-1] + SAME_TEMPERATURE

    def read(self, column: str, temperature: float, nearest: int = 0) -> float:
        """Interpolates, or takes the nearest row: at a tie the lower for nearest=-1 and the upper for +1.

        Gives NaN outside the table.
        """
        low, high = self.span
        if not low <= temperature <= high:
            return math.nan
        rows, values = self.temperatures, self.columns[column]
        upper = bisect_right(rows, temperature, 1, len(rows) - 1)
        share = (temperature - rows[upper - 1]) / (rows[upper] - rows[upper - 1])
        if nearest:
            return values[upper] if share + nearest * SAME_TEMPERATURE > 0.5 else values[upper - 1]
        return values[upper - 1] + share * (values[upper] - values[upper - 1])


def _completed(row: Mapping[str, float]) -> dict[str, float]:
    values = {column: float(row[column]) for column in COLUMNS if row.get(column) is not None}
    if "T" not in values:
        raise ProblemError("table", "every row needs a temperature T")
    for column, value in values.items():
        if not math.isfinite(value) or (value <= 0 and column != "beta"):
            raise ProblemError("table", f"{column} must be positive, and is {value:g} at {values['T']:g} K")
    if {"mu", "rho"} <= values.keys():
        values.setdefault("nu", values["mu"] / values["rho"])
    if {"nu", "rho"} <= values.keys():
        values.setdefault("mu", values["nu"] * values["rho"])
    if {"mu", "cp", "k"} <= values.keys():
        values.setdefault("Pr", values["mu"] * values["cp"] / values["k"])
    return values


def _looks_like_gas(row: Mapping[str, float]) -> bool:
    if "rho" in row:
        return row["rho"] < DENSEST_GAS
    if "beta" in row:
        return abs(row["beta"] * row["T"] - 1) < 0.1
    return 0.5 < row.get("Pr", 0) < 1.2 and row.get("nu", 0) > 2e-6


@cache
def fluid_table(name: str) -> Table:
    if name not in FLUIDS:
        raise unknown_name("fluid", "fluid", name, FLUIDS)
    return Table.from_csv(name, (files("convection") / "tables" / f"{name}.csv").read_text("utf-8"))
