"""The form of a calculation exercise, in the order in which an author thinks of one."""

from convection.fluids import FLUIDS
from convection.quantities import QUANTITIES
from convection.situations import SITUATIONS
from exercises.editor.controls import (
    NAMES,
    NUMBER,
    Choice,
    Codec,
    Input,
    Row,
    Section,
    Typed,
    part,
    plain_row,
    single,
)
from exercises.editor.document import Data, list_at, put, table_at
from exercises.editor.sections import marking, own
from exercises.editor.sections.givens import given_row
from exercises.editor.sections.questions import MARKDOWN_HINT, remarks, wording
from exercises.editor.starters import SURFACES, example, plain_statement, starter
from exercises.editor.vocabulary import Vocabulary
from tutor.formulas import symbol_mathml

REARRANGING = ("situation", "surface")

_PRINTABLE = ("nu", "k", "Pr", "beta", "rho", "cp", "mu", "mu_s", "Pr_s", "alpha")
_OWN_TABLE = "table:"
_UNITS = Codec(lambda units: "" if units in (None, "SI") else str(units), lambda text: text or None)
_KNOWN = [
    Choice("T_s", "Its temperature: find the heat"),
    Choice("Q", "Its heat rate: find its temperature"),
    Choice("q", "Its heat flux: find its temperature"),
    Choice("T_i", "It cools or warms: find the time"),
]


def sections(data: Data, words: Vocabulary) -> list[Section]:
    situation = SITUATIONS.get(str(data.get("situation")))
    given = table_at(data, "given")
    of_surface = {*SURFACES, "T_end"}  # these are switched together, by what is known of the surface
    has_surface = situation is not None and "T_s" in situation.givens
    spare = [
        n
        for n in (situation.givens if situation else ())
        if n not in given and not (has_surface and n in of_surface)
    ]
    surface = next((name for name in SURFACES if name in given), "")
    names = ", ".join(f"{{{{{name}}}}}" for name in [*given, *table_at(data, "own_given"), "fluid"])
    units = [Choice("", "SI units"), Choice("US", "US units")]
    correlations = [Choice(name, *about) for name, about in words.correlations.items()]
    accepted = single(
        data,
        "correlations",
        "Accepted correlations",
        NAMES,
        widget="checks",
        choices=correlations,
        size="full",
    )
    setting = [
        _situation_row(data),
        *([_surface_row(surface)] if has_surface else []),
        _fluid_row(data, words),
        single(data, "units", "Students answer in", _UNITS, widget="select", choices=units),
    ]
    all_sections = [
        Section(
            "wording", "The problem", wording(data, f"{names} become each student's values. {MARKDOWN_HINT}")
        ),
        Section("setting", "Situation", setting),
        Section(
            "given", "Givens", [given_row(data, name) for name in given], "Type each with its unit, SI or US."
        ),
        Section("spare", "More givens", [given_row(data, name) for name in spare], folded=True),
        Section(
            "accepted",
            "Correlations",
            [accepted] if correlations or "correlations" in data else [],
            "These go on the student's correlation sheet. The first that fits gives the key.",
        ),
        marking.steps(data, words),
        marking.targets(data, words),
        marking.weights(data, words),
        marking.constraints(data, words),
        _properties(data),
        *own.sections(data, words),
        remarks(data),
    ]
    return [section for section in all_sections if section.rows or section.adds]


def follow_givens(before: Data, after: Data) -> None:
    """Until the author rewrites the statement that the exercise started with, it keeps up with the givens."""
    if "situation" in after and before.get("statement") == after.get("statement") == plain_statement(before):
        after["statement"] = plain_statement(after)


def _situation_row(data: Data) -> Row:
    def write(data: Data, typed: Typed) -> None:
        old, new = str(data.get("situation")), typed[""]
        if new not in SITUATIONS:
            return
        fresh, accepts = starter(new), SITUATIONS[new].givens
        if old in SITUATIONS and data.get("title") == starter(old)["title"]:
            data["title"] = fresh["title"]
        kept = {name: value for name, value in table_at(data, "given").items() if name in accepts}
        if "horizontal" in new and "L" in fresh["given"]:
            kept.pop("D", None)
        if kept.keys() & {"Q", "q", "T_i"}:
            del fresh["given"]["T_s"]
        data |= {"situation": new, "given": fresh["given"] | kept}
        own_ones = [
            name for name in list_at(data, "correlations") if name in list(table_at(data, "own_correlation"))
        ]
        put(data, ["correlations"], [*own_ones, *fresh.get("correlations", [])] or None)

    choices = [Choice(name, situation.title) for name, situation in SITUATIONS.items()]
    box = Input(
        "", "Shape and flow", str(data.get("situation", "")), "select", choices, reshapes=True, size="full"
    )
    return Row("situation", [box], write)


def _surface_row(known: str) -> Row:
    def write(data: Data, typed: Typed) -> None:
        situation = str(data.get("situation"))
        wanted = [n for n in SURFACES.get(typed[""], ()) if n != "thickness" or "plate" in situation]
        others = {name for names in SURFACES.values() for name in names} - set(wanted)
        kept = {name: value for name, value in table_at(data, "given").items() if name not in others}
        data["given"] = kept | {name: example(name, situation) for name in wanted if name not in kept}

    return Row(
        "surface",
        [Input("", "Known of the surface", known, "select", _KNOWN, reshapes=True, size="full")],
        write,
    )


def _fluid_row(data: Data, words: Vocabulary) -> Row:
    def write(data: Data, typed: Typed) -> None:
        is_own = typed[""].startswith(_OWN_TABLE)
        put(data, ["table"], typed[""].removeprefix(_OWN_TABLE) if is_own else None)
        put(data, ["fluid"], None if is_own else typed[""] or None)

    choices = [Choice(name, title) for name, title in FLUIDS.items()]
    choices += [Choice(_OWN_TABLE + name, f"This course's table: {name}") for name in words.tables]
    choices.append(Choice("", "None: printed properties only"))
    current = f"{_OWN_TABLE}{data['table']}" if "table" in data else str(data.get("fluid", ""))
    return Row(
        "fluid", [Input("", "Fluid", current, "select", choices, size="full")], write, covers=("table",)
    )


def _properties(data: Data) -> Section:
    rows = []
    for name in dict.fromkeys([*_PRINTABLE, *table_at(data, "properties")]):
        known = QUANTITIES.get(name)
        value = part("", "Value", NUMBER, placeholder=known.unit if known else "")
        title, symbol = (known.label, symbol_mathml(name)) if known else (name, "")
        rows.append(plain_row(data, ["properties", name], [value], title=title, symbol=symbol))
    intro = "Any that you fill in are printed with the problem, and take the table's place."
    return Section("properties", "Printed properties", rows, intro, folded="properties" not in data)
