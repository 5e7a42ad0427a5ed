"""What an author adds to the built-in plan: givens, steps, correlations and mistakes."""

import re

from exercises.editor.controls import (
    ALWAYS,
    FLAG,
    NUMBER,
    PAIRS,
    Choice,
    Part,
    Row,
    Section,
    Typed,
    part,
    plain_row,
    renamable,
)
from exercises.editor.document import Data, table_at
from exercises.editor.sections.givens import amount_row
from exercises.editor.vocabulary import Vocabulary

_DEGREES = re.compile(r"(?<![A-Za-z/·(])(?:K|kelvin|(?:[°º]|deg)? ?[CFR])(?![A-Za-z/·)])")
_LABEL = part("label", "Label", ALWAYS, size="wide")
_DIFFERENCE = part("difference", "It is a temperature difference", FLAG, widget="check")
_CONSTANTS = part("constants", "Constants", PAIRS, size="wide", placeholder="e.g. year = 8760 h; share = 0.5")


def sections(data: Data, words: Vocabulary) -> list[Section]:
    usable = [*table_at(data, "given"), *table_at(data, "own_given"), *words.numeric_steps]
    numbers = (name for name in dict.fromkeys(usable) if not words.options_of(name))
    names = f"A formula may use {', '.join(numbers)}."
    step = [
        _LABEL,
        part("unit", "Unit of the answer", ALWAYS, placeholder="none"),
        part("formula", "Formula", ALWAYS, size="wide"),
        _CONSTANTS,
        _DIFFERENCE,
    ]
    regimes = [Choice("", "Either"), Choice("laminar", "Laminar"), Choice("turbulent", "Turbulent")]
    correlation = [
        _LABEL,
        part("formula", "Mean Nu", ALWAYS, size="full", placeholder="e.g. 0.13 * Ra^(1/3)"),
        part(
            "range.of",
            "Range of",
            widget="select",
            choices=[Choice("Re", "Re"), Choice("Ra", "Ra")],
            size="narrow",
        ),
        part("range.from", "From", NUMBER, placeholder="0"),
        part("range.to", "To", NUMBER),
        part("regime", "Regime", widget="select", choices=regimes),
        part("source", "Source", size="full"),
    ]
    steps = [Choice(name, words.title_of(name)) for name in words.numeric_steps]
    mistake = [
        part("label", "Label", size="wide"),
        part("step", "Step", widget="select", choices=steps, size="wide"),
        part("formula", "What the student works out", ALWAYS, size="wide", placeholder="e.g. 2 * A"),
        _CONSTANTS,
        part("message", "Feedback", ALWAYS, widget="area", size="full"),
    ]
    givens = [_own_given(data, index, name) for index, name in enumerate(table_at(data, "own_given"))]
    return [
        _section(
            "own_given", "given", givens, "A price or a count for your own steps. Name it in the statement."
        ),
        _section(
            "own_step",
            "step",
            _rows(data, "own_step", step),
            f"Asked after the plan, with follow-through. {names}",
        ),
        _section(
            "own_correlation",
            "correlation",
            _rows(data, "own_correlation", correlation),
            "Your textbook's form, in Re or Ra, and Pr.",
        ),
        _section(
            "own_mistake",
            "mistake",
            _rows(data, "own_mistake", mistake),
            f"One step done another way. {names}",
        ),
    ]


def _section(family: str, noun: str, rows: list[Row], intro: str) -> Section:
    return Section(family, f"Your own {noun}s", rows, intro, folded=not rows, adds=f"a {noun}")


def _rows(data: Data, family: str, parts: list[Part]) -> list[Row]:
    return [
        renamable(plain_row(data, [family, name], _relevant(data, family, name, parts)), index, name)
        for index, name in enumerate(table_at(data, family))
    ]


def _relevant(data: Data, family: str, name: str, parts: list[Part]) -> list[Part]:
    """Only for a quantity in degrees is there a question of whether it is a difference."""
    entry = table_at(data, family, name)
    in_degrees = any(_DEGREES.search(str(entry.get(key))) for key in ("unit", "value", "from", "choose"))
    return [each for each in parts if each is not _DIFFERENCE or in_degrees or "difference" in entry]


def _own_given(data: Data, index: int, name: str) -> Row:
    label, amount = (
        plain_row(data, ["own_given", name], _relevant(data, "own_given", name, [_LABEL, _DIFFERENCE])),
        amount_row(data, "own_given", name),
    )

    def write(data: Data, typed: Typed) -> None:
        amount.write(data, typed)
        label.write(data, typed)

    return renamable(
        Row(label.field, [label.inputs[0], *amount.inputs, *label.inputs[1:]], write), index, name
    )
