"""Writes convection/tables/*.csv. Needs CoolProp, from the `bench` extra.

CoolProp has no engine oil. Its figures are those of Incropera's Table A.5 (unused oil), by way of a public
transcription, in engine_oil_incropera.csv.
"""

import csv
from pathlib import Path

import numpy as np
from CoolProp.CoolProp import PropsSI

from convection.fluids import COLUMNS, Table
from convection.quantities import ATMOSPHERE

HERE = Path(__file__).parent
STEP = 5
# Our name: CoolProp's name, the first and last row in kelvin, and whether it is a gas.
SOURCES = {
    "air": ("Air", 150, 1500, True),
    "nitrogen": ("Nitrogen", 150, 1000, True),
    "carbon_dioxide": ("CarbonDioxide", 220, 1000, True),
    "helium": ("Helium", 150, 1000, True),
    "water": ("Water", 275, 370, False),
    "ethylene_glycol_50": ("INCOMP::MEG-50%", 240, 370, False),
}


def coolprop_row(fluid: str, temperature: float, gas: bool) -> dict[str, float]:
    def read(output: str, offset: float = 0) -> float:
        return PropsSI(output, "T", temperature + offset, "P", ATMOSPHERE, fluid)

    rho, cp, mu, k = (read(output) for output in "DCVL")
    beta = 1 / temperature if gas else (read("D", -0.05) - read("D", 0.05)) / 0.1 / rho
    return dict(zip(COLUMNS, (temperature, rho, cp, mu, mu / rho, k, mu * cp / k, beta), strict=True))


def oil_rows() -> list[dict[str, float]]:
    with (HERE / "engine_oil_incropera.csv").open() as source:
        printed = list(csv.DictReader(source))
    columns = {name: np.array([float(row[name]) for row in printed]) for name in COLUMNS}

    def read(name: str, temperature: float) -> float:
        # Viscosity halves every 10 K or so, and a straight line between rows would lie 6% too high.
        if name in ("mu", "nu", "Pr"):
            return float(np.exp(np.interp(temperature, columns["T"], np.log(columns[name]))))
        return float(np.interp(temperature, columns["T"], columns[name]))

    return [{name: read(name, T) for name in COLUMNS} for T in range(275, 431, STEP)]


def write(name: str, rows: list[dict[str, float]]) -> None:
    rounded = [{column: float(f"{value:.4g}") for column, value in row.items()} for row in rows]
    (HERE.parent / "convection" / "tables" / f"{name}.csv").write_text(
        Table.from_rows(name, rounded).to_csv()
    )


if __name__ == "__main__":
    for name, (fluid, first, last, gas) in SOURCES.items():
        write(name, [coolprop_row(fluid, T, gas) for T in range(first, last + 1, STEP)])
    write("engine_oil", oil_rows())
