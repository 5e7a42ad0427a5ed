"""What `solve` and `grade` share: a file of problems in, and one report out for each."""

import argparse
import sys
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

from convecta.commands import CommandFailed
from convecta.commands.records import Malformed, json_line, parse_records, read_input
from convection.fluids import Table
from tutor.files import MAX_BYTES, BadFile, decode, read_property_table

Report = dict[str, Any]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="JSON Lines, a JSON object or array, or - for standard input"
    )
    parser.add_argument("--json", action="store_true", help="print JSON Lines even on a terminal")


def report_on_each(
    options: argparse.Namespace, handle: Callable[[Any, Callable[[str], Table]], Report]
) -> int:
    try:
        text = decode(read_input(options.file))
    except BadFile as error:
        raise CommandFailed(f"{options.file}: {error}") from None
    if not text.strip():
        raise CommandFailed(f"{'the input' if options.file == '-' else options.file} holds no problems")
    open_table = cache(partial(_open_table, Path(options.file).parent))
    show = _printer(as_json=options.json or not sys.stdout.isatty())
    status = 0
    for number, record in enumerate(parse_records(text), 1):
        report = {"error": record.message} if isinstance(record, Malformed) else handle(record, open_table)
        show(report, number)
        status |= "error" in report
    return status


def _printer(*, as_json: bool) -> Callable[[Report, int], None]:
    if as_json:
        return lambda report, _: print(json_line(report))
    from convecta.commands.terminal import print_report  # scripts needn't wait for rich to load

    return print_report


def _open_table(folder: Path, name: str) -> Table:
    """A relative path is looked for beside the problem file, then in the current folder."""
    path = folder / name if (folder / name).exists() else Path(name)
    if path.exists() and not path.is_file():
        raise BadFile(f"{name} is not a file")
    try:
        table = read_property_table(
            read_input(str(path.absolute() if name == "-" else path), MAX_BYTES), path.stem
        )
    except CommandFailed as failure:
        raise BadFile(str(failure)) from None
    except BadFile as error:
        raise BadFile(f"{name}: {error}") from None
    return Table.from_csv(table.name, table.as_csv())
