"""Finding a sheet's header and what each column holds."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from courses.rosters import cells, lms
from courses.rosters.guessing import NAME_COLUMNS, Values, guess, holds_emails, holds_usernames, mostly
from courses.rosters.vocabulary import VAGUE, Column, meaning, squeeze

Sheet = list[list[str]]

# How far down the header may be, how far right a student's details, and how many rows decide a guess.
SEARCHED_ROWS = 30
SEARCHED_COLUMNS = 40
SAMPLED_ROWS = 200
IDENTIFIERS = {Column.EMAIL, Column.USERNAME, Column.STUDENT_ID}


@dataclass(frozen=True)
class Layout:
    # The index of the first row of students. The header, if there is one, is `headings`.
    start: int
    headings: tuple[str, ...]
    columns: tuple[Column, ...]
    system: str = ""
    sure: bool = True

    @property
    def names_people(self) -> bool:
        return bool(set(self.columns) & (IDENTIFIERS | NAME_COLUMNS))


def find_header(sheet: Sheet) -> tuple[int, int] | None:
    """(how many kinds of column it names, its index) for the row that is most like a header."""
    best = None
    for index, row in islice(((index, row) for index, row in enumerate(sheet) if row), SEARCHED_ROWS):
        row = row[:SEARCHED_COLUMNS]
        if any(cells.email_in(cell) or cells.is_long_id(cell) for cell in row):
            continue
        kinds = {found[0] for cell in row if (found := meaning(cell))} - {Column.IGNORED}
        if not kinds & (IDENTIFIERS | NAME_COLUMNS) or (best and len(kinds) <= best[0]):
            continue
        if len(kinds) > 1 or _is_lone_heading(sheet, index):
            best = len(kinds), index
    return best


def find_layout(sheet: Sheet) -> Layout:
    if header := find_header(sheet):
        return _from_headings(sheet, header[1])
    start = _first_full_row(sheet)
    if _is_unknown_header(sheet, start):
        return _from_headings(sheet, start)
    table = _columns_of(sheet[start:])
    found = guess(table, {})
    return Layout(start, (), _in_order(found, len(table)), sure=list(found.values()) == [Column.EMAIL])


def _is_lone_heading(sheet: Sheet, index: int) -> bool:
    """One known word makes a header only at the top of the table: it may be a title or somebody's name."""
    if index == _first_full_row(sheet):
        return True
    after_a_student = any(cells.email_in(cell) for row in sheet[:index] for cell in row)
    return len(sheet[index]) == 1 == _usual_width(sheet) and not after_a_student


def _usual_width(sheet: Sheet) -> int:
    widths = sorted(sum(map(bool, row)) for row in sheet[:SAMPLED_ROWS] if row)
    return widths[len(widths) * 3 // 4] if widths else 0


def _first_full_row(sheet: Sheet) -> int:
    """The first row that is no title."""
    width = _usual_width(sheet)
    for index, row in enumerate(sheet[:SEARCHED_ROWS]):
        numbered = len(row) > 1 and any(map(cells.is_long_id, row))
        if row and (sum(map(bool, row)) >= width or numbered or any(map(cells.is_email, row))):
            return index
    return 0


def _is_unknown_header(sheet: Sheet, index: int) -> bool:
    """Words alone, above addresses or ID numbers."""
    row = sheet[index] if sheet else []
    if not row or any("@" in cell or cells.is_long_id(cell) for cell in row):
        return False
    below = _columns_of(sheet[index + 1 :])
    return any(
        cell and (holds_emails(values) or mostly(values, cells.is_long_id))
        for cell, values in zip(row, below, strict=False)
    )


def _from_headings(sheet: Sheet, index: int) -> Layout:
    headings, rows = sheet[index], [row for row in sheet[index + 1 :] if row != sheet[index]]
    system = lms.recognise(headings, rows)
    table = _columns_of(rows, len(headings))
    found = _named_columns(headings, table, system)
    _settle_names(found, table)
    if Column.EMAIL not in found.values() and system not in ("canvas", "blackboard"):
        addresses = [at for at, values in enumerate(table) if at not in found and holds_emails(values)]
        found |= dict.fromkeys(addresses[:1], Column.EMAIL)
    named = set(found.values())
    whole_name = Column.NAME in named or {Column.FIRST_NAME, Column.LAST_NAME} <= named
    if not (whole_name and named & IDENTIFIERS):
        guessed = guess(table, found)
    else:
        # Under an unknown heading, only an ID number is plain enough to guess.
        ids = {at: each for at, each in guess(table, found).items() if each == Column.STUDENT_ID}
        guessed = found if system else found | ids
    columns = _in_order(guessed, len(table))
    sure = guessed == found and bool(named & IDENTIFIERS)
    return Layout(index + 1, tuple(headings), columns, system, sure)


def _named_columns(headings: Sequence[str], table: Sequence[Values], system: str) -> dict[int, Column]:
    found: dict[int, Column] = {}
    ranked = []
    # Canvas may translate these two, but keeps their order and the letters SIS.
    sis = [index for index, heading in enumerate(headings) if system == "canvas" and "SIS" in heading]
    by_position = dict(zip(reversed(sis[:2]), (Column.USERNAME, Column.STUDENT_ID), strict=False))
    for index, (heading, values) in enumerate(zip(headings, table, strict=False)):
        if system == "canvas" and squeeze(heading) == "id":
            found[index] = Column.IGNORED
        elif named := meaning(heading):
            column, rank = named
            vague = squeeze(heading) in VAGUE or not squeeze(heading)
            settled = _by_content(column, values) if vague else column
            ranked.append((not any(values), settled != column, rank, index, settled))
        elif index in by_position:
            found[index] = by_position[index]
    for *_, index, column in sorted(ranked):
        found[index] = Column.IGNORED if column in found.values() else column
    return found


def _by_content(column: Column, values: Values) -> Column:
    filled = [value.rstrip(".") for value in values if value]
    if not filled:
        return column
    if holds_emails(values) and column != Column.NAME:
        return Column.EMAIL
    counting = sum(value == str(number) for number, value in enumerate(filled, 1))
    if counting >= 0.7 * len(filled):
        return Column.IGNORED
    if mostly(values, cells.is_long_id) or (column == Column.STUDENT_ID and mostly(values, cells.is_id)):
        return Column.STUDENT_ID
    if holds_usernames(values):
        return Column.USERNAME
    return Column.NAME if mostly(values, lambda cell: " " in cell and cells.is_name(cell)) else column


def _settle_names(found: dict[int, Column], table: Sequence[Values]) -> None:
    """Beside a first name, "Name" is the surname; beside a surname, it is the first name."""
    at = {column: index for index, column in found.items() if column in NAME_COLUMNS}
    if Column.NAME not in at or len(at) == 1:
        return
    if len(at) == 3:
        found[at[Column.NAME]] = Column.IGNORED
        return
    half = Column.FIRST_NAME if Column.FIRST_NAME in at else Column.LAST_NAME
    pairs = [(part, name) for part, name in zip(table[at[half]], table[at[Column.NAME]], strict=True) if name]
    if sum(part in name for part, name in pairs) > len(pairs) / 2:
        found[at[half]] = Column.IGNORED
    else:
        found[at[Column.NAME]] = Column.LAST_NAME if half == Column.FIRST_NAME else Column.FIRST_NAME


def _columns_of(rows: Sheet, at_least: int = 0) -> list[list[str]]:
    sample = list(islice(filter(None, rows), SAMPLED_ROWS))
    width = max(at_least, min(max(map(len, sample), default=0), SEARCHED_COLUMNS))
    return [[cells.clean(row[index]) if index < len(row) else "" for row in sample] for index in range(width)]


def _in_order(found: dict[int, Column], width: int) -> tuple[Column, ...]:
    return tuple(found.get(index, Column.IGNORED) for index in range(width))
