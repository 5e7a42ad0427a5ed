"""Writing CSV and xlsx in which text stays text and numbers stay numbers. No Django."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal

Cell = str | int | float | Decimal | None
Rows = Iterable[Sequence[Cell]]

# Where a spreadsheet would see a formula begin: at the start of a cell, or after what it may take for a
# separator (in much of Europe it splits every line at semicolons, whatever the quotes).
_FORMULA_START = re.compile(r"(?:^|(?<=[;\t\r\n]))(?=[\s\"]*[=+\-@＝＋－＠])")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_WIDEST_COLUMN = 40


def as_text(text: str) -> str:
    """The text for a CSV cell, with an apostrophe before whatever would open as a formula."""
    return _FORMULA_START.sub("'", text)


def write_csv(rows: Rows, *, quote_all: bool = False, line_end: str = "\r\n") -> str:
    """Every str is written as text, so pass numbers as numbers. None is an empty cell."""
    lines = []
    for row in rows:
        # The writer quotes only the characters of its own line end, so it is given both.
        line = io.StringIO()
        csv.writer(line, quoting=csv.QUOTE_ALL if quote_all else csv.QUOTE_MINIMAL).writerow(
            map(_csv_cell, row)
        )
        lines.append(line.getvalue().removesuffix("\r\n") + line_end)
    return "".join(lines)


def write_xlsx(sheets: dict[str, Rows]) -> bytes:
    """A workbook with a sheet for each title. The first row of each is its heading."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book, bold = Workbook(write_only=True), Font(bold=True)
    for title, given in sheets.items():
        rows, sheet = list(given), book.create_sheet(title)
        sheet.freeze_panes = "B2"
        for number, column in enumerate(zip(*rows, strict=False), start=1):
            longest = max((len(cell) for cell in column if isinstance(cell, str)), default=0)
            sheet.column_dimensions[get_column_letter(number)].width = min(
                max(longest + 2, 9), _WIDEST_COLUMN
            )

        for number, row in enumerate(rows):
            cells: list[object] = list(row)
            for place, value in enumerate(row):
                if isinstance(value, str):
                    cells[place] = cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub("", value))
                    # The type keeps it text on opening, and the format when somebody edits the cell.
                    cell.data_type, cell.number_format = "s", "@"
                    if number == 0:
                        cell.font = bold
            sheet.append(cells)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def _csv_cell(value: Cell) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return as_text(value)
    if isinstance(value, float):
        return format(Decimal(repr(value + 0.0)).normalize(), "f")
    return str(value)
