"""From a file or pasted text to rows and columns, even where it was typed as a plain list."""

import re
from contextlib import suppress

from courses.rosters import cells
from courses.rosters.layout import Layout, Sheet, find_header, find_layout
from courses.rosters.vocabulary import Column
from tutor.files import MAX_ROWS, BadFile, decode, read_sheet

_BULLET = re.compile(r"^\s*(?:[-*•·–]|\d{1,4}[.)])\s+|^\s*(?:to|cc|bcc):", re.I)
_PUNCTUATION = ' \t,;:|<>"“”-–—'


def load(data: bytes | str) -> tuple[Sheet, Layout]:
    """Rows keep their numbers, except in a list that has several people to a line."""
    sheet = read_sheet(data)
    strength, header = find_header(sheet) or (0, 0)
    if strength > 1:
        return sheet, find_layout(sheet)
    if isinstance(data, bytes) and data.startswith(b"PK"):
        text = "\n".join("\t".join(row) for row in sheet)
    else:
        text = data if isinstance(data, str) else decode(data)
        if headed := _split_otherwise(text):
            return headed, find_layout(headed)
    if _is_list(sheet) and (not strength or len(sheet[header]) == 1):
        rows = _from_list(text)
        start = next((index for index, row in enumerate(rows) if len(row) > 1), 0)
        return rows, Layout(start, (), (Column.NAME, Column.EMAIL, Column.STUDENT_ID))
    if _is_sorted_names(sheet, text):
        sheet = [[", ".join(row)] if row else row for row in sheet]
    elif not strength and max(map(len, sheet), default=0) == 1:
        sheet = [_split_line(row[0]) if row else row for row in sheet]
    return sheet, find_layout(sheet)


def _split_otherwise(text: str) -> Sheet | None:
    """The sheet under another separator, if that reveals a header: Moodle's colon, or aligned columns."""
    aligned = re.sub(r" {2,}", "\t", text)
    for separator, source in [*((each, text) for each in ";,\t:|"), ("\t", aligned)]:
        with suppress(BadFile):
            sheet = read_sheet(f"sep={separator}\n{source}")
            if (header := find_header(sheet)) and header[0] > 1:
                return sheet
    return None


def _is_sorted_names(sheet: Sheet, text: str) -> bool:
    """Lines such as "Abara, Nkem", whose comma is no separator."""
    pairs = [row for row in sheet if len(row) > 1]
    names = all(len(row) == 2 and cells.is_name(", ".join(row)) and not row[1].islower() for row in pairs)
    return names and text.count(", ") >= len(pairs) > 0


def _is_list(sheet: Sheet) -> bool:
    """Addresses amid other text, or many to a row, rather than in a column of their own."""
    addressed = [row for row in sheet if any("@" in cell for cell in row)]
    places = set()
    for row in addressed:
        found = [index for index, cell in enumerate(row) if cells.email_in(cell)]
        if any(not cells.is_email(row[index]) for index in found):
            return True
        if len(found) > 2 or (len(found) == 2 and sum(map(bool, row)) == 2):
            return True
        places.update(found[:1])
    return len(places) > 1


def _from_list(text: str) -> Sheet:
    rows = [row for line in text.splitlines() for row in _people_in(_BULLET.sub("", line))]
    if len(rows) > MAX_ROWS:
        raise BadFile(f"This list is past the limit of {MAX_ROWS} people.")
    return rows


def _people_in(line: str) -> Sheet:
    line = line.replace("mailto:", "")
    found = list({match[0].lower(): match for match in cells.EMAIL.finditer(line)}.values())
    if not found and (broken := re.search(r"\S*@\S*", line[: cells.MAX_CELL])):
        return [_person(line.replace(broken[0], " "), broken[0].strip(_PUNCTUATION))]
    if not found:
        return [[line.strip()] if line.strip(_PUNCTUATION) else []]
    if len(found) == 1:
        return [_person(cells.EMAIL.sub(" ", line), found[0][0])]
    starts = [0, *(match.end() for match in found)]
    return [
        _person(cells.EMAIL.sub(" ", line[start : match.start()]), match[0])
        for start, match in zip(starts, found, strict=False)
    ]


def _person(rest: str, email: str) -> list[str]:
    words = re.sub(r"[<>()\[\]\"“”;|]", " ", rest[: cells.MAX_CELL]).replace(",", ", ").split()
    number = next((word for word in words if cells.is_long_id(word.strip(_PUNCTUATION))), "")
    name = " ".join(word for word in words if word != number).strip(_PUNCTUATION)
    name = re.sub(r"^(and|&) |^(and|&)$", "", name).strip("' ")
    return [name, email, number.strip(_PUNCTUATION)]


def _split_line(line: str) -> list[str]:
    """A line with no address: a name, perhaps with an ID number before or after it."""
    line = _BULLET.sub("", line)
    name, _, number = _person(line, "")
    return [name, number] if number and name else [line]
