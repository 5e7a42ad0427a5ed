"""Reads the heading of a property table's column: which property, in what unit, at what scale."""

import re
from dataclasses import dataclass

from tutor.characters import plain
from tutor.files.decoding import BadFile
from tutor.units import Unit, UnitError, dimension_of, parse_unit

UNITS = {
    "T": "K",
    "rho": "kg/m³",
    "cp": "J/(kg·K)",
    "mu": "Pa·s",
    "nu": "m²/s",
    "k": "W/(m·K)",
    "Pr": "",
    "beta": "1/K",
    "alpha": "m²/s",
}

_NAMES = {
    "T": r"(?:film )?temp(?:erature?|\.)?|t|θ",
    "rho": r"density|rho|ρ",
    "cp": r"(?:isobaric )?(?:specific heat(?: capacity)?|heat capacity)|c[ _]?\{?p\}?|c",
    "mu": r"(?:dynamic|dyn\.?|absolute) visc(?:osity|\.)?|mu|μ|eta|η",
    "nu": r"(?:kinematic|kin\.?) visc(?:osity|\.)?|nu|ν|υ|v",
    "k": r"(?:thermal )?conductivity|k|lambda|λ",
    "Pr": r"prandtl(?: number| no\.?)?|pr",
    "beta": r"(?:(?:volume|volumetric|thermal|isobaric) )*expansion(?: coefficient| coeff\.?)?|beta|β",
    "alpha": r"(?:thermal )?diffusivity|alpha|α",
    "viscosity": r"viscosity",
}
_ENDS = r"(?![^\W\d_])"
_NAME = {
    name: re.compile(
        rf"\\?(?:{words}){_ENDS}(?:[ ,]+(?:{words}){_ENDS}(?=$|[ ,]*[(\[×*·x,]| \w)| \((?:{words})\))?", re.I
    )
    for name, words in _NAMES.items()
}
_SCALE = re.compile(
    r"[×*·x]? ?(?:10 ?(?:\^|\*\*) ?[({]?([-+]?\d\d?)[)}]?|(?<!\d)1e([-+]?\d\d?)|(?<![\d^])1(0{3,9})\b)", re.I
)


@dataclass(frozen=True)
class Heading:
    """`unit` is None where none is given. `power` is that of a scale factor such as ×10⁶."""

    name: str
    unit: Unit | None
    power: int


def names_a_property(text: str) -> bool:
    return _split(text) is not None


def read_heading(text: str) -> Heading | None:
    """None for a column that holds nothing that we use."""
    if not (found := _split(text)):
        return None
    name, rest = found
    scale = _SCALE.search(rest)
    power = (len(scale[3]) if scale[3] else int(scale[1] or scale[2])) if scale else 0
    unit_text = re.sub(r"\( ?\)|\[ ?\]", "", _SCALE.sub(" ", rest, count=1)).strip(" ,:")
    unit_text = re.sub(r"^(?:in |/)", "", unit_text) if name != "beta" else unit_text.removeprefix("in ")
    candidates = ("mu", "nu") if name == "viscosity" else (name,)
    if not unit_text and name != "viscosity":
        return Heading(name, None, power)
    for candidate in candidates:
        dimension = dimension_of(UNITS[candidate])
        try:
            unit = parse_unit(unit_text, dimension)
        except UnitError as error:
            raise BadFile(str(error)) from None
        if unit.dimension == dimension:
            return Heading(candidate, unit, power)
    if name == "viscosity":
        raise BadFile("Say which viscosity this is: mu (Pa·s) or nu (m²/s).")
    if re.match(r"[vc]\b", plain(text), re.I):
        return None  # A specific volume, or a speed of sound.
    raise BadFile(
        f"{unit.symbol} is not a unit of {name}. Use {UNITS[name] or 'no unit'}, or one of its kind."
    )


def _split(text: str) -> tuple[str, str] | None:
    tidy = re.sub(r"(?<!\b[cC])_", " ", plain(text[:120])).lstrip("# ")
    scale = _SCALE.match(tidy)
    lead, tidy = (scale[0], tidy[scale.end() :].lstrip(" ×*·")) if scale else ("", tidy)
    for name, pattern in _NAME.items():
        if match := pattern.match(tidy):
            return name, f"{lead} {tidy[match.end() :]}".strip()
    return None
