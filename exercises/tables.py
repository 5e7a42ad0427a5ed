"""The property table of a calculation exercise, before and after it is frozen."""

from collections.abc import Mapping
from functools import lru_cache

from convection.fluids import Table, fluid_table
from exercises.schema import CalculationFile

_from_csv = lru_cache(maxsize=64)(Table.from_csv)


def freeze_table(file: CalculationFile, tables: Mapping[str, str]) -> dict[str, str] | None:
    """The rows as they are today, so that a later change to the table alters no published problem."""
    if file.table:
        return {"name": file.table, "csv": tables[file.table]}
    if file.fluid:
        return {"name": file.fluid, "csv": _built_in_csv(file.fluid)}
    return None


def thaw_table(frozen: Mapping[str, str] | None) -> Table | None:
    return _from_csv(frozen["name"], frozen["csv"]) if frozen else None


@lru_cache
def _built_in_csv(fluid: str) -> str:
    return fluid_table(fluid).to_csv()
