"""Physical dimensions, and what to call them."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

Power = int | Fraction

_RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


@dataclass(frozen=True)
class Dimension:
    """Powers of the base units. Each currency is a base of its own, so none converts to another."""

    powers: tuple[tuple[str, Power], ...] = ()

    @classmethod
    def of(cls, **powers: Power) -> "Dimension":
        return cls(tuple(sorted((base, power) for base, power in powers.items() if power)))

    def __mul__(self, other: "Dimension") -> "Dimension":
        total = dict(self.powers)
        for base, power in other.powers:
            total[base] = total.get(base, 0) + power
        return Dimension.of(**total)

    def __truediv__(self, other: "Dimension") -> "Dimension":
        return self * other**-1

    def __pow__(self, exponent: Power) -> "Dimension":
        return Dimension.of(**{base: power * exponent for base, power in self.powers})

    def __str__(self) -> str:
        """The SI unit, in the form that a textbook would choose."""
        if self in _KNOWN:
            return _KNOWN[self][0]
        forms = [list(self.powers)]
        for symbol, derived in (("W", POWER), ("J", ENERGY)):
            forms += [[(symbol, sign), *(self / derived**sign).powers] for sign in (1, -1)]
        return spell(min(forms, key=_complexity))

    @property
    def description(self) -> str:
        """Such as "a length"; empty for a dimension that has no everyday name."""
        return _KNOWN[self][1] if self in _KNOWN else ""


def _complexity(powers: list[tuple[str, Power]]) -> float:
    return sum(abs(float(power)) for _, power in powers)


def raised(power: Power) -> str:
    return str(power).translate(_RAISED) if power.denominator == 1 else f"^({power})"


def spell(powers: Iterable[tuple[str, Power]]) -> str:
    above: list[str] = []
    below: list[str] = []
    for symbol, power in powers:
        (above if power > 0 else below).append(
            symbol + ("" if abs(power) == 1 else raised(max(power, -power)))
        )
    if not below:
        return "·".join(above)
    return f"{'·'.join(above) or '1'}/" + (below[0] if len(below) == 1 else f"({'·'.join(below)})")


PURE = Dimension()
MASS = Dimension.of(kg=1)
LENGTH = Dimension.of(m=1)
TIME = Dimension.of(s=1)
TEMPERATURE = Dimension.of(K=1)
CURRENT = Dimension.of(A=1)
AREA = LENGTH**2
VOLUME = LENGTH**3
SPEED = LENGTH / TIME
FORCE = MASS * SPEED / TIME
PRESSURE = FORCE / AREA
ENERGY = FORCE * LENGTH
POWER = ENERGY / TIME
VISCOSITY = PRESSURE * TIME

_KNOWN = {
    PURE: ("", "a pure number"),
    MASS: ("kg", "a mass"),
    LENGTH: ("m", "a length"),
    TIME: ("s", "a time"),
    TEMPERATURE: ("K", "a temperature"),
    AREA: ("m²", "an area"),
    VOLUME: ("m³", "a volume"),
    SPEED: ("m/s", "a speed"),
    SPEED / TIME: ("m/s²", "an acceleration"),
    FORCE: ("N", "a force"),
    FORCE / LENGTH: ("N/m", "a force per length"),
    PRESSURE: ("Pa", "a pressure or stress"),
    ENERGY: ("J", "an energy"),
    POWER: ("W", "a heat rate (energy per time)"),
    POWER / LENGTH: ("W/m", "a heat rate per length"),
    POWER / AREA: ("W/m²", "a heat flux, q"),
    POWER / AREA / TEMPERATURE: ("W/(m²·K)", "a heat transfer coefficient, h"),
    POWER / LENGTH / TEMPERATURE: ("W/(m·K)", "a thermal conductivity, k"),
    POWER / TEMPERATURE: ("W/K", "a thermal conductance"),
    TEMPERATURE / POWER: ("K/W", "a thermal resistance, R"),
    AREA * TEMPERATURE / POWER: ("m²·K/W", "a thermal resistance of unit area"),
    VISCOSITY: ("Pa·s", "a dynamic viscosity, μ"),
    AREA / TIME: ("m²/s", "a kinematic viscosity or a diffusivity"),
    MASS / VOLUME: ("kg/m³", "a density"),
    ENERGY / MASS: ("J/kg", "an energy per mass"),
    ENERGY / MASS / TEMPERATURE: ("J/(kg·K)", "a specific heat"),
    TEMPERATURE**-1: ("1/K", "an expansion coefficient, β"),
    POWER / CURRENT: ("V", "a voltage"),
    POWER / CURRENT**2: ("Ω", "an electrical resistance"),
}
