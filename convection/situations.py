"""The situations: each one's givens, and the families of correlations that serve it."""

from dataclasses import dataclass
from functools import cached_property

COOLING_GIVENS = ("T_i", "T_end", "rho_solid", "cp_solid", "k_solid")

# The Re or Ra from which each family's flow is turbulent.
TRANSITIONS = {
    "forced_plate": 5e5,
    "forced_cylinder": 2e5,
    "forced_sphere": 2e5,
    "vertical_plate": 1e9,
    "horizontal_plate": 1e7,
    "free_cylinder": 1e9,
    "free_sphere": 1e9,
}
FORCED_BELOW, FREE_ABOVE = 0.1, 10  # in Ri


@dataclass(frozen=True)
class Situation:
    name: str
    title: str
    body: str
    forced: str  # a family of correlations, named after the situation that uses it alone
    free: str
    usual: tuple[str, ...]
    further: tuple[str, ...] = ()
    mixing_exponent: float = 0

    @property
    def mixed(self) -> bool:
        return bool(self.forced and self.free)

    @property
    def families(self) -> tuple[str, ...]:
        return tuple(family for family in (self.forced, self.free) if family)

    @cached_property
    def givens(self) -> tuple[str, ...]:
        names = [*self.usual, *self.further]
        if self.body:
            names += ["Q", "q", *COOLING_GIVENS]
        if self.body == "plate":
            names.append("thickness")
        elif self.forced:
            names.append("C_D")
        if self.mixed:
            names.append("n")
        return (*names, "pressure", "g")


def _situation(
    name: str, title: str, families: tuple[str, str], usual: str, further: str = "", exponent: float = 0
) -> Situation:
    body = name.rpartition("_")[2]
    return Situation(
        name, title, body, *families, ("T_s", "T_inf", *usual.split()), (*further.split(),), exponent
    )


_SITUATIONS = (
    _situation("forced_plate", "Flow along a plate", ("forced_plate", ""), "V L W sides", "tripped x"),
    _situation("forced_cylinder", "Flow across a cylinder", ("forced_cylinder", ""), "V D L"),
    _situation("forced_sphere", "Flow past a sphere", ("forced_sphere", ""), "V D"),
    _situation("vertical_plate", "Vertical plate in still fluid", ("", "vertical_plate"), "L W sides", "x"),
    _situation(
        "horizontal_plate", "Horizontal plate in still fluid", ("", "horizontal_plate"), "L W facing", "D"
    ),
    _situation("free_cylinder", "Horizontal cylinder in still fluid", ("", "free_cylinder"), "D L"),
    _situation("free_sphere", "Sphere in still fluid", ("", "free_sphere"), "D"),
    _situation(
        "mixed_vertical_plate", "Vertical plate in a slow flow", ("forced_plate", "vertical_plate"),
        "V L W sides flow", exponent=3,
    ),
    _situation(
        "mixed_horizontal_plate", "Horizontal plate in a slow flow", ("forced_plate", "horizontal_plate"),
        "V L W facing", "D", exponent=3.5,
    ),
    _situation(
        "mixed_cylinder", "Cylinder in a slow flow", ("forced_cylinder", "free_cylinder"), "V D L", exponent=4
    ),
    _situation("mixed_sphere", "Sphere in a slow flow", ("forced_sphere", "free_sphere"), "V D", exponent=4),
    Situation("buoyancy", "Buoyancy of a body", "", "", "", ("volume", "immersed", "rho_solid", "T_inf")),
)  # fmt: skip

SITUATIONS = {situation.name: situation for situation in _SITUATIONS}
