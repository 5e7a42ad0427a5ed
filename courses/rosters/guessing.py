"""Telling columns apart by what is in them, where the headings are missing or unknown."""

from collections.abc import Callable, Sequence

from courses.rosters import cells
from courses.rosters.vocabulary import Column, squeeze

Values = Sequence[str]
NAME_COLUMNS = {Column.NAME, Column.FIRST_NAME, Column.LAST_NAME}


def mostly(values: Values, test: Callable[[str], bool], share: float = 0.7) -> bool:
    filled = [value for value in values if value]
    return bool(filled) and sum(map(test, filled)) >= share * len(filled)


def guess(table: Sequence[Values], known: dict[int, Column]) -> dict[int, Column]:
    """Meanings for the columns of `table` that `known` leaves open."""
    found = dict(known)

    def open_columns(test: Callable[[Values], bool]) -> list[int]:
        return [index for index, values in enumerate(table) if index not in found and test(values)]

    def assign(column: Column, test: Callable[[Values], bool]) -> None:
        if column not in found.values() and (candidates := open_columns(test)):
            found[candidates[0]] = column

    assign(Column.EMAIL, holds_emails)
    assign(Column.STUDENT_ID, lambda values: mostly(values, cells.is_long_id) and _distinct(values))
    assign(Column.STUDENT_ID, _holds_short_ids)
    names = open_columns(_holds_names)
    if not names and len(table) > 1:
        names = open_columns(lambda values: mostly(values, lambda cell: cells.is_name(cell) and " " in cell))
    if not names:
        # One column in lower case is usernames, and two side by side are names.
        words = open_columns(lambda values: mostly(values, cells.is_name) and _distinct(values))
        names = words if len(words) > 1 and words[1] == words[0] + 1 else []
    named = NAME_COLUMNS & set(found.values())
    if names and not named:
        logins = [
            table[index] for index, column in found.items() if column in (Column.EMAIL, Column.USERNAME)
        ]
        logins += [table[index] for index in open_columns(holds_usernames)]
        found |= _name_columns(table, names, logins[0] if logins else [])
    elif names and named in ({Column.FIRST_NAME}, {Column.LAST_NAME}):
        found[names[0]] = Column.LAST_NAME if Column.FIRST_NAME in named else Column.FIRST_NAME
    assign(Column.USERNAME, holds_usernames)
    if set(found.values()) - {Column.IGNORED}:
        assign(Column.SECTION, _holds_sections)
    return found


def holds_emails(values: Values) -> bool:
    return mostly(values, lambda cell: bool(cells.email_in(cell)), share=0.5)


def holds_usernames(values: Values) -> bool:
    def looks_like_one(cell: str) -> bool:
        cell = cell.removeprefix("#")
        plain = cells.is_username(cell) and len(cell) > 2 and "@" not in cell
        return plain and cell[0].isalpha() and (cell.islower() or any(map(str.isdigit, cell)))

    return mostly(values, looks_like_one) and _distinct(values)


def _holds_short_ids(values: Values) -> bool:
    return len(set(values)) == len(values) > 1 and all(len(each) == 4 and each.isdigit() for each in values)


def _holds_names(values: Values) -> bool:
    def looks_like_one(cell: str) -> bool:
        return cells.is_name(cell) and not cell.islower() and (len(cell) > 1 or not cell.isascii())

    filled = [value for value in values if value]
    return mostly(values, looks_like_one) and (len(set(filled)) > len(filled) / 2 or len(set(filled)) > 12)


def _holds_sections(values: Values) -> bool:
    filled = [value for value in values if value]
    if not mostly(values, lambda cell: len(cell) <= 40 and not set(cell) & set("@.:/")):
        return False
    repeats = len(set(filled)) <= max(2, len(filled) / 2)
    if mostly(values, str.isdigit):
        return repeats and len(set(filled)) < len(filled) and mostly(values, lambda cell: len(cell) <= 3)
    return repeats or mostly(
        values, lambda cell: len(cell) <= 2 or (cell[0].isalpha() and cell[-1].isdigit())
    )


def _distinct(values: Values) -> bool:
    filled = [value for value in values if value]
    return len(set(filled)) > 0.6 * len(filled)


def _name_columns(table: Sequence[Values], candidates: list[int], logins: Values) -> dict[int, Column]:
    left = candidates[0]
    if left + 1 not in candidates or mostly(table[left], lambda cell: "," in cell):
        return {left: Column.NAME}
    whole = mostly(table[left], lambda cell: " " in cell, share=0.9)
    lean = sum(map(_surname_lean, table[left], table[left + 1], logins))
    if whole and not lean:
        return {left: Column.NAME}
    if lean > 0:
        return {left: Column.LAST_NAME, left + 1: Column.FIRST_NAME}
    return {left: Column.FIRST_NAME, left + 1: Column.LAST_NAME}


def _surname_lean(left: str, right: str, login: str) -> int:
    """1 if the login (nabara, nkem.abara) shows the left cell to be the surname, -1 for the right one."""
    login = squeeze(login.partition("@")[0])

    def fits(first: str, last: str) -> bool:
        first, last = squeeze(first), squeeze(last)[:4]
        return bool(first and last) and login.startswith((first[0] + last, first + last))

    return fits(right, left) - fits(left, right)
