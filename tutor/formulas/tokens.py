"""Cuts a formula into numbers, known names and signs."""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from tutor.characters import plain
from tutor.reading import Unreadable
from tutor.reading.numerals import digits_of
from tutor.symbols import other_spellings

FUNCTIONS = ("sqrt", "cbrt", "exp", "ln", "log", "log10", "abs", "min", "max", "tanh", "sin", "cos", "tan")
_BUILT_IN = {name: name for name in (*FUNCTIONS, "frac", "pi", "e")} | {
    "π": "pi",
    "dfrac": "frac",
    "tfrac": "frac",
    "log_10": "log10",
    "lg": "log10",
}

_SUBSCRIPT = re.compile(r" ?_ ?(?:\{([^{}]*)\}|\(([\w∞ ]*)\))")
_NUMBER = r"(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
_WORD = r"(?:[^\W\d_]|∞)[\w∞]*"
_TOKEN = re.compile(rf"({_NUMBER})|({_WORD})|(\*\*|[-+*/^×·()\[\]{{}}|,√∛])")
_DECIMAL_COMMA = re.compile(r"(?<![\w.])\d+,\d+")
_SIGNS = {"**": "^", "×": "*", "·": "*", "[": "(", "{": "(", "]": ")", "}": ")"}


class FormulaError(Unreadable):
    """A formula that can't be read, or whose dimensions don't agree."""


class Token(NamedTuple):
    kind: str  # "number", "symbol", "built-in", "sign" or "end"
    text: str
    # Written in one word with the name before it, as A is in 1/hA.
    joined: bool = False
    after_space: bool = False


def tidy(text: str) -> str:
    text = re.sub(r"\\sqrt ?\[3\]", "cbrt", plain(text))
    text = re.sub(r"\\(?:bar|overline|dot) ?\{([^{}]*)\}|[\u0304\u0305\u0307]", r"\1", text)
    text = _SUBSCRIPT.sub(lambda m: "_" + re.sub(r"[ ,\\]", "", m[1] or m[2] or "") + " ", text)
    text = re.sub(r"(?<=_)\\|(?<=_) |(?<= )\\", "", text)
    text = re.sub(r"\\(?=[A-Za-z{}])", " ", text)
    return re.sub(r"(Δ|\bDelta) +(?=[TpP])", r"\1", text).strip()


def tokenize(text: str, names: Iterable[str]) -> list[Token]:
    known = tuple(names)
    if not re.search("min|max", text, re.I):
        text = _DECIMAL_COMMA.sub(_with_decimal_point, text)
    tokens: list[Token] = []
    position = 0
    while position < len(text):
        if text[position] == " ":
            position += 1
            continue
        match = _TOKEN.match(text, position)
        if not match:
            raise FormulaError(f"“{text[position]}” has no meaning in a formula.")
        spaced = text[position - 1 : position] == " "
        number, word, sign = match.groups()
        if number:
            tokens.append(Token("number", number, after_space=spaced))
        elif word:
            first, *others = _split(word, known)
            tokens += [Token(*first, after_space=spaced), *(Token(*other, joined=True) for other in others)]
        elif sign in "√∛":
            tokens.append(Token("built-in", "sqrt" if sign == "√" else "cbrt", after_space=spaced))
        else:
            tokens.append(Token("sign", _SIGNS.get(sign, sign), after_space=spaced))
        position = match.end()
    return [*tokens, Token("end", "")]


def _with_decimal_point(numeral: re.Match[str]) -> str:
    try:
        return digits_of(numeral[0])
    except Unreadable as error:
        raise FormulaError(str(error)) from None


_Name = tuple[str, str]


@lru_cache(maxsize=256)
def _spellings(names: tuple[str, ...]) -> tuple[dict[str, set[_Name]], dict[str, set[_Name]]]:
    """What each spelling may mean: as it stands, and with letter case set aside."""
    exact: dict[str, set[_Name]] = {}
    for name in names:
        for spelling in other_spellings(name):
            exact.setdefault(spelling, set()).add(("symbol", name))
    if "V" in names and "v" in exact:
        exact["v"].add(("symbol", "V"))
    exact |= {spelling: {("built-in", name)} for spelling, name in _BUILT_IN.items()}
    exact |= {name: {("symbol", name)} for name in names}
    any_case: dict[str, set[_Name]] = {}
    for spelling, meanings in exact.items():
        any_case.setdefault(spelling.lower(), set()).update(meanings - {("built-in", "e")})
    return exact, any_case


def _split(word: str, names: tuple[str, ...]) -> tuple[_Name, ...]:
    """The word as one known name, or else as the fewest known names side by side."""
    exact, any_case = _spellings(names)
    readings = (
        {(meaning,) for meaning in exact.get(word) or ()}
        or _segmentations(word, exact)
        or {(meaning,) for meaning in any_case.get(word.lower(), ())}
    )
    if len(readings) == 1:
        return readings.pop()
    if readings:
        choices = " or ".join(sorted("*".join(name for _, name in reading) for reading in readings))
        raise FormulaError(f"“{word}” could be {choices}. Write the one that you mean.")
    if word[-1].isdigit() and word.rstrip("0123456789") in exact:
        raise FormulaError(f"Put ^ or * before the number in “{word}”.")
    nearest = get_close_matches(word, names, n=1)
    hint = f" Did you mean {nearest[0]}?" if nearest else ""
    allowed = f"You can use {', '.join(names)}." if names else "Only numbers can be used."
    raise FormulaError(f"“{word}” is not a symbol of this problem.{hint} {allowed}")


def _segmentations(word: str, spellings: dict[str, set[_Name]]) -> set[tuple[_Name, ...]]:
    longest = max(map(len, spellings))
    best: dict[int, set[tuple[_Name, ...]]] = {0: {()}}
    for end in range(1, len(word) + 1):
        found = {
            (*before, meaning)
            for start in range(max(0, end - longest), end)
            for before in best.get(start, ())
            for meaning in spellings.get(word[start:end], ())
            if meaning != ("built-in", "e")
        }
        if found:
            fewest = min(map(len, found))
            # Two readings are enough to show that a word is ambiguous.
            best[end] = set(sorted(reading for reading in found if len(reading) == fewest)[:2])
    return best.get(len(word), set())
