"""Which exercise an imported file is, what it replaces, and how that comes back."""

import re
import sqlite3
import zipfile
from contextlib import closing
from datetime import timedelta
from pathlib import Path

import pytest

from convection.fluids import fluid_table
from courses.copying import copy_course
from exercises import library, versions
from exercises.editor import document
from exercises.editor.starters import starter
from tests.support.editor import Author, Controls, Editor
from tests.support.sites import Site

WALL = library.read("warm-wall")
SPHERE = document.write(starter("forced_sphere"))


def question(title, statement):
    return document.write(starter("concept") | {"title": title, "statement": statement})


def ticked(page):
    return Controls(page.text).values["replace"]


@pytest.fixture
def author(instructor, client_of):
    return Author(instructor, client_of(instructor))


@pytest.fixture
def colleague(make, client_of):
    member = make.member(make.course(), make.Role.INSTRUCTOR)
    return Author(member, client_of(member))


@pytest.mark.parametrize("with_identity", [True, False], ids=["today's export", "an older export"])
@pytest.mark.parametrize(
    ("mine", "theirs"),
    [
        (SPHERE.replace("20 mm", "21 mm"), SPHERE.replace("20 mm", "22 mm")),
        (question("Стена", "Почему?"), question("对流", "为什么?")),
        (question("Задача 1", "Почему?"), question("Вопрос 1", "Как?")),
    ],
    ids=["untitled", "no Latin letters", "only a digit"],
)
def test_an_unrelated_exercise_with_the_same_hidden_name_is_not_replaced(
    author, colleague, mine, theirs, with_identity
):
    own, other = (who.write(text, "forced_sphere") for who, text in ((author, mine), (colleague, theirs)))
    assert own.name == other.name
    author.upload(
        colleague.export(other) if with_identity else {f"{other.name}.toml": theirs}, clash="preview"
    )
    assert sorted(author.texts.values()) == sorted([mine, theirs])


def test_a_mere_namesake_is_replaced_only_if_the_author_ticks_it(author, colleague):
    mine, theirs = question("Problem 1", "Why?"), question("Problem 1", "How?")
    author.write(mine)
    preview = author.upload(colleague.export(colleague.write(theirs)), clash="preview")
    assert "may be unrelated" in preview.text and ticked(preview) == []
    author.send(preview)
    assert sorted(author.texts.values()) == sorted([mine, theirs])

    third = question("Something else", "When?")
    preview = author.upload({"problem-1.toml": third}, clash="preview")
    assert ticked(preview) == []
    author.send(preview, replace="problem-1")
    assert sorted(author.texts.values()) == sorted([third, theirs])


def test_an_exercise_is_known_through_an_export_a_course_copy_and_renaming(
    author, colleague, instructor, client_of
):
    original = author.write(question("First", "Why?"))
    colleague.upload(author.export())
    later = copy_course(instructor.course, instructor.user, "Next year", "", timedelta(days=365))
    next_year = Author(later.enrolments.get(), author.client)
    rewritten = question("Second", "How?")
    (exported,) = author.export(author.edit(original, rewritten)).values()
    for who in (colleague, next_year):
        who.send(who.upload({"Renamed (1).toml": exported.replace(b"\n", b"\r\n")}, clash="preview"))
        assert list(who.texts.values()) == [rewritten]


def test_a_duplicate_is_another_exercise(author):
    original = author.write(question("First", "Why?"))
    author.client.post(author.url("manage", original.pk), {"do": "duplicate"})
    duplicate, before = author.bank.exercises.exclude(pk=original.pk).get(), original.source
    (exported,) = author.export(duplicate).values()
    author.send(author.upload({"first.toml": exported.replace(b"Why?", b"How?")}, clash="preview"))
    assert author.texts["first"] == before and "How?" in author.texts[duplicate.name]


def test_a_file_that_was_copied_from_an_export_does_not_take_the_originals_place(author):
    (exported,) = author.export(author.write(question("First", "Why?"))).values()
    files = {"another.toml": exported.replace(b"First", b"Another"), "first.toml": exported}
    author.upload(files, clash="preview")
    assert author.texts == {"first": question("First", "Why?"), "another": question("Another", "Why?")}


def test_a_replacement_is_shown_first_and_the_replaced_draft_comes_back(author):
    exercise = author.write(question("First", "Why?"))
    exported = author.export(exercise)
    newer = author.edit(exercise, question("Newer", "An hour of work")).source

    preview = author.upload(exported, clash="preview")
    assert "− statement = &quot;An hour of work&quot;" in preview.text
    assert "Nothing was imported" in author.send(preview, do="cancel").text
    author.send(preview)
    assert list(author.texts.values()) == [newer]

    preview = author.upload(exported, clash="preview")
    for _ in range(2):
        author.send(preview)
        assert list(author.texts.values()) == [question("First", "Why?")]
    (link,) = re.findall(r"\?replaced=\d+", author.client.get(author.url("versions", exercise.pk)).text)
    Editor(author.client, exercise, link).press("save")
    assert list(author.texts.values()) == [newer]


def test_a_draft_saved_after_the_preview_is_not_replaced_unseen(author):
    exercise = author.write(question("First", "Why?"))
    preview = author.upload({"first.toml": question("First", "How?")}, clash="preview")
    meanwhile = author.edit(exercise, question("First", "Saved meanwhile")).source
    again = author.send(preview)
    assert author.texts == {"first": meanwhile}
    assert "changed after you opened" in again.text and "Saved meanwhile" in again.text
    author.send(again)
    assert author.texts == {"first": question("First", "How?")}


def test_another_course_cannot_open_a_waiting_upload(author, colleague):
    author.write(question("First", "Why?"))
    preview = author.upload({"first.toml": question("First", "Secret")}, clash="preview")
    colleague.client.post(f"{colleague.url('import')}?{preview.request['QUERY_STRING']}")
    assert colleague.texts == {} and author.bank.pending_imports.exists()


@pytest.mark.parametrize("replace", [True, False])
def test_a_table_is_replaced_only_after_the_preview_names_who_uses_it(author, replace):
    air, nitrogen = (fluid_table(name).to_csv() for name in ("air", "nitrogen"))
    book_wall = WALL.replace('fluid = "air"', 'table = "Book"')
    author.upload({"wall.toml": book_wall, "Book.csv": air}, publish="on")
    before = author.bank.tables.get().csv
    other = book_wall.replace("A warm wall", "Another wall")
    preview = author.upload({"other.toml": other, "Book.csv": nitrogen}, clash="preview")
    assert "Used by A warm wall" in preview.text and author.bank.tables.get().csv == before
    done = author.send(preview, replace_table=["Book"] * replace)
    assert (author.bank.tables.get().csv != before) is replace
    assert ("Still published with a replaced table" in done.text) is replace


def test_an_own_exercise_is_not_taken_for_the_library_one_of_its_name(author):
    own = author.write(question("Warm wall", "Why?"))
    assert own.name == "warm-wall"
    assert "In your course" not in author.client.get(author.url("library")).text
    version = versions.publish_from_library("warm-wall", author.bank)
    assert version.frozen["source"] == WALL and not own.versions.exists()
    assert versions.publish_from_library("warm-wall", author.bank) == version


def test_a_library_copy_stays_one_in_an_export_of_any_age(author, colleague):
    copy = versions.publish_from_library("warm-wall", colleague.bank).exercise
    retitled = colleague.edit(copy, WALL.replace("A warm wall", "Our wall"))
    author.upload(colleague.export(retitled) | {"golf-ball.toml": library.read("golf-ball")})
    assert author.client.get(author.url("library")).text.count("In your course") == 2
    assert versions.publish_from_library("warm-wall", author.bank).title == "Our wall"


def test_what_two_courses_made_of_one_library_exercise_is_not_replaced_unasked(author, colleague):
    versions.publish_from_library("warm-wall", author.bank)
    copy = versions.publish_from_library("warm-wall", colleague.bank).exercise
    preview = author.upload(
        colleague.export(colleague.edit(copy, question("Other", "Why?"))), clash="preview"
    )
    assert ticked(preview) == []


def test_an_upgrade_tells_library_copies_from_their_namesakes(tmp_path):
    with zipfile.ZipFile(Path(__file__).parents[1] / "data/releases/f57d8ba/database.zip") as archive:
        archive.extractall(tmp_path / "data")
    (path,) = (tmp_path / "data").glob("*.sqlite3")
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.execute("UPDATE exercises_exercise SET name = 'golf-ball' WHERE name = 'untitled'")
    assert Site(tmp_path).command("migrate").returncode == 0
    with closing(sqlite3.connect(path)) as database:
        identities = dict(database.execute("SELECT name, identity FROM exercises_exercise WHERE bank_id"))
    assert identities["warm-wall"] == "library-warm-wall" and "library" not in identities["golf-ball"]
