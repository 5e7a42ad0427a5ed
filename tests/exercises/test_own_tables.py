"""Replacing a course's property table."""

import pytest

from exercises import library
from tests.support.editor import Author, Editor

WALL = library.read("warm-wall")


def cells(k):
    return f"T,nu,k,Pr\n250,1.3e-5,{k},0.7\n400,2.3e-5,{k},0.7\n"


@pytest.fixture
def author(instructor, client_of):
    """Two exercises use their table, and one the built-in fluid of the same name."""
    author = Author(instructor, client_of(instructor))
    own = WALL.replace('fluid = "air"', 'table = "air"')
    files = {f"{name}.toml": own.replace("A warm wall", name) for name in ("same", "edited")}
    author.upload(files | {"built-in.toml": WALL, "air.csv": cells(0.02)}, publish="on")
    return author


def replace(author, k, page=None):
    page = page or author.client.get(author.url("tables"))
    return author.send(page, name="air", pasted=cells(k), replace="on")


def test_replacing_a_table_flags_the_exercises_published_with_it_until_they_are_published_again(author):
    def flagged():
        return author.client.get(author.url("list")).text.count("Table replaced since version 1")

    same, edited = (author.bank.exercises.get(name=name) for name in ("same", "edited"))
    assert flagged() == 0
    page = replace(author, 0.05)
    assert "Still published with the old rows" in page.text and flagged() == 2
    assert "still has the old rows" in Editor(author.client, same).text

    Editor(author.client, edited).press("save", {"title": "Half done"})
    for _ in range(2):
        after = author.send(page, do="publish")
    assert [",0.05," in version.frozen["table"]["csv"] for version in same.versions.all()] == [False, True]
    assert edited.versions.count() == 1 and "Its draft has other changes too" in after.text
    assert flagged() == 0 and "old rows" not in Editor(author.client, same).text


def test_the_replaced_rows_can_be_downloaded_even_after_a_double_click(author):
    table, page = author.bank.tables.get(), author.client.get(author.url("tables"))
    for _ in range(2):
        assert "The table is stored" in replace(author, 0.05, page).text
    assert author.client.get(author.url("table", table.pk), {"download": "replaced"}).text == table.csv


def test_an_older_page_does_not_replace_a_newer_table_unwarned(author):
    older = author.client.get(author.url("tables"))
    replace(author, 0.05)
    refused = replace(author, 0.07, older)
    assert "changed after you opened" in refused.text and ",0.05," in author.bank.tables.get().csv
    author.send(refused)
    assert ",0.07," in author.bank.tables.get().csv


def test_a_second_click_on_delete_finds_the_tables_and_no_error(author):
    unused = author.bank.tables.create(name="Unused", csv=cells(0.02))
    for _ in range(2):
        page = author.client.post(author.url("table", unused.pk), {"do": "delete"}, follow=True)
        assert page.status_code == 200 and "Unused" not in [table.name for table in page.context["tables"]]
