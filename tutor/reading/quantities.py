"""Reads a whole entry: an optional label, a number or some arithmetic, and an optional unit."""

import math
import re
from dataclasses import dataclass, replace
from functools import lru_cache

from tutor.characters import plain
from tutor.reading.arithmetic import leading_number
from tutor.reading.limits import Unreadable, check_length, in_range
from tutor.symbols import symbol_text
from tutor.units import PURE, TEMPERATURE, Dimension, Unit, UnitError, parse_unit, show_number, show_quantity
from tutor.units.dimensions import LENGTH, POWER, TIME

# Two forms of one result, as in "11.04 kW = 11000 W", may differ by this much through rounding.
_ROUNDING = 0.02
# From here up, a temperature typed without a unit may well be in kelvin.
_PLAUSIBLE_KELVIN = 230

# Most entries are a plain number, perhaps with a power of ten and a unit. These need no grammar.
_SIMPLE = re.compile(
    r"(?!-?0x)(-?\d{1,20}(?:\.\d{1,20})?)(?:(?:[eE]| ?[×x*] ?10\^)([-+]?\d\d?)| × 10(⁻?[⁰¹²³⁴-⁹]{1,2}))?"
    r"(?: ([A-DF-Za-df-km-oqt-w°][^=≈~:]*)| )?"
)
_LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_EQUALS = re.compile(r" ?(?:=>|->|[=≈~→]+|:=|:(?!\d\d)|(?<=[^\d]):) ?")
_LABEL = re.compile(
    r"(?!(?:log|ln|sqrt)\b)(?:[^\W\d]|\\)(?:[\w\\{}∞'\",.\u0300-\u036f-]| (?!in |\d))*?"
    r"(?: ?[\[(](.+)[\])]| in (.+))?"
)
_HEDGE = re.compile(r"(?:about|approx(?:imately|\.)?|around|roughly|circa|ca\.?) ?", re.I)
_ALTERNATIVES = re.compile(r"\b(?:or|to)\b|[;±<>≤≥!]|\+/?-|\d[^\d,]*, ", re.I)
_LEADING_CURRENCY = re.compile(r"(-?)([€$£¥₹]) ?(.+)")
_RECIPROCAL = re.compile(r"1 ?/ ?(?:\(([^()]+[^\d() ])\)|([\d.,]+ ?°?[A-Za-z]+)|(\([^()]+\) ?°?[A-Za-z]+))")
_RESTATED = re.compile(r"(.*\d.*[^\d ]) \((-?\d[^()]*[^\d() ])\)")
_PART = re.compile(r"(\d+(?:[.,]\d+)?) ?([a-zA-Z]+\.?|''|['\"])(?:,? (?:and )?|-)?")
_PARTS = re.compile(rf"(?:{_PART.pattern}){{2,4}}")


@dataclass(frozen=True)
class Reading:
    """`value` is in SI. `number` and `unit` are the same quantity as it was typed."""

    value: float
    bare: bool
    number: float
    unit: str
    shown_in: str = ""
    difference: bool = False

    @property
    def echo(self) -> str:
        """How the entry was understood, for the student to check."""
        number = show_number(self.number, 6)
        typed = f"{number} {self.unit}".rstrip()
        if self.bare and self.unit == "°C" and not self.difference and self.number >= _PLAUSIBLE_KELVIN:
            return f"{typed}, or {number} K if only that fits"
        if (
            self.unit == self.shown_in
            or parse_unit(self.unit).dimension != parse_unit(self.shown_in).dimension
        ):
            return typed
        return f"{typed} = {show_quantity(self.value, self.shown_in, digits=6, difference=self.difference)}"


@dataclass(frozen=True)
class _Field:
    name: str
    shown: Unit
    dimensions: tuple[Dimension, ...]
    difference: bool


# An entry is read for its echo, again when it is submitted, and again when it is marked.
@lru_cache(maxsize=2048)
def read_quantity(
    text: str,
    unit: str,
    *,
    name: str = "",
    shown_in: str | None = None,
    difference: bool = False,
    per_length: bool = False,
) -> Reading:
    """The entry must have the dimension of `unit`. A bare number is in the unit that its field shows."""
    return _read(text, _field(unit, name, shown_in, difference, per_length))


def read_given(text: str, *, difference: bool = False) -> Reading:
    """Reads a quantity of whatever dimension its unit has."""
    reading = _read(text, _Field("", parse_unit(""), (), difference))
    return replace(reading, shown_in=reading.unit)


def read_number(text: str) -> float:
    return read_quantity(text, "").value


@lru_cache(maxsize=1024)
def _field(unit: str, name: str, shown_in: str | None, difference: bool, per_length: bool) -> _Field:
    dimension = parse_unit(unit).dimension
    if shown_in is None:
        shown_in = "°C" if unit == "K" and not difference else unit
    dimensions: tuple[Dimension, ...] = (dimension,)
    if per_length and dimension != PURE:
        dimensions += (dimension * LENGTH if dimension == TEMPERATURE / POWER else dimension / LENGTH,)
    return _Field(name, parse_unit(shown_in, dimension), dimensions, difference)


def _read(text: str, field: _Field) -> Reading:
    check_length(text)
    if simple := _SIMPLE.fullmatch(text):
        digits, exponent, raised, unit = simple.groups("")
        try:
            number = float(f"{digits}e{exponent or raised.translate(_LOWERED) or 0}")
            return _reading(in_range(number), _unit(unit, field), field)
        except Unreadable:
            pass  # The full grammar may still read it, and explains better when it can't.
    return _read_by_grammar(text, field)


def _read_by_grammar(text: str, field: _Field) -> Reading:
    pieces = [piece for piece in _EQUALS.split(plain(text).rstrip(" ;,").removesuffix(".")) if piece]
    if not pieces:
        raise Unreadable("A number is needed here.")
    *working, last = pieces
    label = _LABEL.fullmatch(working[0]) if working else None
    if label:
        working = working[1:]
    result = _with_restatement(_without_lead_in(last, field.name), field)
    if label and result.bare:
        result = _in_unit_of_label(label, result, field)
    for step in working:
        _check_working(step, result, field, labelled=label is not None)
    return result


def _in_unit_of_label(label: re.Match[str], result: Reading, field: _Field) -> Reading:
    """A label may carry the unit, as in "Q (kW) = 11". That of h(x) is none."""
    stated = label[1] or label[2]
    if stated and stated not in ("x", "L"):
        return _reading(result.number, _unit(stated, field), field)
    if tail := re.search(r"[ ,_](\w\w+)$", label[0]):
        try:
            _unit(tail[1], field)
        except Unreadable:
            return result
        raise Unreadable(f"If {tail[1]} is the unit, put it after the number. If not, leave the label out.")
    return result


def _without_lead_in(text: str, name: str) -> str:
    if name and text.lower().startswith(name.lower() + " "):
        text = text[len(name) + 1 :].removeprefix("is ")
    hedge = _HEDGE.match(text)
    return text[hedge.end() :] if hedge else text


def _check_working(step: str, result: Reading, field: _Field, *, labelled: bool) -> None:
    """What stands before the last equals sign must be a formula, or the same result."""
    try:
        earlier = _quantity(step, field)
    except Unreadable:
        scaled = not labelled and re.search(
            r"\d|^(?:log|ln|sqrt)\b|/ ?[kmM]?[WNJ]\b|/ ?[cm]m\b|/ ?min\b", step
        )
        if not scaled and not _ALTERNATIVES.search(step) and not re.match(r"[-\d.,]+[^*/×·^(]*$", step):
            return
    else:
        if _agree(earlier, result):
            return
    raise Unreadable("This holds more than one value. Type only your result.")


def _agree(first: Reading, second: Reading) -> bool:
    if first.bare != second.bare and math.isclose(first.number, second.number, rel_tol=_ROUNDING):
        return first.bare
    return math.isclose(first.value, second.value, rel_tol=_ROUNDING)


def _with_restatement(text: str, field: _Field) -> Reading:
    if restated := _RESTATED.fullmatch(text):
        try:
            first, second = _quantity(restated[1], field), _quantity(restated[2], field)
        except Unreadable:
            return _quantity(text, field)
        if not _agree(first, second):
            raise Unreadable("This holds more than one value. Type only your result.")
        return first
    return _quantity(text, field)


def _quantity(text: str, field: _Field) -> Reading:
    if money := _LEADING_CURRENCY.fullmatch(text):
        number, rest = leading_number(money[1] + money[3])
        return _reading(number, _unit(money[2] + " " + rest, field), field)
    if field.dimensions[:1] == (TEMPERATURE**-1,) and (reciprocal := _RECIPROCAL.fullmatch(text)):
        number, rest = leading_number(reciprocal[reciprocal.lastindex or 0])
        if number:
            return _reading(in_range(1 / number), _unit(f"1/({rest})" if rest else "", field), field)
    if _PARTS.fullmatch(text) and (total := _sum_of_parts(text, field)):
        return total
    number, rest = leading_number(text)
    if _ALTERNATIVES.match(rest) or (re.match(r"[,.]? ?\d", rest) and not re.match(r"1 ?/ ?\D", rest)):
        raise Unreadable(
            "This looks like more than one number. Type a single value, with a power of ten as in 4.13e4."
        )
    return _reading(number, _unit(rest, field), field)


def _sum_of_parts(text: str, field: _Field) -> Reading | None:
    """A time or a length in ever smaller units: 1 min 9 s, or 5 ft 3 in."""
    try:
        written = [(digits, parse_unit(word)) for digits, word in _PART.findall(text)]
    except UnitError:
        return None
    parts = [(leading_number(digits)[0], unit) for digits, unit in written]
    dimension, smallest = parts[0][1].dimension, parts[-1][1]
    factors = [unit.factor for _, unit in parts]
    if (
        dimension not in (TIME, LENGTH)
        or any(unit.dimension != dimension for _, unit in parts)
        or factors != sorted(set(factors), reverse=True)
    ):
        return None
    if any(
        number * unit.factor >= larger for (number, unit), larger in zip(parts[1:], factors, strict=False)
    ):
        return None
    total = sum(number * unit.factor for number, unit in parts)
    return _reading(total / smallest.factor, _unit(smallest.symbol, field), field)


def _unit(text: str, field: _Field) -> Unit | None:
    """The unit that was typed, if any, once it is known to suit the field."""
    if not text or (field.shown.dimension == TEMPERATURE and text.lower() in ("°", "deg", "degrees")):
        return None
    try:
        unit = parse_unit(text, field.dimensions[0] if field.dimensions else None)
        if field.dimensions and unit.dimension != field.dimensions[0]:
            unit = parse_unit(text, field.dimensions[-1])
    except UnitError as error:
        raise Unreadable(f"{error} {_advice(field)}".strip()) from None
    if field.dimensions and unit.dimension not in field.dimensions:
        raise Unreadable(_mismatch(unit, field))
    return unit


def _advice(field: _Field) -> str:
    if not field.dimensions:
        return ""
    if not field.shown.symbol:
        return f"{symbol_text(field.name) or 'This'} has no unit: type the number alone."
    name = symbol_text(field.name) or "it"
    return f"Give {name} in {field.shown.symbol}, or in another unit of the same kind."


def _mismatch(unit: Unit, field: _Field) -> str:
    if field.dimensions[0] == PURE:
        return _advice(field)
    typed, wanted = unit.dimension.description, field.dimensions[0].description
    if typed and wanted and unit.symbol:
        return f"{unit.symbol} is the unit of {typed}, but this is {wanted}. {_advice(field)}"
    return f"{unit.symbol or 'A pure number'} doesn't fit here. {_advice(field)}"


def _reading(number: float, typed: Unit | None, field: _Field) -> Reading:
    unit = typed or field.shown
    value = number * unit.factor + (0.0 if field.difference else unit.offset)
    if value != number:
        # Conversion must not add float noise: an entry exactly on the tolerance has to stay on it.
        value = float(f"{value:.15g}")
    if value < 0 and unit.dimension == TEMPERATURE and not field.difference:
        raise Unreadable(
            f"{show_number(number)} {unit.symbol} is below absolute zero. Check its sign and unit."
        )
    return Reading(
        in_range(value) + 0.0, typed is None, number, unit.symbol, field.shown.symbol, field.difference
    )
