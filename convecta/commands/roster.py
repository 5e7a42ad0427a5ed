"""Print the students that a roster file holds, as CSV. It changes nothing."""

import argparse
import sys

from convecta.commands import CommandFailed
from convecta.commands.records import read_input
from courses.rosters.sheets import load
from courses.rosters.students import NOBODY, read_students
from courses.rosters.vocabulary import LABELS, Column
from courses.spreadsheets import write_csv
from tutor.files import MAX_BYTES, BadFile, doubt_about_letters

HEADINGS = ("username", "email", "name", "student_id", "section")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", help="an LMS export, a CSV or xlsx file, or a typed list; - for standard input"
    )


def run(options: argparse.Namespace) -> int:
    try:
        sheet, layout = load(data := read_input(options.file, MAX_BYTES))
    except BadFile as error:
        raise CommandFailed(f"{options.file}: {error}") from None
    roster = read_students(sheet, layout)
    if not roster.students:
        raise CommandFailed(" ".join([f"{options.file}: {NOBODY}", *roster.notes[:3]]))
    if not layout.sure:
        used = [(number, each) for number, each in enumerate(layout.columns, 1) if each != Column.IGNORED]
        guesses = ", ".join(f"{number} as {LABELS[column]}" for number, column in used)
        print(f"No header says for sure what the columns are. Read column {guesses}.", file=sys.stderr)
    for note in filter(None, [doubt_about_letters(data), *roster.notes]):
        print(note, file=sys.stderr)
    rows = [[getattr(student, heading) for heading in HEADINGS] for student in roster.students]
    sys.stdout.write(write_csv([HEADINGS, *rows], line_end="\n"))
    return 0
