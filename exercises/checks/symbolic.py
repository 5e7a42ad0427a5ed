"""Checks of a symbolic question."""

from collections.abc import Iterator

from exercises.checks import Flaw, check_name
from exercises.schema import SymbolicFile
from tutor.formulas import FormulaError, check_dimensions, equivalent, parse_formula
from tutor.units import UnitError, parse_unit


def check_symbolic(file: SymbolicFile) -> Iterator[Flaw]:
    flaws = list(_check_symbols(file))
    yield from flaws
    if flaws:
        return
    answer = None
    try:
        answer = parse_formula(file.answer.formula, list(file.symbols), label=file.answer.name)
        check_dimensions(answer, file.symbols, file.answer.unit)
        if not equivalent(answer, answer):
            yield Flaw(
                "answer.formula", "This has no value for positive symbols, so no answer could match it."
            )
    except FormulaError as error:
        yield Flaw("answer.formula", str(error))
    for number, mistake in enumerate(file.mistakes, start=1):
        field = f"mistake.{number}.formula"
        try:
            foreseen = parse_formula(mistake.formula, list(file.symbols), label=file.answer.name)
            if answer is not None and equivalent(foreseen, answer):
                yield Flaw(field, "This equals the right answer, so it is no mistake.")
        except FormulaError as error:
            yield Flaw(field, str(error))


def _check_symbols(file: SymbolicFile) -> Iterator[Flaw]:
    yield from check_name("answer.name", file.answer.name)
    if file.answer.name in file.symbols:
        yield Flaw(f"symbols.{file.answer.name}", "This is what is asked for, so the answer can't use it.")
    for name in file.symbols:
        yield from check_name(f"symbols.{name}", name)
    units = {f"symbols.{name}": unit for name, unit in file.symbols.items()} | {
        "answer.unit": file.answer.unit
    }
    for field, unit in units.items():
        try:
            parse_unit(unit)
        except UnitError as error:
            yield Flaw(field, str(error))
