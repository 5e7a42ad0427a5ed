"""The form of a concept question and of a symbolic one, and the rows that every kind has."""

from exercises.editor.controls import (
    ALWAYS,
    FLAG,
    Choice,
    Codec,
    Row,
    Section,
    part,
    plain_row,
    renamable,
    show,
    single,
)
from exercises.editor.document import Data, list_at, table_at

MARKDOWN_HINT = "Markdown, with mathematics between dollars: $Nu = h L / k$."

_SEVERAL = Codec(show, {"true": True, "false": False}.get)


def wording(data: Data, hint: str = MARKDOWN_HINT) -> list[Row]:
    return [
        single(data, "title", "Title", ALWAYS, size="full"),
        single(data, "statement", "Statement", ALWAYS, widget="area", size="full", hint=hint),
    ]


def remarks(data: Data) -> Section:
    hint = "Students see these with the solution, once it is released."
    rows = [
        single(data, "solution", "Remarks on the solution", widget="area", size="full", hint=hint),
        single(data, "topic", "Topic", hint="A label to find it by."),
    ]
    return Section("remarks", "Remarks and topic", rows, folded=True)


def concept(data: Data) -> list[Section]:
    parts = [
        part("text", "Text", ALWAYS, size="full"),
        part("reason", "Why it is right or wrong", ALWAYS, size="full"),
        part("right", "This option is right", FLAG, widget="check"),
    ]
    options = [
        plain_row(data, ["option", index], parts, title=f"Option {index + 1}", removable=True)
        for index in range(len(list_at(data, "option")))
    ]
    ways = [
        Choice("", "Several, if several are right"),
        Choice("true", "Any number"),
        Choice("false", "Only one"),
    ]
    several = single(data, "several", "Students may tick", _SEVERAL, widget="select", choices=ways)
    return [
        Section("wording", "The question", [*wording(data), several]),
        Section(
            "option", "Options", options, "Each student gets them in a different order.", adds="an option"
        ),
        remarks(data),
    ]


def symbolic(data: Data) -> list[Section]:
    answer = [
        part("name", "Symbol", ALWAYS, size="narrow"),
        part("formula", "Formula", ALWAYS, size="wide"),
        part("unit", "Unit", ALWAYS, placeholder="none"),
    ]
    symbols = [
        renamable(
            plain_row(data, ["symbols", name], [part("", "Unit", ALWAYS, placeholder="none")]), index, name
        )
        for index, name in enumerate(table_at(data, "symbols"))
    ]
    foreseen = [
        part("formula", "Wrong formula", ALWAYS, size="full"),
        part("message", "Feedback", ALWAYS, size="full"),
    ]
    mistakes = [
        plain_row(data, ["mistake", index], foreseen, title=f"Mistake {index + 1}", removable=True)
        for index in range(len(list_at(data, "mistake")))
    ]
    return [
        Section("wording", "The question", wording(data)),
        Section(
            "key", "The answer", [plain_row(data, ["answer"], answer)], "Any equivalent form is accepted."
        ),
        Section("symbols", "Symbols that students may use", symbols, adds="a symbol"),
        Section("mistake", "Mistakes that you foresee", mistakes, folded=not mistakes, adds="a mistake"),
        remarks(data),
    ]
