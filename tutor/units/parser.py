"""The grammar of units: everything that a piece of text could mean, likeliest first."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice, product

from tutor.characters import plain
from tutor.units.dimensions import PURE, TEMPERATURE, VISCOSITY, Dimension, spell
from tutor.units.vocabulary import ABBREVIATIONS, AMBIGUOUS, JOINABLE, US_SYMBOLS, Atom, lookup

MAX_LENGTH = 80
MAX_WORDS = 8
MAX_POWER = 4
MAX_MEANINGS = 64


class UnitError(ValueError):
    """Text that is no unit, or could be two. The message is for whoever typed it."""


@dataclass(frozen=True)
class Unit:
    """SI value = number × factor + offset. Only a temperature scale standing alone has an offset."""

    symbol: str
    factor: float
    dimension: Dimension
    offset: float = 0.0
    is_us: bool = False


NO_UNIT = Unit("", 1.0, PURE)

_Powers = list[tuple[Atom, int]]

_SAYS_PURE = re.compile(r"[\[(]? ?(?:|-|1|dimensionless|unitless|no units?) ?[\])]?", re.I)
_REWRITES = [
    (re.compile(pattern, re.I), replacement)
    for pattern, replacement in [
        (r"\bper cent\b", "%"),
        (r"\\d?frac ?[({](.+?)[)}] ?[({](.+)[)}]", r"(\1)/(\2)"),
        (r"british thermal units?", "Btu"),
        (r"(?<![a-z])(lb|pound|ounce|kilogram)s?[-_ ]?(force|mass)\b", lambda m: _force_or_mass(m[1], m[2])),
        (r"(?<![a-z])(lb|kg|oz)_ ?[({]?([fm])[)}]?", r"\1\2"),
        (r"\b(kilo|milli|centi|micro|mega|μ|us|fluid|fl)\.?[- ](?=[a-z])", r"\1"),
        (r"\b(mm|in) hg\b", r"\1Hg"),
        (r"deg(?:ree)?s?[._ ]*", "°"),
        (r"(?<![a-z])o ?(?=[cf](?![a-z]))|^[*'] ?(?=[cf]$)", "°"),
        (r"(?<![a-z°])([cf])°(?! ?[a-z])", r"°\1"),
        (r"° ", "°"),
        (r"\b(?:square|sq)(?:\. ?| )([a-z]+)", r"\1^2"),
        (r"\b(?:cubic|cu)(?:\. ?| )([a-z]+)", r"\1^3"),
        (r" (?:squared?|sq)\b", "^2"),
        (r" cubed\b", "^3"),
        (r"\bper\b", "/"),
        (r"(?<=[ \d)])x(?= )", "*"),
        (r"''", '"'),
    ]
]
_WORD = re.compile(r"(?:[^\W\d_]|°)+|[%€$£¥₹'\"]")
_EXPONENT = re.compile(r" ?(?:\^|\*\*) ?(?:\( ?([-+]?\d+) ?\)|([-+]?\d+))|(-?\d+)| (-\d+)")
_ALSO_TWO_UNITS = ("ms", "km", "kgs", "lbs", "lbfs")
_BRACKETS = str.maketrans("[]{}", "()()")


def _force_or_mass(word: str, kind: str) -> str:
    return "lb" + kind[0] if word.lower() == "lb" else word + kind


@lru_cache(maxsize=2048)
def parse_unit(text: str, expected: Dimension | None = None) -> Unit:
    """The unit that the text spells. Where it can be read in several ways, `expected` picks among them."""
    if len(text) > MAX_LENGTH:
        raise UnitError(f"A unit can have at most {MAX_LENGTH} characters.")
    tidy = plain(text)
    if _SAYS_PURE.fullmatch(tidy):
        return NO_UNIT
    for pattern, replacement in _REWRITES:
        tidy = pattern.sub(replacement, tidy)  # type: ignore[call-overload]
    words = _words(tidy.translate(_BRACKETS), text)
    choices = [list(_meanings(word, power, outer)) for word, power, outer in words]
    units = [
        _combine([p for part in parts for p in part]) for parts in islice(product(*choices), MAX_MEANINGS)
    ]
    dimension = expected if any(unit.dimension == expected for unit in units) else units[0].dimension
    fitting = [unit for unit in units if unit.dimension == dimension]
    if dimension == VISCOSITY:
        fitting = [unit for unit in fitting if "MPa" not in unit.symbol] or fitting
    for other in fitting[1:]:
        if not math.isclose(other.factor, fitting[0].factor):
            raise UnitError(
                f"“{text}” could be {fitting[0].symbol} or {other.symbol}. Write the one that you mean."
            )
    return fitting[0]


def _words(text: str, typed: str) -> list[tuple[str, int, int]]:
    """Each word with its own exponent, and the one that brackets and slashes put on it.

    All that follows a slash is below the line, up to the end of its bracket.
    """
    malformed = UnitError(f"“{typed}” can't be read as a unit.")
    words: list[tuple[str, int, int]] = []
    open_groups: list[tuple[int, int]] = []
    sign, position, awaited = 1, 0, False
    while position < len(text):
        character = text[position]
        if word := _WORD.match(text, position):
            power, position = _exponent(text, word.end())
            words.append((word[0], power, sign))
            awaited = False
            continue
        position += 1
        if character == "/" and not awaited:
            sign, awaited = -1, True
        elif character == "(":
            open_groups.append((len(words), sign))
            sign, awaited = 1, False
        elif character == ")" and open_groups and len(words) > open_groups[-1][0] and not awaited:
            first, sign = open_groups.pop()
            power, position = _exponent(text, position)
            words[first:] = [(name, own, outer * power * sign) for name, own, outer in words[first:]]
        elif character == "1" and text[position:].lstrip().startswith("/") and not words:
            continue
        elif character not in " ·*×.-" or (character in "-." and not words):
            raise malformed
    if open_groups or awaited or not 0 < len(words) <= MAX_WORDS:
        raise malformed
    if any(not 0 < abs(own * outer) <= MAX_POWER for _, own, outer in words):
        raise malformed
    return words


def _exponent(text: str, position: int) -> tuple[int, int]:
    match = _EXPONENT.match(text, position)
    return (int(match[match.lastindex or 0]), match.end()) if match else (1, position)


def _meanings(word: str, power: int, outer: int) -> Iterator[_Powers]:
    lower = word.lower()
    if lower in AMBIGUOUS:
        raise UnitError(AMBIGUOUS[lower])
    if lower in ABBREVIATIONS and (lower, power) != ("kmh", -1):
        parts = _words(ABBREVIATIONS[lower], word)
        yield [(lookup(name)[0], own * sign * power * outer) for name, own, sign in parts]
        return
    whole = lookup(word)
    for atom in whole:
        yield [(atom, power * outer)]
    # A known word is not taken apart, or kW could pass for K·W. These few are the customary exceptions.
    runs = [] if whole and lower not in _ALSO_TWO_UNITS and (word, power) != ("KW", -1) else _runs(word)
    for atoms in runs:
        yield [(atom, outer) for atom in atoms[:-1]] + [(atoms[-1], power * outer)]
    if not whole and not runs:
        raise UnitError(f"“{word}” is not a unit that is known here.")


def _runs(word: str) -> list[tuple[Atom, ...]]:
    """The word as the fewest symbols written side by side, each of another dimension."""
    ends = range(1, min(len(word), 10))
    for cuts in ([(i,) for i in ends], [(i, j) for i in ends for j in ends if i < j]):
        runs = []
        for cut in cuts:
            pieces = [word[start:end] for start, end in zip((0, *cut), (*cut, len(word)), strict=True)]
            if all(piece.lower() in JOINABLE for piece in pieces):
                for atoms in product(*map(lookup, pieces)):
                    if len({atom.dimension for atom in atoms}) == len(atoms):
                        runs.append(atoms)
        if runs:
            return runs
    return []


def _combine(powers: _Powers) -> Unit:
    dimension = PURE
    for atom, power in powers:
        dimension *= atom.dimension**power
    alone = len(powers) == 1 and dimension == TEMPERATURE
    return Unit(
        symbol=spell((atom.symbol, power) for atom, power in powers),
        factor=math.prod(atom.factor**power for atom, power in powers),
        dimension=dimension,
        offset=powers[0][0].zero if alone else 0.0,
        is_us=any(atom.symbol in US_SYMBOLS for atom, _ in powers),
    )
