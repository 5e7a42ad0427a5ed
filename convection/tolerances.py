"""How far an entry may lie from a right value."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from convection.compiler import Number, Values

TEMPERATURE_TOLERANCE = 0.5  # K
NET_FORCE_FLOOR = 0.002  # of F_B, since F_net is a difference that can be zero
INCLUSIVE = 1 + 1e-9  # an entry exactly on the tolerance passes, whatever binary rounding did to it


@dataclass(frozen=True)
class Tolerances:
    default: float = 0.02
    per_step: Mapping[str, float] = field(default_factory=dict)
    temperatures: frozenset[str] = frozenset({"T_ref", "T_s"})
    iterated: bool = False  # T_s is the unknown

    def relative(self, step: str) -> float:
        return self.per_step.get(step, self.default)

    def in_kelvin(self, step: str) -> bool:
        """A temperature has no relative error, so a tolerance set for one is a number of kelvins."""
        return step in self.temperatures and not (step == "T_s" and self.iterated)

    def allowed(self, step: str, values: Values, relative: float | None = None) -> Number:
        """The half-width around values[step], in SI."""
        share = self.relative(step) if relative is None else relative
        if step == "T_s" and self.iterated:
            width = _larger(TEMPERATURE_TOLERANCE, share * abs(values["T_s"] - values["T_inf"]))
        elif self.in_kelvin(step):
            width = max(self.per_step.get(step, 0), TEMPERATURE_TOLERANCE)
        elif step == "F_net":
            width = _larger(share * abs(values[step]), NET_FORCE_FLOOR * values["F_B"])
        else:
            width = share * abs(values[step])
        return width * INCLUSIVE


def _larger(a: Number, b: Number) -> Number:
    return (a + b + abs(a - b)) / 2
