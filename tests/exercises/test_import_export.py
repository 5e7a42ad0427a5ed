import io
import zipfile
from pathlib import Path

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from convection.fluids import fluid_table
from exercises import library
from exercises.editor import archives, drafts
from tests.support.editor import Author, Editor, zipped

WALL = library.read("warm-wall")
BOOK_WALL = WALL.replace('fluid = "air"', 'table = "Book air"')
BOOK_AIR = fluid_table("air").to_csv()


@pytest.fixture
def author(instructor, client_of):
    return Author(instructor, client_of(instructor))


def test_a_course_moves_to_another_with_the_tables_that_it_uses(author, make, client_of):
    author.upload({"wall.toml": BOOK_WALL, "Book air.csv": BOOK_AIR, "plain.toml": WALL})
    author.bank.tables.create(name="Unused", csv=BOOK_AIR)
    exported = author.client.get(author.url("export_all")).content
    assert zipfile.ZipFile(io.BytesIO(exported)).namelist() == [
        "plain.toml",
        "tables/Book air.csv",
        "wall.toml",
    ]

    member = make.member(make.course(), make.Role.INSTRUCTOR)
    other = Author(member, client_of(member))
    other.upload({"exercises.zip": exported}, publish="on")
    assert other.texts == {"wall": BOOK_WALL, "plain": WALL}
    assert other.bank.exercises.filter(versions__number=1).count() == 2
    assert other.client.get(other.url("export_all")).content == exported


def test_one_exercise_exports_as_its_file_or_as_a_zip_with_its_table(author):
    author.upload({"wall.toml": BOOK_WALL, "Book air.csv": BOOK_AIR, "plain.toml": WALL})
    plain, wall = (
        author.client.get(author.url("export", each.pk)) for each in author.bank.exercises.order_by("name")
    )
    assert plain.text.startswith(WALL) and 'filename="plain.toml"' in plain["Content-Disposition"]
    assert "tables/Book air.csv" in zipfile.ZipFile(io.BytesIO(wall.content)).namelist()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows_imports_as_the_clean_one(author, encoding):
    author.upload(
        {"course.zip": zipped({"Course\\Wall.TOML.txt": WALL.replace("\n", "\r\n").encode(encoding)})}
    )
    assert author.texts == {"wall": WALL}


def test_a_repositorys_zip_brings_its_exercises_and_names_what_it_left_out(author):
    files = {
        "repo/week1/wall.toml": WALL,
        "repo/week2/wall.toml": WALL + "# again\n",
        "repo/README.md": "Hello",
    }
    files["repo/pyproject.toml"] = '[project]\nname = "course"'
    files |= {"repo/marks.csv": "a,b", "repo/.github/x.toml": "?", "__MACOSX/repo/._wall.toml": b"\0\5"}
    response = author.upload({"repo.zip": zipped(files)})
    assert set(author.texts) == {"wall", "week2-wall"}
    assert sorted(response.context["bundle"].skipped) == [
        "repo/README.md",
        "repo/marks.csv",
        "repo/pyproject.toml",
    ]


def test_importing_again_changes_nothing_and_replaces_only_when_told(author):
    edited = WALL + "# edited\n"
    for text, expected in (
        (WALL, ["wall"]),
        (WALL, ["wall"]),
        (edited, ["wall", "wall-2"]),
        (edited, ["wall", "wall-2"]),
    ):
        author.upload({"wall.toml": text})
        assert sorted(author.texts) == expected
    open_tab = Editor(author.client, author.bank.exercises.get(name="wall"))
    author.send(author.upload({"wall.toml": edited}, clash="preview"))
    open_tab.press("save", {"title": "Stale"})
    assert author.texts == {"wall": edited, "wall-2": edited}


def test_a_programs_replace_acts_at_once_on_the_same_exercise_only_and_keeps_its_draft(author):
    author.upload({"wall.toml": WALL, "untitled.toml": (other := WALL.replace("wall", "door"))})
    edited, unrelated = WALL + "# edited\n", WALL.replace("wall", "pane")
    author.upload({"wall.toml": edited, "untitled.toml": unrelated}, clash="replace")
    assert author.texts == {"wall": edited, "untitled": other, "untitled-2": unrelated}
    assert author.bank.exercises.get(name="wall").replaced_drafts.get().source == WALL


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        (lambda: {"deep.toml": "a." * 2000 + "a = 1"}, "deep.toml, line 1: This name has too many parts"),
        (lambda: {"wall.toml": b"%PDF-1.7"}, "a PDF"),
        (lambda: {"big.toml": WALL + "#" * 200_000}, "100 kB"),
        (lambda: {"huge.zip": b"x" * (archives.MAX_UPLOAD + 1)}, "5 MB"),
        (lambda: {"bomb.zip": zipped({"a.toml": " " * (archives.MAX_UNPACKED + 1)})}, "Unpacked"),
        (lambda: {"out.zip": zipped({"../wall.toml": WALL})}, "outside the archive"),
        (lambda: {"out.zip": zipped({"C:\\wall.toml": WALL})}, "outside the archive"),
        (lambda: {"cut.zip": zipped({"wall.toml": WALL})[:-30]}, "damaged"),
        (lambda: {"many.zip": zipped({f"{n}.toml": "" for n in range(200)})}, "at most 200"),
    ],
)
def test_one_unreadable_file_refuses_the_whole_upload_and_says_why(author, files, cause):
    response = author.upload({"good.toml": WALL} | files())
    assert response.status_code == 400 and cause in " ".join(response.context["problems"])
    assert author.texts == {}


@pytest.mark.parametrize(
    "draft",
    [WALL.replace("vertical_plate", "wall"), BOOK_WALL, WALL + "[given", "", "To do", "a." * 50 + "a = 1"],
    ids=["fault", "no table", "not TOML", "empty", "a note", "too deep"],
)
def test_an_unfinished_draft_of_an_export_arrives_as_a_draft(author, make, client_of, draft):
    author.write(draft)
    author.write(WALL)
    member = make.member(make.course(), make.Role.INSTRUCTOR)
    other = Author(member, client_of(member))
    page = other.upload(author.export(), publish="on")
    assert other.texts == author.texts
    assert [each.source for each in other.bank.exercises.exclude(versions=None)] == [WALL]
    assert page.text.count("Added, as a draft") == page.text.count("Added, published") == 1


def test_a_file_with_a_fault_arrives_as_a_draft_and_the_fault_is_named(author):
    page = author.upload({"bad.toml": 'title = "Bad"\nstatement = 7\n'}, publish="on")
    assert "Line 2, statement: Give text in quotes." in page.text
    assert list(author.texts) == ["bad"] and not author.bank.exercises.get().versions.exists()


def test_an_export_from_before_identities_imports_whole_and_only_once(author):
    path = Path(__file__).parents[1] / "data/releases/f57d8ba/exercises.zip"
    with zipfile.ZipFile(path) as archive:
        texts = {n[:-5]: archive.read(n).decode() for n in archive.namelist() if n.endswith(".toml")}
    for clash in ("keep", "keep", "replace"):
        author.upload({"exercises.zip": path.read_bytes()}, clash=clash)
        assert author.texts == texts and author.bank.tables.count() == 1


def test_an_import_does_not_quietly_change_a_table(author):
    author.bank.tables.create(name="Book air", csv=fluid_table("nitrogen").to_csv())
    response = author.upload({"wall.toml": BOOK_WALL, "Book air.csv": BOOK_AIR})
    assert "different table" in response.context["problems"][0] and author.texts == {}


def test_an_import_that_cannot_draw_stays_a_draft(author):
    response = author.upload({"wall.toml": WALL + '\n[constraints]\nQ = { max = "1 W" }\n'}, publish="on")
    assert "Not published" in response.text
    assert not author.bank.exercises.get().versions.exists()


def test_a_spreadsheets_table_marks_the_exercises_that_choose_it(author):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in (["T (°C)", "nu", "k", "Pr"], [0, 1.3e-5, 0.05, 0.7], [100, 2.3e-5, 0.05, 0.7]):
        book.active.append(row)
    book.save(buffer)
    page = author.client.post(
        author.url("tables"), {"file": SimpleUploadedFile("Our air.xlsx", buffer.getvalue())}, follow=True
    )
    assert page.context["sheet"].rows[0][:2] == ["0", "273.15"]

    editor = Editor(author.client, drafts.create(author.bank, WALL, author.user))
    editor.press("save", {"fluid": "table:Our air"})
    assert editor.context["preview"].question.task.solution.values["k"] == 0.05
    author.client.post(author.url("table", author.bank.tables.get().pk), {"do": "delete"})
    assert author.bank.tables.exists()


@pytest.mark.parametrize(
    ("name", "cells", "cause"),
    [
        ("Air", "T\tk\n300\t0.026\n350\t0.03", "nu"),
        ("../air", BOOK_AIR, "Name a table"),
        ("Taken", BOOK_AIR, "already"),
    ],
)
def test_a_refused_table_keeps_what_was_pasted(author, name, cells, cause):
    author.bank.tables.create(name="Taken", csv="other")
    response = author.client.post(author.url("tables"), {"name": name, "pasted": cells})
    assert cause in response.context["problem"] and cells in response.text
    assert list(author.bank.tables.values_list("csv", flat=True)) == ["other"]
