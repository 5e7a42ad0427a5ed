"""The values that a given may take, each as it is displayed."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from convection.quantities import Quantity
from exercises.faults import suggest
from exercises.schema import Given, OwnGiven
from tutor.reading import Unreadable, read_given, read_quantity
from tutor.units import TEMPERATURE, dimension_of, from_si, parse_unit, show_number, to_si

MAX_STEPS = 1_000_000
COLDEST_BARE_TEMPERATURE = 150  # K; a smaller bare number was surely meant in °C or °F

# A word, a switch, a pure number, or a number and its unit.
Drawn = str | bool | int | float


class BadGiven(ValueError):
    def __init__(self, part: str, message: str) -> None:
        super().__init__(message)
        self.part = part


@dataclass(frozen=True)
class Words:
    """A given that is no number, such as which way a plate faces."""

    choices: tuple[str | bool, ...]

    def __len__(self) -> int:
        return len(self.choices)

    def drawn(self, index: int) -> Drawn:
        return self.choices[index]


@dataclass(frozen=True)
class Numbers:
    """Either `choices`, or `count` values that go up by `step` from the only choice. All are in `unit`."""

    unit: str
    difference: bool
    choices: tuple[Decimal, ...]
    step: Decimal = Decimal(0)
    count: int = 0

    def __len__(self) -> int:
        return self.count or len(self.choices)

    def drawn(self, index: int) -> Drawn:
        number = self._number(index).normalize()
        if not self.unit:
            return int(number) if number == int(number) and abs(number) < 10**15 else float(number)
        return f"{number:{'f' if -6 <= number.adjusted() < 12 else 'e'}} {self.unit}"

    def in_si(self, index: int) -> float:
        factor, offset = self._scale
        return float(self._number(index)) * factor + offset

    def lowest(self) -> float:
        return min(map(self.in_si, range(len(self.choices))))

    @cached_property
    def _scale(self) -> tuple[float, float]:
        return parse_unit(self.unit).factor, to_si(0.0, self.unit, difference=self.difference)

    def _number(self, index: int) -> Decimal:
        return self.choices[0] + index * self.step if self.count else self.choices[index]


Pool = Words | Numbers


def read_pool(spec: Given, quantity: Quantity) -> Pool:
    is_range = (spec.start, spec.to, spec.step) != (None, None, None)
    if is_range + (spec.choose is not None) + (spec.value is not None) != 1:
        raise BadGiven("", "Give one of these: a fixed value, `choose`, or `from`, `to` and `step`.")
    part, values = ("choose", spec.choose) if spec.choose else ("value", [spec.value])
    if quantity.options or quantity.name == "tripped":
        if is_range:
            raise BadGiven("", "This is no number, so it has no range. Fix it, or use `choose`.")
        return Words(tuple(dict.fromkeys(_word(value, quantity, part) for value in values)))
    if is_range:
        return _range(spec, quantity)
    amounts = [read_amount(value, quantity, part) for value in values]
    units = list(dict.fromkeys(unit for _, unit in amounts))
    if len(units) > 1:
        raise BadGiven(
            part, f"Write every choice in one unit. These use {' and '.join(u or 'none' for u in units)}."
        )
    return Numbers(units[0], quantity.difference, tuple(dict.fromkeys(_decimal(n) for n, _ in amounts)))


def own_quantity(name: str, spec: OwnGiven) -> Quantity:
    """An author's own given has the unit that its first value is written in."""
    part, first = ("choose", spec.choose[0]) if spec.choose else ("from", spec.start)
    if spec.value is not None:
        part, first = "value", spec.value
    try:
        unit = read_given(first, difference=spec.difference).unit if isinstance(first, str) else ""
    except Unreadable as error:
        raise BadGiven(part, str(error)) from None
    return Quantity(name, spec.label, name, unit, difference=spec.difference)


def read_amount(
    value: object, quantity: Quantity, part: str = "", is_step: bool = False
) -> tuple[float, str]:
    """A number and its unit, from text with a unit or a bare number in SI."""
    if isinstance(value, str):
        difference = is_step or quantity.difference
        try:
            reading = read_quantity(
                value,
                quantity.unit,
                name=quantity.name,
                difference=difference,
                per_length=quantity.name == "Q",
            )
        except Unreadable as error:
            raise BadGiven(part, str(error)) from None
        if reading.bare and reading.unit:
            raise BadGiven(part, f'Add the unit, as in "{value.strip()} {reading.unit}".')
        return reading.number, reading.unit
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise BadGiven(part, "Give a number, or a quantity in quotes.")
    unit = str(dimension_of(quantity.unit))
    if quantity.is_temperature and not is_step and value < COLDEST_BARE_TEMPERATURE:
        raise BadGiven(part, f'A bare number is in kelvin. Write the unit, as in "{value} °C".')
    return float(value), unit


def read_si(value: object, quantity: Quantity, part: str = "") -> float:
    return to_si(*read_amount(value, quantity, part), difference=quantity.difference)


def in_words(name: str, value: Drawn) -> str:
    """A drawn value as a statement has it."""
    if name == "sides":
        return "one side" if value == 1 else "both sides"
    if isinstance(value, bool):
        return name if value else f"not {name}"
    return str(value)


def typeset(text: str) -> str:
    """The same text with a true minus sign, grouped digits and a power of ten, if it begins with a number."""
    number, _, unit = text.partition(" ")
    if not number[:1].isdigit() and number[:1] != "-":
        return text
    return f"{show_number(float(number), 12)} {unit}".rstrip()


def _word(value: object, quantity: Quantity, part: str) -> str | bool:
    if not quantity.options:
        if not isinstance(value, bool):
            raise BadGiven(part, "Give true or false, without quotes.")
        return value
    if not isinstance(value, str) or value not in quantity.options:
        raise BadGiven(part, f"“{value}” is not possible here. {suggest(str(value), quantity.options)}")
    return value


def _range(spec: Given, quantity: Quantity) -> Numbers:
    for part, value in (("from", spec.start), ("to", spec.to), ("step", spec.step)):
        if value is None:
            raise BadGiven(part, f"A range needs `from`, `to` and `step`, and `{part}` is missing.")
    number, unit = read_amount(spec.start, quantity, "from")
    start = _decimal(number)
    end = _in_unit(spec.to, unit, quantity, "to")
    step = _in_unit(spec.step, unit, quantity, "step")
    if end < start:
        raise BadGiven("to", "`to` is below `from`.")
    if step <= 0:
        raise BadGiven("step", "The step must be more than zero.")
    if start < end < start + step:
        raise BadGiven("step", "The step is larger than the whole range, so only `from` would be drawn.")
    if (end - start) / step > MAX_STEPS:
        raise BadGiven(
            "step", f"A range may have at most {show_number(MAX_STEPS)} steps. Take a larger step."
        )
    if len(step.normalize().as_tuple().digits) > 6:
        raise BadGiven("step", f"This is no round number of {unit}. Write it in the unit of `from`.")
    return Numbers(unit, quantity.difference, (start,), step, int((end - start) / step) + 1)


def _in_unit(value: object, unit: str, quantity: Quantity, part: str) -> Decimal:
    is_step = part == "step"
    number, written = read_amount(value, quantity, part, is_step)
    same_scale = parse_unit(unit).factor == 1 and (
        is_step or dimension_of(unit) != TEMPERATURE or unit == "K"
    )
    if not isinstance(value, str) and not same_scale:
        raise BadGiven(part, f'Add the unit, as in "{value} {unit}".')
    difference = is_step or quantity.difference
    if written != unit:
        number = from_si(to_si(number, written, difference=difference), unit, difference=difference)
        number = round(number, 9) if quantity.is_temperature else number
    return _decimal(number)


def _decimal(number: float) -> Decimal:
    return Decimal(f"{number + 0.0:.12g}")
