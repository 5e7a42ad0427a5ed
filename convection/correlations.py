"""The correlations, as data. To add one, add it to the list at the end of this file.

Their order matters: where a problem lists none, the first that fits gives the key.
"""

import math
from dataclasses import dataclass

import sympy

from convection.compiler import JUST_UNDER, Number
from convection.errors import ProblemError, unknown_name
from convection.formula import Formula, cases, fraction, switch
from convection.situations import SITUATIONS
from convection.symbols import FIFTH, HALF, QUARTER, THIRD, Gr, Pr, Pr_s, Ra, Re, mu, mu_s


def brief(number: float) -> str:
    """0.4, 4000 or 7.6e4."""
    if number < 1e4:
        return f"{number:.4g}"
    mantissa, exponent = f"{number:.2e}".split("e")
    return f"{float(mantissa):g}e{int(exponent)}"


def _span_text(label: str, low: float, high: float) -> str:
    if low and high < math.inf:
        return f"{label} {brief(low)} to {brief(high)}"
    if high < math.inf:
        return f"{label} < {brief(high)}"
    return f"{label} ≥ {brief(low)}" if low else f"any {label}"


@dataclass(frozen=True)
class Limit:
    """A stated limit that only warns: textbooks themselves step a little outside these."""

    label: str
    value: Formula
    low: float
    high: float = math.inf

    def __str__(self) -> str:
        return _span_text(self.label, self.low, self.high)


@dataclass(frozen=True, eq=False)
class Correlation:
    name: str
    title: str
    family: str
    nusselt: Formula  # the mean Nu
    low: float  # in Re or Ra
    high: float
    source: str
    regime: str = ""  # where it holds for one regime only
    side: str = ""  # "plume" or "stable", on a horizontal plate
    free_stream: bool = False  # properties are read at T_inf
    limits: tuple[Limit, ...] = ()
    jumps: tuple[float, ...] = ()  # where its constants change
    friction: Formula | None = None  # the mean Cf that goes with it
    tripped: bool | None = None  # holds only for a plate that is, or is not, tripped

    @property
    def group(self) -> str:
        return "Re" if self.family.startswith("forced") else "Ra"

    @property
    def range_text(self) -> str:
        return _span_text(self.group, self.low, self.high)

    @property
    def limits_text(self) -> str:
        return ", ".join(map(str, self.limits))

    def covers(self, group: Number, tripped: bool = False) -> Number:
        """Whether an Re or Ra is in range. The transition itself is turbulent."""
        low = 0 if tripped and self.tripped else self.low * JUST_UNDER
        high = self.high * JUST_UNDER if self.regime == "laminar" else self.high / JUST_UNDER
        return (group >= low) & (group < high)

    def pieces(self) -> list[tuple[str, sympy.Expr]]:
        """The formula of each band of Re or Ra, with the band in words."""
        if not self.jumps:
            return [("", self.nusselt.expr)]
        edges = (self.low, *self.jumps, self.high)
        return [
            (_span_text(self.group, edges[index], edges[index + 1]), piece.expr)
            for index, piece in enumerate(self.nusselt.expr.args)
        ]


def own_correlation(
    name: str,
    title: str,
    expr: sympy.Expr,
    group: str,
    low: float,
    high: float,
    situation: str,
    source: str = "",
    free_stream: bool = False,
    regime: str = "",
) -> Correlation:
    """An author's correlation for one situation."""
    if situation not in SITUATIONS:
        raise unknown_name("situation", "situation", situation, SITUATIONS)
    family = {"Re": SITUATIONS[situation].forced, "Ra": SITUATIONS[situation].free}.get(group)
    if not family:
        raise ProblemError(
            f"correlations.{name}", f"{situation} has no {group}, so that cannot set the range"
        )
    if name in CORRELATIONS:
        raise ProblemError(f"correlations.{name}", "a built-in correlation has this name; choose another")
    if not 0 <= low < high:
        raise ProblemError(f"correlations.{name}", f"the range of {group} must run from low to high")
    return Correlation(
        name, title, family, Formula(expr), low, high, source, regime or "", free_stream=free_stream
    )


def correlations_for(situation: str) -> list[Correlation]:
    families = SITUATIONS[situation].families
    return [correlation for correlation in CORRELATIONS.values() if correlation.family in families]


def _bands(group: Formula, jumps: tuple[float, ...], formulas: list[Formula]) -> Formula:
    conditions = [*(group < jump for jump in jumps), group >= jumps[-1]]
    return cases(*zip(formulas, conditions, strict=True))


def _prandtl_bracket(number: float, exponent: Formula) -> Formula:
    return (1 + (number / Pr) ** fraction(9, 16)) ** exponent


def _prandtl(low: float, high: float = math.inf) -> Limit:
    return Limit("Pr", Pr, low, high)


SIMILARITY_FACTOR = 0.75 * Pr**HALF / (0.609 + 1.221 * Pr**HALF + 1.238 * Pr) ** QUARTER
LAMINAR_FRICTION, TURBULENT_FRICTION = 1.328 / Re**HALF, 0.074 / Re**FIFTH

_HILPERT_JUMPS = (4, 40, 4000, 40000)
_HILPERT = ((0.989, 0.330), (0.911, 0.385), (0.683, 0.466), (0.193, 0.618), (0.027, 0.805))
_ZUKAUSKAS_JUMPS = (40, 1000, 2e5)
_ZUKAUSKAS = ((0.75, 0.4), (0.51, 0.5), (0.26, 0.6), (0.076, 0.7))
_ZUKAUSKAS_N = cases((0.37, Pr <= 10), (0.36, Pr >= 10))

_CORRELATIONS = (
    Correlation(
        "plate_laminar", "Flat plate, laminar", "forced_plate",
        0.664 * Re**HALF * Pr**THIRD,
        0, 5e5, "Pohlhausen (1921)", "laminar", limits=(_prandtl(0.6),),
        friction=LAMINAR_FRICTION, tripped=False,
    ),
    Correlation(
        "plate_turbulent", "Flat plate, turbulent from the leading edge", "forced_plate",
        0.037 * Re**0.8 * Pr**THIRD,
        5e5, 1e7, "Colburn analogy (1933)", "turbulent", limits=(_prandtl(0.6, 60),),
        friction=TURBULENT_FRICTION, tripped=True,
    ),
    Correlation(
        "plate_mixed", "Flat plate, laminar and then turbulent", "forced_plate",
        (0.037 * Re**0.8 - 871) * Pr**THIRD,
        5e5, 1e8, "Pohlhausen (1921) and the Colburn analogy (1933)", "turbulent",
        limits=(_prandtl(0.6, 60),), friction=TURBULENT_FRICTION - 1742 / Re, tripped=False,
    ),
    Correlation(
        "churchill_bernstein", "Churchill–Bernstein, cylinder", "forced_cylinder",
        0.3 + 0.62 * Re**HALF * Pr**THIRD / (1 + (0.4 / Pr) ** fraction(2, 3)) ** QUARTER
        * (1 + (Re / 282000) ** fraction(5, 8)) ** fraction(4, 5),
        0, math.inf, "Churchill and Bernstein (1977)", limits=(Limit("Re·Pr", Re * Pr, 0.2),),
    ),
    Correlation(
        "hilpert", "Hilpert, cylinder", "forced_cylinder",
        _bands(Re, _HILPERT_JUMPS, [C * Re**m * Pr**THIRD for C, m in _HILPERT]),
        0.4, 4e5, "Hilpert (1933)", jumps=_HILPERT_JUMPS,
    ),
    Correlation(
        "zukauskas", "Zukauskas, cylinder", "forced_cylinder",
        _bands(
            Re, _ZUKAUSKAS_JUMPS,
            [C * Re**m * Pr**_ZUKAUSKAS_N * (Pr / Pr_s) ** QUARTER for C, m in _ZUKAUSKAS],
        ),
        1, 1e6, "Zukauskas (1972)", free_stream=True, limits=(_prandtl(0.7, 500),), jumps=_ZUKAUSKAS_JUMPS,
    ),
    Correlation(
        "whitaker", "Whitaker, sphere", "forced_sphere",
        2 + (0.4 * Re**HALF + 0.06 * Re ** fraction(2, 3)) * Pr**0.4 * (mu / mu_s) ** QUARTER,
        3.5, 7.6e4, "Whitaker (1972)", free_stream=True,
        limits=(_prandtl(0.71, 380), Limit("mu/mu_s", mu / mu_s, 1, 3.2)),
    ),
    Correlation(
        "vertical_power_laminar", "Vertical plate, laminar power law", "vertical_plate",
        0.59 * Ra**QUARTER,
        1e4, 1e9, "McAdams (1954)", "laminar",
    ),
    Correlation(
        "vertical_power_turbulent", "Vertical plate, turbulent power law", "vertical_plate",
        0.1 * Ra**THIRD,
        1e9, 1e13, "Bayley (1955)", "turbulent",
    ),
    Correlation(
        "churchill_chu_laminar", "Churchill–Chu, vertical plate, laminar", "vertical_plate",
        0.68 + 0.670 * Ra**QUARTER / _prandtl_bracket(0.492, fraction(4, 9)),
        0, 1e9, "Churchill and Chu (1975)", "laminar",
    ),
    Correlation(
        "churchill_chu", "Churchill–Chu, vertical plate, all regimes", "vertical_plate",
        (0.825 + 0.387 * Ra ** fraction(1, 6) / _prandtl_bracket(0.492, fraction(8, 27))) ** 2,
        0.1, 1e12, "Churchill and Chu (1975)",
    ),
    Correlation(
        "vertical_similarity", "Vertical plate, similarity solution", "vertical_plate",
        fraction(4, 3) * (Gr / 4) ** QUARTER * SIMILARITY_FACTOR,
        0, 1e9, "Ostrach (1953), with the fit of LeFevre (1956)", "laminar",
    ),
    Correlation(
        "horizontal_up_laminar", "Horizontal plate with a plume, laminar", "horizontal_plate",
        0.54 * Ra**QUARTER,
        1e4, 1e7, "Lloyd and Moran (1974)", "laminar", "plume",
    ),
    Correlation(
        "horizontal_up_turbulent", "Horizontal plate with a plume, turbulent", "horizontal_plate",
        0.15 * Ra**THIRD,
        1e7, 1e11, "Lloyd and Moran (1974)", "turbulent", "plume",
    ),
    Correlation(
        "horizontal_down", "Horizontal plate, stable side", "horizontal_plate",
        0.27 * Ra**QUARTER,
        1e5, 1e11, "McAdams (1954)", side="stable",
    ),
    Correlation(
        "fujii_imura_up", "Fujii–Imura, horizontal plate with a plume", "horizontal_plate",
        switch(Ra, 2e8, 0.13 * Ra**THIRD, 0.16 * Ra**THIRD),
        0, 1e11, "Fujii and Imura (1972)", side="plume", jumps=(2e8,),
    ),
    Correlation(
        "fujii_imura_down", "Fujii–Imura, horizontal plate, stable side", "horizontal_plate",
        0.58 * Ra**FIFTH,
        1e6, 1e11, "Fujii and Imura (1972)", side="stable",
    ),
    Correlation(
        "churchill_chu_cylinder", "Churchill–Chu, horizontal cylinder", "free_cylinder",
        (0.60 + 0.387 * Ra ** fraction(1, 6) / _prandtl_bracket(0.559, fraction(8, 27))) ** 2,
        0, 1e12, "Churchill and Chu (1975)",
    ),
    Correlation(
        "churchill_sphere", "Churchill, sphere", "free_sphere",
        2 + 0.589 * Ra**QUARTER / _prandtl_bracket(0.469, fraction(4, 9)),
        0, 1e11, "Churchill (1983)", limits=(_prandtl(0.7),),
    ),
)  # fmt: skip

CORRELATIONS = {correlation.name: correlation for correlation in _CORRELATIONS}
