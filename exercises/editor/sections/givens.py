"""Rows for the givens: a range, a list of choices or a fixed value each."""

from typing import Any

from convection.quantities import QUANTITIES
from exercises.editor.controls import LIST, NUMBER, Choice, Input, Row, Typed, dotted, part, show
from exercises.editor.document import Data, get, put, table_at
from exercises.editor.starters import example
from tutor.formulas import symbol_mathml

_MODES = {"range": "Range", "choose": "One of", "fixed": "Fixed", "": "Not given"}
_PARTS = {
    "range": [part("from", "From", NUMBER), part("to", "To", NUMBER), part("step", "In steps of", NUMBER)],
    "choose": [part("choose", "Values, with ; between", LIST, size="wide")],
    "fixed": [part("value", "Value", NUMBER)],
    "": [],
}
_AMOUNT_KEYS = ("from", "to", "step", "choose", "value")
_WORDS: dict[str, dict[str, Any]] = {
    "facing": {"Up": "up", "Down": "down"},
    "flow": {"Assists buoyancy": "assisting", "Opposes buoyancy": "opposing"},
    "sides": {"One side": 1, "Both sides": 2},
    "tripped": {"No": False, "Yes": True},
}
_EITHER = "either"


def given_row(data: Data, name: str) -> Row:
    row = _word_row(data, name) if name in _WORDS else amount_row(data, "given", name)
    if name in QUANTITIES:
        row.title, row.symbol = QUANTITIES[name].label, "" if name in _WORDS else symbol_mathml(name)
    else:
        row.title = name
    if name == "L" and "vertical" in str(data.get("situation")):
        row.title = "Height"
    return row


def amount_row(data: Data, family: str, name: str) -> Row:
    """An own given keeps its label in the same table, and can't be switched off."""
    own = family != "given"
    amount = _as_table(get(data, [family, name]))
    mode = _mode(amount) or ("fixed" if own else "")
    modes = [Choice(value, label) for value, label in _MODES.items() if value or not own]
    inputs = [Input("mode", "Drawn as", mode, "select", modes, reshapes=True, size="narrow")]
    inputs += [Input(p.key, p.label, p.codec.show(amount.get(p.key)), **p.options) for p in _PARTS[mode]]

    def write(data: Data, typed: Typed) -> None:
        new = _as_table(get(data, [family, name]))
        new |= {p.key: p.codec.store(typed[p.key]) for p in _PARTS[mode] if p.key in typed}
        if typed.get("mode", mode) in _MODES.keys() - {mode}:
            usual = _as_table(example(name, str(data.get("situation"))))
            others = {key: value for key, value in new.items() if key not in _AMOUNT_KEYS}
            new = others | _converted(new if mode else usual, typed["mode"])
        # An emptied box keeps its key, so that the row keeps its boxes. Only the step is optional.
        new = {
            key: "" if value is None else value
            for key, value in new.items()
            if (key, value) != ("step", None)
        }
        put(data, [family, name], new["value"] if list(new) == ["value"] and not own else new or None)

    return Row(dotted([family, name]), inputs, write)


def _word_row(data: Data, name: str) -> Row:
    words = _WORDS[name]
    values = {show(value): value for value in words.values()}
    amount = _as_table(table_at(data, "given").get(name))
    listed = amount["choose"] if isinstance(amount.get("choose"), list) else [amount.get("value")]
    current = _EITHER if set(map(show, listed)) == values.keys() else LIST.show(listed)
    choices = [Choice(show(value), label) for label, value in words.items()]
    choices += [Choice(_EITHER, "Either, at random"), Choice("", _MODES[""])]

    def write(data: Data, typed: Typed) -> None:
        word = typed["word"]
        put(data, ["given", name], {"choose": list(values.values())} if word == _EITHER else values.get(word))

    return Row(f"given.{name}", [Input("word", "Value", current, "select", choices, reshapes=True)], write)


def _as_table(amount: Any) -> Data:
    if amount is None:
        return {}
    return dict(amount) if isinstance(amount, dict) else {"value": amount}


def _mode(amount: Data) -> str:
    if "choose" in amount:
        return "choose"
    if amount.keys() & {"from", "to", "step"}:
        return "range"
    return "fixed" if "value" in amount else ""


def _converted(amount: Data, mode: str) -> Data:
    """The same given drawn another way, starting from the values that it has."""
    listed = amount.get("choose")
    ends = [amount[key] for key in ("from", "to", "value") if amount.get(key) not in (None, "")]
    values = (listed if isinstance(listed, list) else ends) or [""]
    if mode == "range":
        if _mode(amount) == "range":
            return amount
        return {"from": values[0], "to": values[-1] if len(values) > 1 else ""}
    return {"choose": {"choose": values}, "fixed": {"value": values[0]}, "": {}}[mode]
