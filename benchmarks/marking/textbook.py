"""The formula sheet and property tables that a simulated student works from."""

import math
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from convection.fluids import fluid_table

GASES = ("air", "nitrogen", "carbon_dioxide", "helium")


class Stuck(Exception):
    """The student can't go on: a temperature is off the table, or a result makes no sense."""


@cache
def _rows(fluid: str) -> tuple[list[float], list[dict[str, float]]]:
    rows = fluid_table(fluid).rows()
    return [row["T"] for row in rows], rows


def look_up(fluid: str, column: str, kelvin: float, how: str) -> float:
    """`how` is "between" to interpolate. For the nearest row it is "lower" or "upper", as taken at a tie."""
    temperatures, rows = _rows(fluid)
    if not temperatures[0] <= kelvin <= temperatures[-1]:
        raise Stuck
    index = min(bisect_right(temperatures, kelvin), len(rows) - 1)
    below, above = rows[index - 1], rows[index]
    share = round((kelvin - below["T"]) / (above["T"] - below["T"]), 9)
    if how != "between":
        share = share > 0.5 or (share == 0.5 and how == "upper")
    return below[column] + share * (above[column] - below[column])


@dataclass(frozen=True)
class Inputs:
    """What goes into a correlation, and the slips made while keying it in."""

    group: float
    prandtl: float
    wall_ratio: float
    slips: dict[str, str]

    def to_the(self, top: float, bottom: float = 1, *, of: str = "group") -> float:
        base = self.group if of == "group" else self.prandtl
        slip = self.slips.get("exponent_slip")
        if slip == f"{of} unbracketed":
            return base**top / bottom
        return base if slip == f"{of} lost" else base ** (top / bottom)

    def pr(self, top: float, bottom: float = 1) -> float:
        return 1 if "prandtl_dropped" in self.slips else self.to_the(top, bottom, of="Pr")

    def churchill(self, constant: float, exponent: float) -> float:
        return (1 + (constant / self.prandtl) ** (9 / 16)) ** exponent

    def squared(self, root: float) -> float:
        return root if "root_not_squared" in self.slips else root**2

    def mean(self, mean: float, local: float) -> float:
        return local if self.slips.get("local_for_mean") == "local" else mean

    def misprinted(self) -> bool:
        return self.slips.get("misprinted_correlation") == "Nu"


def _churchill_bernstein(i: Inputs) -> float:
    ratio = 0.4 * i.prandtl if i.misprinted() else 0.4 / i.prandtl
    core = 0.62 * i.to_the(1, 2) * i.pr(1, 3) / (1 + ratio ** (2 / 3)) ** 0.25
    return 0.3 + core * (1 + (i.group / 282000) ** 0.625) ** 0.8


def _banded(i: Inputs, bands: list[tuple[float, float, float]]) -> float:
    _, c, m = max([band for band in bands if band[0] <= i.group] or bands[:1])
    return c * i.to_the(m)


_HILPERT = [
    (0.4, 0.989, 0.33),
    (4, 0.911, 0.385),
    (40, 0.683, 0.466),
    (4e3, 0.193, 0.618),
    (4e4, 0.027, 0.805),
]
_ZUKAUSKAS = [(1, 0.75, 0.4), (40, 0.51, 0.5), (1e3, 0.26, 0.6), (2e5, 0.076, 0.7)]


def _zukauskas(i: Inputs) -> float:
    return _banded(i, _ZUKAUSKAS) * i.pr(0.37 if i.prandtl <= 10 else 0.36) * i.wall_ratio**0.25


def _whitaker(i: Inputs) -> float:
    power = {"dropped": 0, "inverted": -0.25}.get(i.slips.get("viscosity_ratio", ""), 0.25)
    return 2 + (0.4 * i.to_the(1, 2) + 0.06 * i.to_the(2, 3)) * i.pr(0.4) * i.wall_ratio**power


def similarity_factor(prandtl: float) -> float:
    return 0.75 * prandtl**0.5 / (0.609 + 1.221 * prandtl**0.5 + 1.238 * prandtl) ** 0.25


def _similarity(i: Inputs) -> float:
    return 4 / 3 * (i.group / i.prandtl / 4) ** 0.25 * similarity_factor(i.prandtl)


@dataclass(frozen=True)
class Correlation:
    shape: str
    low: float
    high: float
    nusselt: Callable[[Inputs], float]
    jumps: tuple[float, ...] = ()

    def fits(self, group: float) -> bool:
        return self.low <= group < self.high

    def distance(self, group: float) -> float:
        return max(self.low / group, group / self.high)


SHEET = {
    "plate_laminar": Correlation(
        "plate", 0, 5e5, lambda i: i.mean(0.664, 0.332) * i.to_the(1, 2) * i.pr(1, 3)
    ),
    "plate_turbulent": Correlation(
        "plate", 5e5, 1e7, lambda i: i.mean(0.037, 0.0296) * i.to_the(0.8) * i.pr(1, 3)
    ),
    "plate_mixed": Correlation("plate", 5e5, 1e8, lambda i: (0.037 * i.to_the(0.8) - 871) * i.pr(1, 3)),
    "churchill_bernstein": Correlation("cylinder", 0.3, math.inf, _churchill_bernstein),
    "hilpert": Correlation(
        "cylinder", 0.4, 4e5, lambda i: _banded(i, _HILPERT) * i.pr(1, 3), (4, 40, 4e3, 4e4)
    ),
    "zukauskas": Correlation("cylinder", 1, 1e6, _zukauskas, (40, 1e3, 2e5)),
    "whitaker": Correlation("sphere", 3.5, 7.6e4, _whitaker),
    "vertical_power_laminar": Correlation("vertical", 1e4, 1e9, lambda i: 0.59 * i.to_the(1, 4)),
    "vertical_power_turbulent": Correlation("vertical", 1e9, 1e13, lambda i: 0.1 * i.to_the(1, 3)),
    "churchill_chu_laminar": Correlation(
        "vertical", 0, 1e9, lambda i: 0.68 + 0.67 * i.to_the(1, 4) / i.churchill(0.492, 4 / 9)
    ),
    "churchill_chu": Correlation(
        "vertical",
        0.1,
        1e12,
        lambda i: i.squared(0.825 + 0.387 * i.to_the(1, 6) / i.churchill(0.492, 8 / 27)),
    ),
    "vertical_similarity": Correlation("vertical", 0, 1e9, _similarity),
    "horizontal_up_laminar": Correlation("plume", 1e4, 1e7, lambda i: 0.54 * i.to_the(1, 4)),
    "horizontal_up_turbulent": Correlation("plume", 1e7, 1e11, lambda i: 0.15 * i.to_the(1, 3)),
    "horizontal_down": Correlation("stable", 1e5, 1e11, lambda i: 0.27 * i.to_the(1, 4)),
    "fujii_imura_up": Correlation(
        "plume", 0, 1e11, lambda i: (0.13 if i.group < 2e8 else 0.16) * i.to_the(1, 3), (2e8,)
    ),
    "fujii_imura_down": Correlation(
        "stable", 1e6, 1e11, lambda i: 0.58 * i.to_the(1, 4 if i.misprinted() else 5)
    ),
    "churchill_chu_cylinder": Correlation(
        "lying cylinder",
        0,
        1e12,
        lambda i: i.squared(0.6 + 0.387 * i.to_the(1, 6) / i.churchill(0.559, 8 / 27)),
    ),
    "churchill_sphere": Correlation(
        "still sphere", 0, 1e11, lambda i: 2 + 0.589 * i.to_the(1, 4) / i.churchill(0.469, 4 / 9)
    ),
}

FREE_STREAM = ("whitaker", "zukauskas")
TRANSITION = {
    "plate": 5e5,
    "cylinder": 2e5,
    "sphere": 2e5,
    "vertical": 1e9,
    "plume": 1e7,
    "stable": math.inf,
    "lying cylinder": 1e9,
    "still sphere": 1e9,
}
# The correlation that a student takes instead, having got the regime wrong.
OTHER_REGIME = {
    "plate_laminar": ("plate_turbulent", "plate_mixed"),
    "plate_turbulent": ("plate_laminar",),
    "plate_mixed": ("plate_laminar",),
    "vertical_power_laminar": ("vertical_power_turbulent",),
    "vertical_power_turbulent": ("vertical_power_laminar",),
    "horizontal_up_laminar": ("horizontal_up_turbulent",),
    "horizontal_up_turbulent": ("horizontal_up_laminar",),
}
