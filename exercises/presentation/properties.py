"""A property table as it is printed for a student."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import median

from convection.fluids import FLUIDS, Table
from convection.problem import Problem
from convection.quantities import QUANTITIES
from exercises.presentation.scales import number_in, unit_for
from tutor.formulas import symbol_mathml
from tutor.units import show_number
from tutor.units.dimensions import raised

_MOST_USED_FIRST = ("nu", "k", "Pr", "beta", "rho", "mu", "cp")  # a phone shows only the first few
_MARGIN = 15  # K beyond the given temperatures


@dataclass(frozen=True)
class Column:
    symbol: str  # MathML
    label: str
    unit: str


@dataclass(frozen=True)
class PropertySheet:
    columns: list[Column]
    rows: list[list[str]]


@dataclass(frozen=True)
class Excerpt:
    """Some of a table's columns and rows."""

    table: Table
    us: bool
    names: tuple[str, ...]
    temperatures: tuple[float, ...]

    def sheet(self) -> PropertySheet:
        return property_sheet(self.table, self.us, self.names, self.temperatures)


def fluid_name(table: Table | None) -> str:
    return FLUIDS.get(table.name, table.name) if table else "Fluid"


def property_sheet(
    table: Table,
    us: bool = False,
    names: Iterable[str] | None = None,
    temperatures: Sequence[float] | None = None,
) -> PropertySheet:
    """Both temperature scales, then the properties. A column of small numbers has its power of ten on top."""
    temperatures = temperatures or table.temperatures
    columns, cells = [], []
    scale = QUANTITIES["T_ref"]
    for unit in (unit_for(scale, us), unit_for(scale, us, absolute=True)):
        columns.append(Column(symbol_mathml("T"), "Temperature", unit))
        cells.append([show_number(round(number_in(unit, scale, each), 2), 6) for each in temperatures])
    for name in table.columns if names is None else names:
        quantity = QUANTITIES[name]
        unit = unit_for(quantity, us)
        typical = number_in(unit, quantity, median(map(abs, table.columns[name])))
        power = 3 * math.floor(math.log10(typical) / 3) if 0 < typical < 0.005 else 0
        heading = f"10{raised(power)} {unit}" if power else unit
        columns.append(Column(symbol_mathml(name), quantity.label, heading.replace(" 1/", " /")))
        cells.append(
            [
                _four_digits(number_in(unit, quantity, table.read(name, each)) / 10**power)
                for each in temperatures
            ]
        )
    return PropertySheet(columns, [list(row) for row in zip(*cells, strict=True)])


def student_excerpt(problem: Problem, table: Table, us: bool) -> Excerpt:
    """Which rows it has depends on the givens alone, so that they hint at no answer."""
    # A gas's beta is 1/T, and finding it is one of the steps.
    hidden = {*problem.printed, *(["beta"] if table.gas else [])}
    given = [problem.givens[name] for name in ("T_inf", "T_s", "T_i", "T_end") if name in problem.givens]
    low, high = min(given) - _MARGIN, max(given) + _MARGIN
    if (heat := problem.givens.get("Q", problem.givens.get("q"))) is not None:
        low, high = (low, math.inf) if heat > 0 else (0, high)
    rows = table.temperatures
    first = max((each for each in rows if each <= low), default=rows[0])
    last = min((each for each in rows if each >= high), default=rows[-1])
    names = tuple(name for name in _MOST_USED_FIRST if name in table.columns and name not in hidden)
    return Excerpt(table, us, names, tuple(each for each in rows if first <= each <= last))


def _four_digits(number: float) -> str:
    """With its trailing zeros, so that a column lines up."""
    return (
        f"{number:#.4g}".rstrip(".").replace("-", "−") if 1e-4 <= abs(number) < 9999 else show_number(number)
    )
