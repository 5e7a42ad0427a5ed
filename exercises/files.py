"""Reads an exercise file, and finds all of its faults at once."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

from exercises.bounds import OutOfBounds, load_toml
from exercises.checks import Flaw, check_markdown
from exercises.checks.concept import check_concept
from exercises.checks.shape import check_shape
from exercises.faults import Fault, InvalidExercise, suggest
from exercises.lines import Lines, with_plain_spaces
from exercises.schema import FORMAT, KINDS, ConceptFile, ExerciseFile, SymbolicFile

MAX_BYTES = 100_000
MAX_FAULTS = 50

_IDENTITY = re.compile(r"(?:\A|\n)# convecta-id: ([a-z0-9-]{1,100})(?: [^\n]{0,60})?(?:\n\Z|$)", re.MULTILINE)
_TOO_LARGE = Fault(f"An exercise file may have at most {MAX_BYTES // 1000} kB.")
_SYNTAX_HINTS = {
    "Unescaped '\\'": "Write LaTeX between three single quotes ('''), or double each backslash.",
    "Invalid hex value": "Write LaTeX between three single quotes (''').",
    "Cannot overwrite": "This name was already given above.",
    "Cannot declare": "This table was already begun above.",
    "Invalid statement": "A line is `name = value`, a [table] or a # comment.",
    "Invalid value": 'Text and quantities need straight quotes: "2 m".',
    "Expected newline": 'A quantity needs quotes ("2 m"), and a number a decimal point.',
    "Unclosed inline table": 'A quantity needs quotes ("2 m"), and the braces must close on the same line.',
}
# In double quotes TOML reads the start of \beta, \frac, \nu, \rho and \tau as a control character.
_SWALLOWED_BACKSLASH = re.compile(r"[\b\f\r]|\t(?:au|ext|frac|heta|imes)|\$[^$\s]*\n(?:u|abla|eq?)\b")


def with_identity(text: str, identity: str) -> str:
    """As it is exported. A comment at the end changes neither the file's meaning nor a fault's line."""
    return (
        f"{split_identity(text)[0]}\n# convecta-id: {identity} (delete this line to start a new exercise)\n"
    )


def split_identity(text: str) -> tuple[str, str]:
    """The text as it was before its export, and its exercise's identity if it has one."""
    found = _IDENTITY.findall(text)
    return _IDENTITY.sub("", text), found[-1] if found else ""


def decode_exercise(data: bytes) -> str:
    """The text of a file, in whatever encoding its editor saved it."""
    from tutor.files import BadFile, decode

    # UTF-32 spends four bytes on a letter.
    if len(data) > 4 * MAX_BYTES:
        raise InvalidExercise([_TOO_LARGE])
    try:
        return tidy(decode(data))
    except BadFile as error:
        raise InvalidExercise([Fault(str(error))]) from error


def tidy(text: str) -> str:
    """The text without what editors and browsers add: a byte-order mark, carriage returns, odd spaces."""
    if len(text) > 2 * MAX_BYTES:
        raise InvalidExercise([_TOO_LARGE])
    text = re.sub(r"\r+\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a"))
    text = text.encode(errors="replace").decode()
    if len(split_identity(text)[0].encode()) > MAX_BYTES:
        raise InvalidExercise([_TOO_LARGE])
    return with_plain_spaces(text)


def parse_exercise(text: str, tables: Mapping[str, str] | None = None) -> ExerciseFile:
    """The valid exercise in `text`. `tables` holds the course's own property tables, as CSV by name."""
    text = tidy(text)
    data = _read_toml(text)
    file, flaws = _check_header(data)
    if file is not None:
        faulty = {_entry(flaw.field) for flaw in flaws}
        flaws += [
            flaw for flaw in _check_meaning(file, tables or {}, faulty) if _entry(flaw.field) not in faulty
        ]
    if flaws or file is None:
        lines = Lines(text)
        faults = [
            Fault(flaw.message, flaw.field, lines.of(flaw.field, flaw.mentioning))
            for flaw in list(dict.fromkeys(flaws))[:MAX_FAULTS]
        ]
        raise InvalidExercise(sorted(faults, key=lambda fault: fault.line or 0))
    return file


@lru_cache(maxsize=512)
def parse_published(text: str) -> ExerciseFile:
    """A file that was valid when it was published. Checks added since then must not lock students out."""
    data = tomllib.loads(text)
    return KINDS[data.get("kind", "calculation")].model_validate(data)


def _read_toml(text: str) -> dict[str, Any]:
    try:
        data = load_toml(text)
    except OutOfBounds:
        raise
    except ValueError as error:
        cause, _, place = str(error).partition(" (at ")
        line = re.match(r"line (\d+)", place)
        hint = next((hint for start, hint in _SYNTAX_HINTS.items() if cause.startswith(start)), "")
        message = f"This is not valid TOML: {cause[:1].lower()}{cause[1:200]}. {hint}".strip()
        last_line = text.rstrip().count("\n") + 1
        raise InvalidExercise([Fault(message, line=int(line[1]) if line else last_line)]) from error
    if not data:
        raise InvalidExercise([Fault("The file is empty. An exercise begins with a title and a statement.")])
    return data


def _check_header(data: dict[str, Any]) -> tuple[ExerciseFile | None, list[Flaw]]:
    version, kind = data.get("format", FORMAT), data.get("kind", "calculation")
    if type(version) is not int or version < 1:
        return None, [Flaw("format", f"Write `format = {FORMAT}`, or leave the line out.")]
    if version > FORMAT:
        message = f"This file has format {version}, and this Convecta reads up to {FORMAT}. Upgrade Convecta."
        return None, [Flaw("format", message)]
    if not isinstance(kind, str) or kind not in KINDS:
        return None, [Flaw("kind", f"“{kind}” is not a kind of exercise. {suggest(str(kind), KINDS)}")]
    for key, meant in (("option", "concept"), ("answer", "symbolic")):
        if key in data and "kind" not in data and "situation" not in data:
            return None, [
                Flaw("kind", f'This looks like a {meant} question. Add `kind = "{meant}"` at the top.')
            ]
    return check_shape(KINDS[kind], data)


def _check_meaning(file: ExerciseFile, tables: Mapping[str, str], faulty: set[str]) -> Iterator[Flaw]:
    texts = {"statement": file.statement, "solution": file.solution}
    if isinstance(file, ConceptFile):
        for number, option in enumerate(file.options, start=1):
            texts |= {f"option.{number}.text": option.text, f"option.{number}.reason": option.reason}
    for field, text in texts.items():
        if _SWALLOWED_BACKSLASH.search(text):
            yield Flaw(
                field, "TOML swallowed a backslash here. Write LaTeX between three single quotes (''').", "\\"
            )
        else:
            yield from check_markdown(field, text)
    # The other kinds load SymPy, which a concept question or a listing of the library need not wait for.
    if isinstance(file, ConceptFile):
        yield from check_concept(file)
    elif isinstance(file, SymbolicFile):
        from exercises.checks.symbolic import check_symbolic

        yield from check_symbolic(file)
    else:
        from exercises.checks.calculation import check_calculation

        yield from check_calculation(file, tables, faulty)


def _entry(field: str) -> str:
    """The entry that a field belongs to: `given.L` for `given.L.from`."""
    return ".".join(field.split(".")[:2])
