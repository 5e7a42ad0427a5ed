"""Reads CSV, TSV and xlsx into rows of text."""

import csv
import io
import re
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from tutor.files.archives import open_archive
from tutor.files.decoding import BadFile, decode, tidy_text

MAX_BYTES = 5_000_000
MAX_UNPACKED = 30_000_000
MAX_ROWS = 20_000
MAX_COLUMNS = 1_000
MAX_CELLS = 1_000_000

# At a tie the earlier wins: a comma is the likeliest to be part of a value, as in 5,96 or "Smith, Ann".
_SEPARATORS = "\t;|,"
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[,;\t ]*(?=\n|$)', re.I)
_TEXT_FORMULA = re.compile(r'="(.*)"')
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u202a\u202c\u2060\u00ad"))


def read_sheet(data: bytes | str) -> list[list[str]]:
    """The cells as trimmed text. An empty row stays, as [], so that rows keep their numbers."""
    if len(data) > MAX_BYTES:
        raise BadFile(f"This file is larger than the limit of {MAX_BYTES // 1_000_000} MB.")
    if isinstance(data, str):
        return _delimited(tidy_text(data))
    if data.startswith(b"PK\x03\x04"):
        return _workbook(data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise BadFile("This is an old-style or password-protected Excel file. Save it as .xlsx or as CSV.")
    return _delimited(decode(data))


def _collect(rows: Iterable[Iterable[str]]) -> list[list[str]]:
    kept: list[list[str]] = []
    cells = 0
    for number, row in enumerate(rows, 1):
        texts = [_trimmed(cell) if cell else "" for cell in row]
        cells += len(texts)
        while texts and not texts[-1]:
            texts.pop()
        if len(texts) > MAX_COLUMNS:
            raise BadFile(f"Row {number} has more than the limit of {MAX_COLUMNS} columns.")
        if (texts and number > MAX_ROWS) or max(cells, number) > MAX_CELLS:
            raise BadFile(f"This sheet is past the limit of {MAX_ROWS} rows or {MAX_CELLS} cells.")
        kept.append(texts)
    while kept and not kept[-1]:
        kept.pop()
    return kept


def _trimmed(cell: str) -> str:
    cell = cell.translate(_INVISIBLE).strip()
    # Exports write ="007" to make Excel keep the zeros.
    wrapped = _TEXT_FORMULA.fullmatch(cell)
    return wrapped[1] if wrapped else cell


def _delimited(text: str) -> list[list[str]]:
    if declared := _DECLARED_SEPARATOR.match(text):
        # Excel hides this line, so it has no row number.
        separator, text = declared[1], text[declared.end() + 1 :]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _regularity(text, candidate))
    if separator in '"\n':
        raise BadFile(f"The first line declares {separator!r} as the separator, which can't be one.")
    return _collect(_records(text, separator))


def _records(text: str, separator: str) -> Iterator[list[str]]:
    # A quote that is never closed would swallow the rest of the file, and with it this last line.
    end = "\x00"
    reader = csv.reader(io.StringIO(f"{text}\n{end}"), delimiter=separator, skipinitialspace=separator != " ")
    number = 1
    try:
        for row in reader:
            if row == [end]:
                return
            if row and row[-1].endswith(end):
                break
            yield row
            number += 1
    except csv.Error:
        pass
    raise BadFile(
        f'Row {number} has a quotation mark (") that is never closed, or a cell that is far too long.'
    )


def _regularity(text: str, separator: str) -> float:
    """How well this separator cuts the first rows into one and the same number of cells."""
    try:
        rows = list(
            islice(csv.reader(io.StringIO(text[:100_000]), delimiter=separator, skipinitialspace=True), 200)
        )
    except csv.Error:
        return 0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return 0.1 if separator == "," else 0
    return widths.total() + max(widths.values()) / 4


def _workbook(data: bytes) -> list[list[str]]:
    import openpyxl

    if "xl/workbook.xml" not in open_archive(data, max_unpacked=MAX_UNPACKED, max_members=2000).namelist():
        raise BadFile("This is not an Excel workbook. Save the sheet as .xlsx or as CSV.")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            for sheet in book.worksheets:
                if sheet.sheet_state == "visible" and (rows := _worksheet(sheet)):
                    return rows
    except BadFile:
        raise
    except Exception as error:  # openpyxl lets through whatever its XML parser or a missing part raises.
        raise BadFile(
            "This workbook is damaged. Open it in a spreadsheet program and save it again."
        ) from error
    return []


def _worksheet(sheet: Any) -> list[list[str]]:
    # The size that a workbook declares is often wrong.
    sheet.reset_dimensions()
    return _collect(map(_cell_text, row) for row in sheet.iter_rows())


def _cell_text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return tidy_text(str(value)) if isinstance(value, str) else str(value).removesuffix(" 00:00:00")
    if value == int(value) and abs(value) < 1e18:
        # A format such as 000000 is how a spreadsheet shows an ID with leading zeros.
        zeros = cell.number_format if re.fullmatch("0{1,30}", cell.number_format or "") else ""
        return str(int(value)).zfill(len(zeros))
    return f"{value:.15g}"
