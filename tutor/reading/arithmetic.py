"""Works out the number at the start of an entry, and leaves the rest to be read as its unit."""

import math
import re
from collections.abc import Callable

from tutor.reading.limits import MAX_EXPONENT, MAX_NESTING, Unreadable, in_range, out_of_range
from tutor.reading.numerals import NUMERAL, digits_of

_FUNCTIONS: dict[str, Callable[[float], float]] = {
    "sqrt": math.sqrt,
    "√": math.sqrt,
    "cbrt": math.cbrt,
    "∛": math.cbrt,
    "ln": math.log,
    "log10": math.log10,
    "exp": math.exp,
}
_NAMED_MULTIPLES = {"thousand": 3, "million": 6, "billion": 9}

_TIMES = r"(?:[×·xX]|\*(?!\*))"
_RAISE = r" ?(?:\^|\*\*) ?"
_WHOLE = r"(?:\( ?([-+]? ?\d+) ?\)|([-+]? ?\d+)(?![.,]?\d))"
_THEN_UNIT = r"(?![\d.,)]| ?[-+*/×·x^] ?[\d(])"
_PI = r"\\?(?:pi|π)(?![a-z])"
_FUNCTION = r"\\?(sqrt|cbrt|ln|log10|exp)(?= ?\()|([√∛])"
# The "(1/" of a unit such as (1/K) opens no sum.
_OPERAND = rf"(?!\( ?1 ?/ ?[^\d (.])[-+( ]*(?:[.,]?\d|{_PI}|{_FUNCTION}|\\d?frac)"

_E_POWER = re.compile(rf" ?(?:{_TIMES} ?)?(?:[eE]|EE) ?{_WHOLE}")
_TEN_POWER = re.compile(rf"(?: ?{_TIMES} ?| \. ?| )10{_RAISE}{_WHOLE}")
_BRACKETED_TEN_POWER = re.compile(rf" ?{_TIMES}? ?\(10(?:{_RAISE}{_WHOLE}\)|\){_RAISE}{_WHOLE})")
_MULTIPLE = re.compile(r" ?(thousand|million|billion)\b", re.I | re.A)
_SIGN = re.compile(r" ?([-+])")
_ADDITION = re.compile(rf" ?([-+])(?={_OPERAND})")
_MULTIPLICATION = re.compile(rf" ?({_TIMES}|/)(?={_OPERAND})")
_JUXTAPOSITION = re.compile(rf"(?=\()(?={_OPERAND})| ?(?={_PI}|{_FUNCTION})")
_POWER = re.compile(_RAISE)
_OPEN, _CLOSE, _SPACE = re.compile(r" ?\("), re.compile(r" ?\)"), re.compile(" ?")
_CONSTANT, _CALL, _FRACTION = re.compile(_PI), re.compile(_FUNCTION), re.compile(r"\\d?frac")
_RANGE = re.compile(rf"(\d+(?:\.\d+)?(?:e\d\d?)?) ?- ?(\d+(?:\.\d+)?(?:e\d\d?)?){_THEN_UNIT}")
_INCHES_AND_FRACTION = re.compile(r'^(\d+)[ -](\d\d?/\d\d?)(?= ?(?:in|"))')
_BRACKETS = str.maketrans("[]{}", "()()")

# Each of these is valid arithmetic whose result is almost surely not what was meant.
_TRAPS = [
    (
        re.compile(
            rf"^[-+]?([1-9](?!\.10\b)[.,]\d+)"
            rf"(?:{_RAISE}\(?(?=-|[4-9]|\d\d)|(?<=\d\d)(?=[-+]))([-+]?\d\d?)\)?{_THEN_UNIT}"
        ),
        "Is {1} a power of ten? Then write {0} × 10^{1}. If not, type the result.",
    ),
    (
        re.compile(rf"^[-+]?[\d., ]+[×·xX] ?10 ?\* ?([-+]?\d\d?){_THEN_UNIT}"),
        "Is {0} a power of ten? Then write × 10^{0}.",
    ),
    (re.compile(r"^0[xX]\d"), "Write the number in ordinary decimal digits."),
    (
        re.compile(rf"{_TIMES} ?10 ?[eE] ?([-+]?\d+)"),
        "“× 10e{0}” mixes two notations, and is ten times 10^{0}. Write × 10^{0}, or just e{0}.",
    ),
    (
        re.compile(rf"^[-+]?[\d., ]+{_TIMES} ?10 ?([-+] ?\d\d?)(?![\d.,])"),
        "Is {0} a power of ten? Then write × 10^{0}.",
    ),
    (
        re.compile(rf"^[-+]?[\d., ]+[×·xX] ?10(1\d|[1-9]){_THEN_UNIT}"),
        "Is that 10 to the power {0}? Then write × 10^{0}. For a product, use *.",
    ),
    (
        re.compile(rf"^[-+]?\d[.,]\d+ ?\* ?10(1[0-2]|[1-9]){_THEN_UNIT}"),
        "Is that 10 to the power {0}? Then write × 10^{0}. For a product, type its result.",
    ),
    (
        re.compile(rf"\d ?{_TIMES}? ?[eE]{_RAISE}\(?([-+]?\d+)"),
        "“e^{0}” could be a power of ten or of e. For a power of ten write e{0}, with no ^.",
    ),
    (
        re.compile(rf"(?<![\d.,^])(\d+)·(?!10{_RAISE})(\d+)(?![\d.,])"),
        "The raised dot could be a decimal mark or a product. Write {0}.{1} or {0}*{1}.",
    ),
    (
        re.compile(rf"(?<![\d.,])(\d+)\.10{_RAISE}\(?([-+]?\d+)"),
        "Is the dot before 10 a multiplication sign? Then write {0} × 10^{1}.",
    ),
    (
        re.compile(rf"/ ?([\d.,]+) ?{_TIMES} ?1[eE]([-+]?\d+)"),
        "Is 1e{1} above or below the line? Write /{0}e{1}, or use brackets.",
    ),
    (
        re.compile(r"^(\d+):(\d\d)"),
        "{0}:{1} could be minutes or hours. Write it with units, as in 1 min 9 s.",
    ),
]


def leading_number(text: str) -> tuple[float, str]:
    """The value of the arithmetic that the plain text starts with, and the text after it."""
    text = _INCHES_AND_FRACTION.sub(r"(\1+\2)", text.translate(_BRACKETS))
    if (ends := _RANGE.match(text)) and float(ends[1]) < float(ends[2]) < 1.5 * float(ends[1]):
        raise Unreadable("This looks like a range. Type a single value.")
    for trap, message in _TRAPS:
        if caught := trap.search(text):
            raise Unreadable(message.format(*caught.groups()))
    calculator = _Calculator(text)
    try:
        value = calculator.sum()
    except ZeroDivisionError:
        raise Unreadable("This divides by zero.") from None
    except OverflowError:
        raise out_of_range() from None
    return value, text[calculator.position :].strip()


class _Calculator:
    def __init__(self, text: str) -> None:
        self.text = text
        self.position = 0
        self.depth = 0

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := pattern.match(self.text, self.position):
            self.position = match.end()
        return match

    def sum(self) -> float:
        value = self.product()
        while operator := self.take(_ADDITION):
            term = self.product()
            value = in_range(value + term if operator[1] == "+" else value - term)
        return value

    def product(self) -> float:
        value, divided = self.signed(), False
        while True:
            if operator := self.take(_MULTIPLICATION):
                divided = operator[1] == "/"
                value = in_range(value / self.signed() if divided else value * self.signed())
            elif self.take(_JUXTAPOSITION):
                if divided:
                    raise Unreadable("It isn't clear how much is below the line. Put brackets round it.")
                value = in_range(value * self.power())
            else:
                return value

    def sign(self) -> int:
        sign = self.take(_SIGN)
        return -1 if sign and sign[1] == "-" else 1

    def signed(self) -> float:
        return self.sign() * self.power()

    def power(self) -> float:
        base = self.operand()
        if not self.take(_POWER):
            return base
        exponent = self.sign() * self.operand(scaled=False)
        self.refuse_second_power()
        if abs(exponent) > MAX_EXPONENT:
            raise out_of_range()
        if base < 0 and not exponent.is_integer():
            raise Unreadable("A negative number has no real root.")
        value = base**exponent
        if value == 0 and base != 0:
            raise out_of_range()
        return in_range(value)

    def refuse_second_power(self) -> None:
        if self.take(_POWER):
            raise Unreadable("A power of a power needs brackets, as in (2^3)^4.")

    def operand(self, *, scaled: bool = True) -> float:
        self.take(_SPACE)
        if numeral := self.take(NUMERAL):
            return self.number(numeral[0], scaled)
        if self.take(_CONSTANT):
            return math.pi
        if self.take(_FRACTION):
            return in_range(self.bracket() / self.bracket())
        if call := self.take(_CALL):
            name = call[1] or call[2]
            numeral = self.take(NUMERAL)
            argument = self.number(numeral[0], scaled=False) if numeral else self.bracket()
            if name not in ("exp", "cbrt", "∛") and argument <= 0:
                raise Unreadable(f"{name} needs a positive number.")
            return in_range(_FUNCTIONS[name](argument))
        return self.bracket()

    def bracket(self) -> float:
        if not self.take(_OPEN):
            raise Unreadable("A number is needed here, such as 41300, 4.13e4 or 4.13 × 10^4.")
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise Unreadable(f"Brackets can be nested at most {MAX_NESTING} deep.")
        value = self.sum()
        if not self.take(_CLOSE):
            raise Unreadable("A bracket isn't closed, or holds more than numbers. Put the unit last.")
        self.depth -= 1
        return value

    def number(self, numeral: str, scaled: bool) -> float:
        """A numeral with its power of ten: a × 10^n is one number, also after a slash."""
        exponent = None
        if written := self.take(_E_POWER):
            exponent = _whole_number(written)
        elif scaled and (written := self.take(_TEN_POWER) or self.take(_BRACKETED_TEN_POWER)):
            exponent = _whole_number(written)
            self.refuse_second_power()
        value_digits = digits_of(numeral, before_power=exponent is not None)
        if exponent is None and scaled and (multiple := self.take(_MULTIPLE)):
            exponent = _NAMED_MULTIPLES[multiple[1].lower()]
        if abs(exponent or 0) > MAX_EXPONENT:
            raise out_of_range()
        return in_range(float(f"{value_digits}e{exponent or 0}"))


def _whole_number(match: re.Match[str]) -> int:
    return int(match[match.lastindex or 0].replace(" ", ""))
