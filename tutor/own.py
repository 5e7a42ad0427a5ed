"""What an author adds to a problem: givens, steps, correlations and mistakes, from their JSON."""

import json
import math
import re
from collections.abc import Callable, Container, Mapping
from functools import lru_cache
from typing import Any

import sympy

from convection.correlations import CORRELATIONS, Correlation, own_correlation
from convection.errors import ProblemError, unknown_name
from convection.mistakes import MISTAKES
from convection.problem import Extensions, OwnMistake, OwnStep
from convection.quantities import CHOICES, PROPERTIES, QUANTITIES, Quantity
from convection.situations import SITUATIONS, Situation
from tutor.formulas import check_dimensions, parse_formula
from tutor.reading import Reading, Unreadable, read_given
from tutor.units import UnitError, parse_unit

MAX_ENTRIES = 12
MAX_TEXT = 2000

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,39}")
_RESERVED = frozenset(
    {"direction", "plume", "fluid", "answer", "default", "unexplained", "pi"}
    | {"sqrt", "cbrt", "exp", "ln", "log", "log10", "abs", "min", "max", "tanh", "sin", "cos", "tan"}
)
_KEYS = {
    "given": ("label", "value", "difference"),
    "steps": ("label", "unit", "formula", "constants", "difference"),
    "correlations": ("label", "formula", "range", "regime", "source"),
    "mistakes": ("label", "step", "formula", "message", "constants"),
}
_BUILT_IN: dict[str, Container[str]] = {"correlations": CORRELATIONS, "mistakes": MISTAKES}
_BEFORE_NUSSELT = ("T_ref", "L_c", "L_free", "Re", "Gr", "Ra", "Ri")

Spec = Mapping[str, Any]


def read_own(own: object, situation: str) -> tuple[Extensions, dict[str, float]]:
    """The additions, and the SI values of the own givens. The same definitions give the same object."""
    extensions, values, faults = read_all_own(own, situation)
    if faults:
        raise ProblemError(faults[0].field, faults[0].cause)
    return extensions, values


def read_all_own(own: object, situation: str) -> tuple[Extensions, dict[str, float], list[ProblemError]]:
    """The same, going on past each faulty entry and listing them all."""
    try:
        sections = _sections(own)
        readings = {
            name: _quantity(spec.get("value"), f"own.given.{name}.value", bool(spec.get("difference")))
            for name, spec in sections["given"].items()
        }
    except ProblemError as error:
        return Extensions(), {}, [error]
    sections["given"] = {name: {**sections["given"][name], "value": r.unit} for name, r in readings.items()}
    definitions = _define(json.dumps(sections, default=str), situation)
    return definitions.extensions, {name: r.value for name, r in readings.items()}, list(definitions.faults)


def _sections(own: object) -> dict[str, dict[str, Spec]]:
    sections = _table(own, "own", tuple(_KEYS))
    for section, entries in sections.items():
        for name, spec in _table(entries, f"own.{section}").items():
            _table(spec, f"own.{section}.{name}", _KEYS[section])
    return {section: dict(sections.get(section, {})) for section in _KEYS}


def _table(value: object, field: str, keys: tuple[str, ...] = ()) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise ProblemError(field, "must be an object of names and values")
    if len(value) > MAX_ENTRIES:
        raise ProblemError(field, f"may have at most {MAX_ENTRIES} entries")
    for key in value:
        if keys and key not in keys:
            raise unknown_name(f"{field}.{key}", "key", key, keys)
    return value


def _text(spec: Spec, key: str, field: str, default: str | None = None) -> str:
    value = spec.get(key, default)
    if not isinstance(value, str) or len(value) > MAX_TEXT:
        raise ProblemError(f"{field}.{key}", f"must be text of at most {MAX_TEXT} characters")
    return value


def _quantity(value: object, field: str, difference: bool = False) -> Reading:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise ProblemError(field, "must be a number, or text with a unit")
    try:
        return read_given(str(value), difference=difference)
    except Unreadable as error:
        raise ProblemError(field, str(error)) from None


class _Definitions:
    """Reads the entries in order, so that each formula may use the names before it."""

    def __init__(self, sections: dict[str, dict[str, Spec]], situation: str) -> None:
        self.situation = situation
        self.units = _units_in(SITUATIONS[situation])
        self.own_givens = tuple(sections["given"])
        self.faults: list[ProblemError] = []
        givens = self._each(sections, "given", self._given)
        correlations = self._each(sections, "correlations", self._correlation)
        steps = self._each(sections, "steps", self._step)
        self.extensions = Extensions(
            givens, steps, correlations, self._each(sections, "mistakes", self._mistake)
        )

    def _each(
        self, sections: dict[str, dict[str, Spec]], section: str, read: Callable[[str, Spec, str], Any]
    ) -> tuple[Any, ...]:
        found = []
        for name, spec in sections[section].items():
            field = f"own.{section}.{name}"
            taken = _BUILT_IN.get(section, QUANTITIES.keys() | self.units.keys())
            try:
                _check_name(name, field, taken)
                found.append(read(name, spec, field))
            except ProblemError as error:
                self.faults.append(error)
        return tuple(found)

    def _given(self, name: str, spec: Spec, field: str) -> Quantity:
        self.units[name] = spec["value"]
        return _own_quantity(name, spec, field, spec["value"])

    def _step(self, name: str, spec: Spec, field: str) -> OwnStep:
        try:
            unit = parse_unit(_text(spec, "unit", field, "")).symbol
        except UnitError as error:
            raise ProblemError(f"{field}.unit", str(error)) from None
        try:
            return OwnStep(_own_quantity(name, spec, field, unit), self._formula(spec, field, name, unit))
        finally:
            # Even a faulty step is a known name, so that its one fault isn't repeated by those that use it.
            self.units[name] = unit

    def _correlation(self, name: str, spec: Spec, field: str) -> Correlation:
        span = _table(spec.get("range"), f"{field}.range", ("of", "from", "to"))
        low, high = span.get("from", 0), span.get("to", math.inf)
        if not all(type(edge) in (int, float) for edge in (low, high)) or not 0 <= low < min(high, 1e300):
            raise ProblemError(f"{field}.range", "needs the numbers `from` and `to`, with `from` the smaller")
        regime = _text(spec, "regime", field, "")
        if regime not in ("", "laminar", "turbulent"):
            raise unknown_name(f"{field}.regime", "regime", regime, ("laminar", "turbulent"))
        title, source = _text(spec, "label", field, name), _text(spec, "source", field, "")
        expr, group = self._formula(spec, field, "Nu", ""), _text(span, "of", f"{field}.range")
        known = {*SITUATIONS[self.situation].givens, *PROPERTIES, *_BEFORE_NUSSELT, *self.own_givens}
        for late in sorted({symbol.name for symbol in expr.free_symbols} - known):
            raise ProblemError(f"{field}.formula", f"{late} is not known yet when Nu is worked out")
        try:
            return own_correlation(
                name, title, expr, group, low, high if high < 1e300 else math.inf, self.situation, source,
                regime=regime,
            )  # fmt: skip
        except ProblemError as error:
            raise ProblemError(f"{field}.range", error.cause) from None

    def _mistake(self, name: str, spec: Spec, field: str) -> OwnMistake:
        step = _text(spec, "step", field)
        if step not in self.units:
            raise unknown_name(f"{field}.step", "numeric step", step, self.units)
        expr = self._formula(spec, field, step, self.units[step])
        return OwnMistake(name, step, expr, _text(spec, "message", field), _text(spec, "label", field, ""))

    def _formula(self, spec: Spec, field: str, label: str, unit: str) -> sympy.Expr:
        constants = {}
        for name, value in _table(spec.get("constants", {}), f"{field}.constants").items():
            _check_name(name, f"{field}.constants.{name}", self.units)
            constants[name] = _quantity(value, f"{field}.constants.{name}")
        units = self.units | {name: constant.unit for name, constant in constants.items()}
        symbols = {name: sympy.Symbol(name, real=True) for name in self.units}
        numbers = {name: sympy.Float(constant.value) for name, constant in constants.items()}
        text = _text(spec, "formula", field)
        try:
            check_dimensions(parse_formula(text, list(units), label=label), units, unit)
            return parse_formula(text, symbols | numbers, label=label)
        except Unreadable as error:
            raise ProblemError(f"{field}.formula", str(error)) from None


def _units_in(situation: Situation) -> dict[str, str]:
    """The unit of each built-in number that this situation may have."""
    foreign = {name for other in SITUATIONS.values() for name in other.givens} - {*situation.givens, "volume"}
    foreign |= set() if situation.forced else {"Re", "Re_x", "Cf", "Cf_x", "tau", "x_cr", "A_N", "F_D"}
    foreign |= set() if situation.free else {"Gr", "Gr_x", "Ra"}
    foreign |= set() if situation.mixed else {"Ri", "L_free", "Nu_forced", "Nu_free"}
    foreign |= {"F_B", "F_net", "weight"} if situation.body else set()
    unusable = {*foreign, *CHOICES, "tripped", "T_next"}
    return {name: q.unit for name, q in QUANTITIES.items() if not q.options and name not in unusable}


@lru_cache(maxsize=256)
def _define(sections: str, situation: str) -> _Definitions:
    return _Definitions(json.loads(sections), situation)


def _check_name(name: str, field: str, taken: Container[str]) -> None:
    if not _NAME.fullmatch(name):
        raise ProblemError(field, "a name begins with a letter, and has at most 40 letters, digits and _")
    if name in taken or name in _RESERVED:
        raise ProblemError(field, f"the name '{name}' is taken; choose another")


def _own_quantity(name: str, spec: Spec, field: str, unit: str) -> Quantity:
    base, _, subscript = name.partition("_")
    symbol = base if len(base) == 1 else rf"\mathrm{{{base}}}"
    if subscript:
        symbol += rf"_\mathrm{{{subscript.replace('_', ',')}}}"
    return Quantity(
        name, _text(spec, "label", field, name), symbol, unit, difference=bool(spec.get("difference"))
    )
