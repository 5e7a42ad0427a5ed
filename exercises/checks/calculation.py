"""Checks the names and quantities of a calculation exercise, each by itself."""

from collections.abc import Collection, Iterator, Mapping

from convection.correlations import CORRELATIONS, correlations_for
from convection.errors import ProblemError
from convection.fluids import FLUIDS
from convection.mistakes import MISTAKES
from convection.quantities import PROPERTIES, QUANTITIES
from convection.situations import SITUATIONS
from exercises.blueprint import own_json
from exercises.checks import Flaw, flaw_of
from exercises.checks.solvable import check_solvable
from exercises.faults import suggest
from exercises.figure_givens import IN_FIGURE, SAID_IN_WORDS
from exercises.givens import BadGiven, Drawn, Numbers, Pool, own_quantity, read_amount, read_pool
from exercises.presentation.markdown import placeholders
from exercises.schema import CalculationFile
from exercises.tables import freeze_table, thaw_table
from tutor.own import read_all_own

# A fault in one of these leaves nothing to solve.
_PHYSICS = ("situation", "fluid", "table", "given", "properties", "correlations", "own_")


def check_calculation(file: CalculationFile, tables: Mapping[str, str], faulty: set[str]) -> Iterator[Flaw]:
    """`faulty` names the entries that were dropped from the file for their shape."""
    flaws = [*_check_fluid(file, tables), *_check_properties(file), *_check_givens(file)]
    if file.situation in SITUATIONS:
        flaws += [*_check_correlations(file, _dropped(faulty, "own_correlation")), *_check_own(file, faulty)]
    else:
        flaws.append(_unknown("situation", file.situation, "situation", SITUATIONS))
    flaws += [*_check_names(file, faulty), *_check_statement(file, faulty)]
    yield from flaws
    faulty = faulty | {flaw.field for flaw in flaws}
    if not any(field.startswith(_PHYSICS) for field in faulty):
        yield from check_solvable(file, thaw_table(freeze_table(file, tables)), faulty)


def _unknown(field: str, name: str, kind: str, known: Collection[str]) -> Flaw:
    return Flaw(field, f"“{name}” is not a known {kind}. {suggest(name, known)}", mentioning=name)


def _dropped(faulty: set[str], *sections: str) -> list[str]:
    return [name for section, _, name in (field.partition(".") for field in faulty) if section in sections]


def _check_fluid(file: CalculationFile, tables: Mapping[str, str]) -> Iterator[Flaw]:
    if file.fluid and file.fluid not in FLUIDS:
        if file.fluid in tables:
            yield Flaw("fluid", f'This is a table of the course. Write `table = "{file.fluid}"` instead.')
        else:
            yield _unknown("fluid", file.fluid, "fluid", FLUIDS)
    if file.table and file.table not in tables:
        advice = suggest(file.table, tables) if tables else "Add the table first."
        yield Flaw("table", f"There is no property table “{file.table}”. {advice}")
    elif file.table:
        try:
            thaw_table(freeze_table(file, tables))
        except ProblemError as error:
            yield flaw_of(error)
    if not (file.fluid or file.table or file.properties):
        yield Flaw("fluid", f"Name a fluid ({', '.join(FLUIDS)}) or a `table`, or print [properties].")


def _check_properties(file: CalculationFile) -> Iterator[Flaw]:
    for name, value in file.properties.items():
        if name not in PROPERTIES:
            yield _unknown(f"properties.{name}", name, "property", PROPERTIES)
            continue
        try:
            read_amount(value, QUANTITIES[name])
        except BadGiven as error:
            yield Flaw(f"properties.{name}", str(error))


def _check_givens(file: CalculationFile) -> Iterator[Flaw]:
    situations = [SITUATIONS[file.situation]] if file.situation in SITUATIONS else SITUATIONS.values()
    known = list(dict.fromkeys(name for situation in situations for name in situation.givens))
    for name, spec in file.given.items():
        field = f"given.{name}"
        if name in known:
            try:
                _check_sign(name, read_pool(spec, QUANTITIES[name]))
            except BadGiven as error:
                yield Flaw(f"{field}.{error.part}".removesuffix(".value").rstrip("."), str(error))
        elif name in PROPERTIES:
            yield Flaw(field, "This is a property of the fluid. Put it under [properties].")
        elif name in CalculationFile.model_fields:
            yield Flaw(field, f"“{name}” belongs at the top of the file, before the first [table].")
        else:
            yield Flaw(field, f"“{name}” is not a given of {file.situation}. {suggest(name, known)}")


def _check_sign(name: str, pool: Pool) -> None:
    if isinstance(pool, Numbers) and name not in ("Q", "q") and pool.lowest() <= 0:
        raise BadGiven("", f"{name} must be more than zero in every draw.")


def _check_correlations(file: CalculationFile, dropped: list[str]) -> Iterator[Flaw]:
    situation = SITUATIONS[file.situation]
    built_in = {correlation.name: correlation.group for correlation in correlations_for(situation.name)}
    groups = built_in | {name: own.range.of for name, own in file.own_correlation.items()}
    strangers = [name for name in file.correlations if name not in groups and name not in dropped]
    for name in strangers:
        if name in CORRELATIONS:
            message = f"{name} is not for {situation.name}, which takes {', '.join(groups) or 'none'}."
            yield Flaw("correlations", message, mentioning=name)
        else:
            yield _unknown("correlations", name, "correlation", groups)
    for group, needed in (("Re", situation.forced), ("Ra", situation.free)):
        if needed and not strangers and not dropped and group not in map(groups.get, file.correlations):
            names = ", ".join(name for name in groups if groups[name] == group)
            message = f"List the correlations that you accept, since they differ by 20% and more: {names}."
            yield Flaw("correlations", message)


def _check_own(file: CalculationFile, faulty: set[str]) -> Iterator[Flaw]:
    firsts: dict[str, Drawn] = {}
    for name, spec in file.own_given.items():
        try:
            firsts[name] = read_pool(spec, own_quantity(name, spec)).drawn(0)
        except BadGiven as error:
            yield Flaw(f"own_given.{name}.{error.part}".rstrip("."), str(error))
    if len(firsts) == len(file.own_given) and not _dropped(faulty, "own_given", "own_step"):
        yield from map(flaw_of, read_all_own(own_json(file, firsts), file.situation)[2])


def _check_names(file: CalculationFile, faulty: set[str]) -> Iterator[Flaw]:
    steps = [*QUANTITIES, *file.own_step, *_dropped(faulty, "own_step")]
    mistakes = [*MISTAKES, *file.own_mistake, *_dropped(faulty, "own_mistake")]
    lists = {"ask": file.ask if isinstance(file.ask, list) else [], "also_ask": file.also_ask}
    for field, names in lists.items():
        yield from (_unknown(field, name, "step", steps) for name in names if name not in steps)
    yield from (
        _unknown("targets", name, "mistake", mistakes) for name in file.targets if name not in mistakes
    )
    tables: dict[str, tuple[Collection[str], list[str]]] = {
        "tolerance": (file.tolerance, [*steps, "default"]),
        "weights": (file.weights, steps),
        "constraints": (file.constraints, [*steps, *file.own_given, *_dropped(faulty, "own_given")]),
    }
    for field, (entries, known) in tables.items():
        yield from (_unknown(f"{field}.{name}", name, "step", known) for name in entries if name not in known)


def _check_statement(file: CalculationFile, faulty: set[str]) -> Iterator[Flaw]:
    known = [*file.given, *file.own_given, *file.properties, *["fluid"] * bool(file.fluid or file.table)]
    known += _dropped(faulty, "given", "own_given", "properties")
    for field, text in (("statement", file.statement), ("solution", file.solution)):
        for name in placeholders(text):
            if name not in known:
                message = f"{{{{{name}}}}} is not a given of this exercise. {suggest(name, known)}"
                yield Flaw(field, message, mentioning=f"{name}}}}}")
    shown = IN_FIGURE.union(placeholders(file.statement))
    for name, spec in {**file.given, **file.own_given}.items():
        is_given = name in file.own_given or (name in QUANTITIES and name not in PROPERTIES)
        if is_given and name not in shown and not (name in SAID_IN_WORDS and spec.value is not None):
            message = f"The given {name} is in neither the statement nor the figure. Add {{{{{name}}}}}."
            yield Flaw("statement", message)
