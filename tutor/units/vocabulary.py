"""The units that we know, and the ways that people spell them."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from tutor.units import dimensions as d
from tutor.units.dimensions import Dimension


@dataclass(frozen=True)
class Atom:
    """One named unit. Its size is a number of SI units or, for a customary unit, its name in Pint."""

    symbol: str
    dimension: Dimension
    size: float | str = 1.0
    zero: float = 0.0

    @property
    def factor(self) -> float:
        return _size_in_pint(self.size) if isinstance(self.size, str) else self.size


@cache
def _registry() -> Any:
    # Pint takes longer to load than a command takes to run, so metric work never loads it.
    import pint

    return pint.UnitRegistry()


@cache
def _size_in_pint(name: str) -> float:
    return float(f"{_registry().Quantity(1.0, name).to_base_units().magnitude:.15g}")


_PREFIXES = {
    "n": ("nano", 1e-9),
    "μ": ("micro", 1e-6),
    "m": ("milli", 1e-3),
    "c": ("centi", 1e-2),
    "d": ("deci", 1e-1),
    "h": ("hecto", 1e2),
    "k": ("kilo", 1e3),
    "M": ("mega", 1e6),
    "G": ("giga", 1e9),
}
_YEAR = 365 * 86400.0

# Symbol, dimension, size in SI, prefixes in use, and names (a plural "s" is understood).
_METRIC: list[tuple[str, Dimension, float, str, str]] = [
    ("m", d.LENGTH, 1, "nμmcdk", "metre meter mtr"),
    ("g", d.MASS, 1e-3, "mk", "gram gramme gm"),
    ("t", d.MASS, 1e3, "", "tonne"),
    ("s", d.TIME, 1, "μm", "second sec"),
    ("min", d.TIME, 60, "", "minute min"),
    ("h", d.TIME, 3600, "", "hour hr"),
    ("day", d.TIME, 86400, "", "day"),
    ("week", d.TIME, 7 * 86400, "", "week wk"),
    ("month", d.TIME, _YEAR / 12, "", "month mo"),
    ("yr", d.TIME, _YEAR, "", "year yr annum"),
    ("L", d.VOLUME, 1e-3, "mcd", "litre liter ltr"),
    ("N", d.FORCE, 1, "μmkM", "newton"),
    ("Pa", d.PRESSURE, 1, "μmhkMG", "pascal"),
    ("bar", d.PRESSURE, 1e5, "m", "bar bara"),
    ("atm", d.PRESSURE, 101325, "", "atmosphere atm"),
    ("J", d.ENERGY, 1, "mkMG", "joule"),
    ("Wh", d.ENERGY, 3600, "kMG", "watthour"),
    ("cal", d.ENERGY, 4.1868, "k", "calorie"),
    ("W", d.POWER, 1, "μmkMG", "watt"),
    ("P", d.VISCOSITY, 0.1, "μc", "poise"),
    ("St", d.AREA / d.TIME, 1e-4, "c", "stoke"),
    ("A", d.CURRENT, 1, "mk", "ampere amp"),
    ("V", d.POWER / d.CURRENT, 1, "mk", "volt"),
    ("Ω", d.POWER / d.CURRENT**2, 1, "mk", "ohm"),
    ("Hz", d.TIME**-1, 1, "k", "hertz"),
    ("mol", Dimension.of(mol=1), 1, "k", "mole"),
    ("%", d.PURE, 0.01, "", "percent pct"),
]

_CUSTOMARY: list[tuple[str, Dimension, str, str]] = [
    ("in", d.LENGTH, "inch", 'inch inches "'),
    ("ft", d.LENGTH, "foot", "foot feet '"),
    ("yd", d.LENGTH, "yard", "yard yd"),
    ("mi", d.LENGTH, "mile", "mile"),
    ("lbm", d.MASS, "pound", "lb lbm pound poundmass"),
    ("lbf", d.FORCE, "force_pound", "lb lbf pound poundforce"),
    ("oz", d.MASS, "ounce", "ounce"),
    ("ozf", d.FORCE, "force_ounce", "oz ounce ounceforce"),
    ("slug", d.MASS, "slug", "slug"),
    ("kip", d.FORCE, "kip", "kip"),
    ("kgf", d.FORCE, "force_kilogram", "kilogramforce"),
    ("dyn", d.FORCE, "dyne", "dyne"),
    ("gal", d.VOLUME, "gallon", "gallon gal usgal usgallon"),
    ("floz", d.VOLUME, "fluid_ounce", "fluidounce"),
    ("mph", d.SPEED, "mile_per_hour", ""),
    ("knot", d.SPEED, "knot", "knot kt"),
    ("psi", d.PRESSURE, "psi", "psia"),
    ("psf", d.PRESSURE, "force_pound / foot ** 2", ""),
    ("mmHg", d.PRESSURE, "mmHg", ""),
    ("inHg", d.PRESSURE, "inHg", ""),
    ("Torr", d.PRESSURE, "torr", ""),
    ("Btu", d.ENERGY, "Btu", "btu"),
    ("kBtu", d.ENERGY, "kiloBtu", "kbtu"),
    ("MMBtu", d.ENERGY, "megaBtu", ""),
    ("therm", d.ENERGY, "therm", "therm"),
    ("hp", d.POWER, "horsepower", "horsepower"),
]

_TEMPERATURES = [
    (Atom("K", d.TEMPERATURE), "°K kelvin °kelvin"),
    (Atom("°C", d.TEMPERATURE, 1.0, 273.15), "C celsius °celsius celcius °celcius centigrade °centigrade"),
    (Atom("°F", d.TEMPERATURE, 5 / 9, 459.67 * 5 / 9), "F fahrenheit °fahrenheit farenheit °farenheit"),
    (Atom("°R", d.TEMPERATURE, 5 / 9), "R rankine °rankine"),
]

CURRENCIES = {
    "€": "EUR euro",
    "$": "USD dollar",
    "£": "GBP",
    "¥": "JPY yen",
    "₹": "INR rupee",
    **dict.fromkeys(["CHF", "CAD", "AUD", "NZD", "CNY", "SEK", "NOK", "DKK", "PLN", "BRL", "ZAR", "MXN"], ""),
}

# Words that stand for a whole compound unit.
ABBREVIATIONS = {
    "kph": "km/h",
    "kmh": "km/h",
    "kmph": "km/h",
    "mps": "m/s",
    "fps": "ft/s",
    "fpm": "ft/min",
    "cfm": "ft3/min",
    "gpm": "gal/min",
    "cc": "cm3",
    "sqm": "m2",
    "sqft": "ft2",
    "sqin": "in2",
    "cuft": "ft3",
    "btuh": "Btu/h",
    "mbh": "kBtu/h",
}

# Words that engineers use in more than one sense, with the way out.
AMBIGUOUS = {
    "mbtu": "MBtu is a thousand Btu to some and a million to others. Write kBtu, MMBtu or plain Btu.",
    "ton": "A ton has several sizes. Use kg, lbm, W or Btu/h.",
    "tons": "A ton has several sizes. Use kg, lbm, W or Btu/h.",
    "psig": "psig is a gauge pressure. Give the absolute pressure, in psi.",
    "barg": "barg is a gauge pressure. Give the absolute pressure, in bar.",
    "°": "Say which degree you mean: °C, °F or K.",
}

# Symbols that people run together, as in W/mK, kJ/kgK and Btu/hrft2F.
_JOINABLE = (
    "m km cm mm ft in  kg g lb lbm lbf  s sec h hr  k c f r °c °f °k °r  "
    "w kw mw j kj kcal btu  n pa mpa μpa upa"
)
JOINABLE = frozenset(_JOINABLE.split())


def _spellings() -> dict[str, list[Atom]]:
    found: dict[str, list[Atom]] = {}

    def add(atom: Atom, names: list[str]) -> None:
        plurals = [name + "s" for name in names if len(name) > 1 and name.isalpha()]
        for spelling in dict.fromkeys([atom.symbol, *names, *plurals]):
            found.setdefault(spelling, []).append(atom)

    for symbol, dimension, size, prefixes, names in _METRIC:
        add(Atom(symbol, dimension, size), names.split())
        for prefix in prefixes:
            word, scale = _PREFIXES[prefix]
            atom = Atom(prefix + symbol, dimension, float(f"{size * scale:.15g}"))
            add(atom, [word + name for name in names.split()])
            if prefix == "μ":
                found["u" + symbol] = found["micro" + symbol] = [atom]
    for symbol, dimension, pint_name, names in _CUSTOMARY:
        add(Atom(symbol, dimension, pint_name), names.split())
    for atom, names in _TEMPERATURES:
        add(atom, names.split())
    for symbol, names in CURRENCIES.items():
        add(Atom(symbol, Dimension.of(**{symbol: 1})), names.split())
    aliases = {"l": "L", "d": "day", "a": "yr", "y": "yr", "micron": "μm", "microns": "μm", "kWhr": "kWh"}
    aliases |= {"kgs": "kg", "msec": "ms", "kwatt": "kW", "kwatts": "kW", "kn": "kN"}
    return found | {alias: found[symbol] for alias, symbol in aliases.items()}


def _without_case(spellings: dict[str, list[Atom]]) -> dict[str, list[Atom]]:
    found: dict[str, list[Atom]] = {}
    for spelling, atoms in spellings.items():
        known = found.setdefault(spelling.lower(), [])
        known += [atom for atom in atoms if atom not in known]
    return found


_EXACT = _spellings()
_ANY_CASE = _without_case(_EXACT)
US_SYMBOLS = frozenset(symbol for symbol, *_ in _CUSTOMARY) - {"kgf", "dyn", "mmHg", "Torr"} | {"°F", "°R"}


def lookup(word: str) -> list[Atom]:
    """What the word may mean. Letter case counts only where the word is right as it stands."""
    return _EXACT.get(word) or _ANY_CASE.get(word.lower(), [])
