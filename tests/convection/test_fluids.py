import math

import numpy as np
import pytest

from convection.errors import ProblemError
from convection.fluids import FLUIDS, Table, fluid_table

# Incropera's Tables A.4 to A.6 at 300 K. Textbooks differ among themselves by about 3%.
TEXTBOOK = {
    "air": {"rho": 1.1614, "nu": 15.89e-6, "k": 0.0263, "Pr": 0.707},
    "nitrogen": {"rho": 1.1233, "nu": 15.86e-6, "k": 0.0259, "Pr": 0.716},
    "carbon_dioxide": {"rho": 1.773, "nu": 8.40e-6, "k": 0.01655, "Pr": 0.766},
    "helium": {"rho": 0.1625, "nu": 122e-6, "k": 0.152, "Pr": 0.68},
    "water": {"rho": 997, "mu": 855e-6, "k": 0.613, "Pr": 5.83, "beta": 276.1e-6},
    "engine_oil": {"rho": 884.1, "nu": 550e-6, "k": 0.145, "Pr": 6400},
}


@pytest.mark.parametrize("fluid", TEXTBOOK)
def test_it_agrees_with_a_textbook(fluid):
    read = {column: fluid_table(fluid).read(column, 300) for column in TEXTBOOK[fluid]}
    assert read == pytest.approx(TEXTBOOK[fluid], rel=0.03)


@pytest.mark.parametrize("fluid", FLUIDS)
def test_rows_are_five_kelvin_apart_with_four_digits(fluid):
    table = fluid_table(fluid)
    assert set(np.diff(table.temperatures)) == {5}
    assert all(value == float(f"{value:.4g}") for row in table.rows() for value in row.values())
    assert table.gas == (fluid in ("air", "nitrogen", "carbon_dioxide", "helium"))
    assert Table.from_csv(fluid, table.to_csv()).rows() == table.rows()


def test_oil_viscosity_between_printed_rows_is_their_geometric_mean():
    assert fluid_table("engine_oil").read("nu", 305) == pytest.approx(math.sqrt(550e-6 * 288e-6), rel=1e-3)


def test_it_interpolates_or_takes_either_row_at_a_tie_and_never_extrapolates():
    table = Table.from_rows("own", [{"T": 310, "k": 3}, {"T": 300, "k": 1}])
    assert [table.read("k", 305, nearest) for nearest in (0, -1, 1)] == [2, 1, 3]
    assert [table.read("k", 306, nearest) for nearest in (-1, 1)] == [3, 3]
    assert math.isnan(table.read("k", 310.1))


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([{"T": 300, "k": 1}], "two rows"),
        ([{"T": 300, "k": 1}, {"T": 300, "k": 2}], "two rows for 300 K"),
        ([{"T": 300, "k": 1}, {"T": 310, "k": -2}], "k must be positive"),
    ],
)
def test_a_faulty_table_is_refused(rows, cause):
    with pytest.raises(ProblemError, match=cause):
        Table.from_rows("own", rows)
