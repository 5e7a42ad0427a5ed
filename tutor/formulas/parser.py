"""Builds a SymPy tree from a formula, node by node. Nothing is simplified, and nothing typed is run."""

import math
import re
from collections.abc import Callable, Iterable, Mapping

import sympy
from sympy.codegen.cfunctions import log10

from tutor.formulas.numeric import evaluate
from tutor.formulas.tokens import FormulaError, Token, tidy, tokenize
from tutor.reading.limits import LARGEST, MAX_EXPONENT

MAX_LENGTH = 400
MAX_TOKENS = 200
MAX_NESTING = 12

_FUNCTIONS: dict[str, Callable[..., sympy.Expr]] = {
    "sqrt": lambda x, evaluate: sympy.Pow(x, sympy.Rational(1, 2), evaluate=evaluate),
    "cbrt": lambda x, evaluate: sympy.Pow(x, sympy.Rational(1, 3), evaluate=evaluate),
    "exp": sympy.exp,
    "ln": sympy.log,
    "log": sympy.log,
    "log10": log10,
    "abs": sympy.Abs,
    "min": sympy.Min,
    "max": sympy.Max,
    "tanh": sympy.tanh,
    "sin": sympy.sin,
    "cos": sympy.cos,
    "tan": sympy.tan,
}
_CONSTANTS = {"pi": sympy.pi, "e": sympy.E}


def parse_formula(
    text: str, symbols: Iterable[str] | Mapping[str, sympy.Expr], *, label: str = ""
) -> sympy.Expr:
    """A leading "h =" is dropped. With `label`, only that name may stand there."""
    if len(text) > MAX_LENGTH:
        raise FormulaError(f"This is too long: a formula can have at most {MAX_LENGTH} characters.")
    own = symbols if isinstance(symbols, Mapping) else {}
    known = {name: sympy.Symbol(name, positive=True) for name in symbols}
    known |= {name: symbol for name, symbol in own.items() if isinstance(symbol, sympy.Expr)}
    tokens = tokenize(_right_side(tidy(text), label, known), known)
    if len(tokens) > MAX_TOKENS:
        raise FormulaError(f"This is too long: a formula can have at most {MAX_TOKENS} parts.")
    parser = _Parser(tokens, known)
    formula = parser.sum()
    if parser.next.kind != "end":
        raise parser.unexpected()
    return formula


def _right_side(text: str, label: str, known: Iterable[str]) -> str:
    *left, right = re.split("[=≈]", text)
    if left and (len(left) > 1 or not _is_label(left[0].strip(), label, known)):
        raise FormulaError(
            f"Type only the expression{f' for {label}' if label else ''}, with no equals sign."
        )
    return right


def _is_label(text: str, label: str, known: Iterable[str]) -> bool:
    if not (text and label):
        return re.fullmatch(r"[\w∞]*", text) is not None
    try:
        return [token.text for token in tokenize(text, dict.fromkeys([label, *known]))] == [label, ""]
    except FormulaError:
        return False


class _Parser:
    def __init__(self, tokens: list[Token], symbols: Mapping[str, sympy.Expr]) -> None:
        self.tokens = tokens
        self.symbols = symbols
        self.index = 0
        self.depth = 0
        self.inside_bars = False

    @property
    def next(self) -> Token:
        return self.tokens[self.index]

    def at(self, *signs: str) -> bool:
        return self.next.kind == "sign" and self.next.text in signs

    def take(self, *signs: str) -> str:
        if not self.at(*signs):
            return ""
        self.index += 1
        return self.tokens[self.index - 1].text

    def unexpected(self) -> FormulaError:
        if self.next.kind == "end":
            return FormulaError("The formula ends too soon." if self.index else "A formula is needed here.")
        if self.next.kind == "number":
            return FormulaError(f"Put *, ^ or another sign before {self.next.text}.")
        return FormulaError(f"“{self.next.text}” is out of place. Check the signs and brackets next to it.")

    def sum(self) -> sympy.Expr:
        terms = [self.product(self.take("+", "-"))]
        while sign := self.take("+", "-"):
            terms.append(self.product(sign))
        return _checked(sympy.Add(*terms, evaluate=False))

    def product(self, sign: str) -> sympy.Expr:
        factors = [sympy.S.NegativeOne, self.signed()] if sign == "-" else [self.signed()]
        while True:
            if self.take("*"):
                factors.append(self.signed())
            elif self.take("/"):
                factors.append(_reciprocal(self.divisor(after_number=factors[-1].is_Number)))
            elif self.starts_factor():
                factors.append(self.power())
            else:
                return _checked(sympy.Mul(*factors, evaluate=False))

    def divisor(self, after_number: bool) -> sympy.Expr:
        """What lies below the line: 1/hA is 1/(h·A), and the 1/2 of 1/2 ρV² is a coefficient."""
        factors = [self.signed()]
        while self.next.joined:
            factors.append(self.power())
        coefficient = after_number and factors[0].is_Number and self.next.after_space
        if self.starts_factor() and not coefficient:
            raise FormulaError(
                "It isn't clear how much is below the line. Use brackets, or * for a factor above it."
            )
        return sympy.Mul(*factors, evaluate=False)

    def starts_factor(self) -> bool:
        return (
            self.next.kind in ("symbol", "built-in")
            or self.at("(")
            or (self.at("|") and not self.inside_bars)
        )

    def signed(self) -> sympy.Expr:
        if self.take("+", "-") != "-":
            return self.power()
        value = self.power()
        return -value if value.is_Number else sympy.Mul(sympy.S.NegativeOne, value, evaluate=False)

    def power(self) -> sympy.Expr:
        base = self.operand()
        if not self.take("^"):
            return base
        unbracketed_one = self.next.text == "1"
        exponent = self.nested(self.signed)
        if unbracketed_one and self.at("/") and self.tokens[self.index + 1].kind == "number":
            raise FormulaError(
                f"Put brackets round a fractional power: ^(1/{self.tokens[self.index + 1].text})."
            )
        if not exponent.free_symbols and abs(evaluate(exponent, {})) > MAX_EXPONENT:
            raise FormulaError(f"An exponent must lie between −{MAX_EXPONENT} and {MAX_EXPONENT}.")
        if base is sympy.E:
            return _checked(sympy.exp(exponent, evaluate=False))
        return _checked(sympy.Pow(base, exponent, evaluate=False))

    def nested(self, rule: Callable[[], sympy.Expr]) -> sympy.Expr:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise FormulaError(f"Brackets, powers and functions can be nested at most {MAX_NESTING} deep.")
        value = rule()
        self.depth -= 1
        return value

    def operand(self) -> sympy.Expr:
        if self.at("("):
            return self.bracket()[0]
        if self.take("|"):
            return _checked(sympy.Abs(self.enclosed("|", many=False)[0], evaluate=False))
        token = self.next
        if token.kind in ("sign", "end"):
            raise self.unexpected()
        self.index += 1
        if token.kind == "number":
            return self.number(token.text)
        if token.kind == "symbol":
            return self.symbols[token.text]
        return _CONSTANTS[token.text] if token.text in _CONSTANTS else _checked(self.call(token.text))

    def number(self, text: str) -> sympy.Expr:
        """As in a typed answer, a × 10^n is one number."""
        ahead = "".join(f"{t.text} " for t in self.tokens[self.index : self.index + 7])
        scaled = re.match(r"\* 10 \^ (?:\( (- |\+ )?(\d+) \) |(- |\+ )?(\d+) )(?!\^)", ahead)
        if scaled and "e" not in text.lower() and self.tokens[self.index - 2].text != "^":
            self.index += scaled[0].count(" ")
            text += "e" + "".join(part.strip() for part in scaled.groups(""))
        value = float(text)
        is_zero = not text.lower().partition("e")[0].strip("0.")
        if not is_zero and not 1 / LARGEST <= value <= LARGEST:
            raise FormulaError(f"{text} is too large or too small.")
        return sympy.Integer(int(text)) if text.isdigit() else sympy.Float(value)

    def call(self, name: str) -> sympy.Expr:
        if name == "frac":
            return sympy.Mul(self.bracket()[0], _reciprocal(self.bracket()[0]), evaluate=False)
        if name in ("min", "max"):
            return _FUNCTIONS[name](*self.bracket(many=True), evaluate=False)
        if self.at("("):
            return _FUNCTIONS[name](self.bracket()[0], evaluate=False)
        argument = self.nested(self.operand)
        if self.next.joined or self.at("^"):
            raise FormulaError(f"Put brackets round what {name} applies to.")
        return _FUNCTIONS[name](argument, evaluate=False)

    def bracket(self, *, many: bool = False) -> list[sympy.Expr]:
        if not self.take("("):
            raise self.unexpected()
        return self.enclosed(")", many=many)

    def enclosed(self, closing: str, *, many: bool) -> list[sympy.Expr]:
        outer, self.inside_bars = self.inside_bars, closing == "|"
        values = [self.nested(self.sum)]
        while many and self.take(","):
            values.append(self.nested(self.sum))
        self.inside_bars = outer
        if not self.take(closing):
            raise (
                FormulaError(f"A closing {closing} is missing.")
                if self.next.kind == "end"
                else self.unexpected()
            )
        return values


def _reciprocal(value: sympy.Expr) -> sympy.Expr:
    if not value.free_symbols and evaluate(value, {}) == 0:
        raise FormulaError("This divides by zero.")
    return sympy.Pow(value, sympy.S.NegativeOne, evaluate=False)


def _checked(value: sympy.Expr) -> sympy.Expr:
    """SymPy would work out a constant such as 99^99^99 exactly, so none that large may reach it."""
    if value.args and not value.free_symbols:
        number = abs(evaluate(value, {}))
        if math.isnan(number) or number > LARGEST or (number < 1 / LARGEST and value.is_Pow):
            raise FormulaError("A part of this formula has no real value, or is too large or too small.")
    return value
