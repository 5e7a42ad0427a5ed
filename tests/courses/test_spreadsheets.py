import csv
import io
import re
import subprocess
import sys
import zipfile
from decimal import Decimal

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from courses.spreadsheets import write_csv, write_xlsx

FORMULAS = ["=2+3", "+49 30 1234", "-2+3", "@SUM(A1)", " =2+3", "\t=2+3", "\r=2+3", "＝2+3"]


def read(text):
    return list(csv.reader(io.StringIO(text, newline="")))


@pytest.mark.parametrize("text", FORMULAS)
def test_csv_text_never_begins_a_formula(text):
    [[cell]] = read(write_csv([[text]]))
    assert cell.startswith("'")
    assert cell.replace("'", "") == text


def test_csv_holds_no_formula_for_a_spreadsheet_that_splits_at_semicolons():
    assert write_csv([["Ann", "x;=2+3;"]]) == "Ann,x;'=2+3;\r\n"


def test_csv_numbers_stay_numbers_and_ids_keep_their_zeros():
    row = [-5, -2.5, 0.0, -0.0, 1e-7, 1200.0, Decimal("9.50"), None, "00731001", "O'Neil-Smith"]
    assert write_csv([row]) == "-5,-2.5,0,0,0.0000001,1200,9.50,,00731001,O'Neil-Smith\r\n"


@given(
    st.lists(st.text("ab ,;\"'=+-@\r\n\té", max_size=6), min_size=2, max_size=4),
    st.sampled_from(["\n", "\r\n"]),
)
def test_csv_reads_back_with_only_apostrophes_added(row, line_end):
    [cells] = read(write_csv([row], line_end=line_end))
    assert [cell.replace("'", "") for cell in cells] == [text.replace("'", "") for text in row]
    assert not any(re.match(r"\s*[=+\-@]", cell) for cell in cells)


def test_xlsx_keeps_text_as_text_and_numbers_as_numbers():
    data = write_xlsx(
        {"Grades": [["=A1", "ID", "Error", "Points", "None"], ["=2+3", "007", "#N/A", -2.5, None]]}
    )
    heading, row = openpyxl.load_workbook(io.BytesIO(data))["Grades"].iter_rows()
    assert (heading[0].value, heading[0].data_type) == ("=A1", "s")
    assert [(cell.value, cell.data_type) for cell in row[:4]] == [
        ("=2+3", "s"),
        ("007", "s"),
        ("#N/A", "s"),
        (-2.5, "n"),
    ]
    assert row[4].value is None
    assert b"<f>" not in zipfile.ZipFile(io.BytesIO(data)).read("xl/worksheets/sheet1.xml")


def test_xlsx_drops_characters_that_xml_cannot_hold():
    book = openpyxl.load_workbook(io.BytesIO(write_xlsx({"S": [["Name"], ["A\x07nn\ufffe"]]})))
    assert book["S"]["A2"].value == "Ann"


def test_the_writer_needs_no_django():
    check = "import sys, courses.spreadsheets; sys.exit('django' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0
