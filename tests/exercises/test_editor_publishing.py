import re

import pytest
from django.urls import reverse

from exercises import library, versions
from exercises.editor import drafts
from tests.support.editor import Editor


@pytest.fixture
def exercise(instructor):
    return drafts.create(instructor.course.bank, library.read("warm-wall"), instructor.user)


@pytest.fixture
def client(instructor, client_of):
    return client_of(instructor)


@pytest.fixture
def editor(client, exercise):
    return Editor(client, exercise)


def url(name, exercise, *more):
    return reverse(f"authoring:{name}", args=[exercise.bank_id, *more])


def test_nothing_is_stored_until_saved_and_a_draft_with_faults_can_be(editor, exercise):
    editor.press(changes={"title": "Mine", "given.L.to": "tall"})
    exercise.refresh_from_db()
    assert exercise.title == "A warm wall" and "Not saved yet" in editor.text
    editor.press("save")
    exercise.refresh_from_db()
    assert (exercise.title, exercise.name, exercise.source) == ("Mine", "mine", editor.source)


def test_the_second_of_two_editors_is_shown_the_clash_and_loses_nothing(
    editor, exercise, make, course, client_of
):
    colleague = make.member(course, make.Role.INSTRUCTOR)
    Editor(client_of(colleague), exercise).press("save", {"title": "Theirs"})

    editor.press(changes={"title": "Mine"})
    assert f"{colleague.user} saved this exercise while you were editing" in editor.text
    for button in ("save", "save", "publish"):
        editor.press(button)
        exercise.refresh_from_db()
        assert (exercise.title, editor.value("title"), exercise.versions.count()) == ("Theirs", "Mine", 0)
    assert '− title = "Theirs" + title = "Mine"' in editor.text

    editor.press(f"overwrite:{exercise.revision}")
    exercise.refresh_from_db()
    assert exercise.title == "Mine" and "while you were editing" not in editor.text


def test_an_overwrite_does_not_cover_a_still_newer_save(editor, exercise, client):
    other = Editor(client, exercise).press("save", {"title": "Second"})
    editor.press("save", {"title": "Mine"})
    other.press("save", {"title": "Third"})
    editor.press("overwrite:2")
    exercise.refresh_from_db()
    assert exercise.title == "Third"


def test_publishing_freezes_what_a_student_has_seen(editor, exercise, client):
    editor.press("publish")
    variant = versions.draw(exercise.versions.get())
    variant.save()
    before = versions.question_of(variant).model_entries()

    editor.press("publish").press("publish", {"given.W.mode": "fixed"}).press(
        "publish", {"given.W.value": "1.5 m"}
    )
    assert [version.number for version in exercise.versions.all()] == [1, 2, 3]
    variant.refresh_from_db()
    assert versions.question_of(variant).model_entries() == before
    assert "+ W = &quot;1.5 m&quot;" in client.get(url("versions", exercise, exercise.pk)).text
    assert Editor(client, exercise, "?version=1").source == library.read("warm-wall")


def test_an_exercise_that_cannot_draw_is_saved_but_not_published(editor, exercise):
    editor.press("add:constraints").press("pane:check", {"constraints.regime.one_of": ["laminar"]})
    assert "This can’t be published yet" in editor.text and 'value="publish"' not in editor.page
    editor.press("publish")
    exercise.refresh_from_db()
    assert "Saved, but not published" in editor.text and "laminar" in exercise.source
    assert not exercise.versions.exists()


def test_the_preview_gives_each_seed_its_own_variant(editor):
    first = editor.context["preview"].question.givens
    assert editor.press("seed:2").context["preview"].question.givens != first
    assert editor.press(changes={"seed": "1"}).context["preview"].question.givens == first


def test_the_preview_acts_out_a_mistake_and_follows_the_edits(editor):
    editor.press("act", {"mistake": "grashof_as_rayleigh"})
    assert editor.context["result"]["findings"][0]["mistake"] == "grashof_as_rayleigh"
    editor.press("seed:7", {"mistake": ""})
    assert editor.context["result"]["score"] == 1


def test_a_text_past_the_limit_is_handed_back_unsaved(editor, exercise):
    long = editor.source + "# " + "x" * 150_000
    editor.press("view:text").press("save", {"source": long})
    exercise.refresh_from_db()
    assert editor.source == long and "100 kB" in editor.text
    assert exercise.revision == 1


def test_markup_in_a_title_stays_text(editor, exercise, client):
    editor.press("publish", {"title": "<b>Wall</b>"})
    pages = [
        editor.page,
        client.get(url("list", exercise)).text,
        client.get(url("versions", exercise, exercise.pk)).text,
    ]
    assert all("<b>Wall" not in page and "&lt;b&gt;Wall" in page for page in pages)


def test_a_library_copy_is_the_courses_own_and_ready_to_assign(client, exercise, course):
    listing = client.get(url("library", exercise), {"q": "copper", "only": "forced_sphere"})
    assert [each["entry"].name for each in listing.context["found"]] == ["copper-sphere"]
    copies = course.bank.exercises.filter(versions__number=1).order_by("name")
    for sent, names in (({}, ["copper-sphere"]), ({"another": ""}, ["copper-sphere", "copper-sphere-2"])):
        for _ in range(2):
            client.post(url("library_entry", exercise, "copper-sphere"), sent)
        assert [copy.name for copy in copies.all()] == names


def test_new_and_duplicate_sent_twice_make_one_each(client, exercise, course):
    exercises = course.bank.exercises
    for token in ("one page", "one page", "the page after Back"):
        client.post(url("new", exercise), {"start": "concept", "csrfmiddlewaretoken": token})
    assert exercises.count() == 2
    Editor(client, exercises.latest("pk")).press("save", {"title": "Mine"})
    client.post(url("new", exercise), {"start": "concept"})
    assert exercises.count() == 3
    for token, count in (("one page", 4), ("one page", 4), ("another page", 5)):
        client.post(url("manage", exercise, exercise.pk), {"do": "duplicate", "csrfmiddlewaretoken": token})
        assert exercises.count() == count


def test_a_second_click_on_delete_finds_the_list_and_no_error(client, exercise):
    for action in ("archive", "delete", "delete"):
        page = client.post(url("manage", exercise, exercise.pk), {"do": action}, follow=True)
        assert page.status_code == 200


def test_the_draft_that_an_older_version_or_another_editor_replaces_is_kept(editor, exercise, client):
    editor.press("publish").press("save", {"title": "An hour of work"})
    older = Editor(client, exercise, "?version=1").press(changes={"title": "From version 1"})
    assert "Saving it replaces the present draft" in older.text
    older.press("save").press("save", {"title": "Worked on"})
    assert "Saving it replaces" not in older.text
    editor.press("save", {"title": "Mine"}).press("overwrite:4")
    links = re.findall(r"\?replaced=\d+", client.get(url("versions", exercise, exercise.pk)).text)
    assert [Editor(client, exercise, link).value("title") for link in links] == [
        "Worked on",
        "An hour of work",
    ]


def test_the_list_tells_drafts_from_published_and_changed_exercises(editor, exercise, client):
    assert ">Draft<" in client.get(url("list", exercise)).text
    editor.press("publish")
    assert ">Version 1<" in client.get(url("list", exercise)).text
    editor.press("save", {"title": "Later"})
    assert "Changed since version 1" in client.get(url("list", exercise)).text


def test_only_an_archived_exercise_that_was_never_published_is_deleted(editor, exercise, client, course):
    client.post(url("manage", exercise, exercise.pk), {"do": "duplicate"})
    editor.press("publish")
    for action, left in (("delete", 2), ("archive", 2), ("delete", 1)):
        for each in course.bank.exercises.all():
            client.post(url("manage", exercise, each.pk), {"do": action})
        assert course.bank.exercises.count() == left
    assert course.bank.exercises.get() == exercise


def test_another_courses_exercise_is_out_of_reach(exercise, make, client_of):
    other = make.member(make.course(), make.Role.INSTRUCTOR)
    for name in ("edit", "export", "versions"):
        address = reverse(f"authoring:{name}", args=[other.course.bank_id, exercise.pk])
        assert client_of(other).get(address).status_code == 404


def test_a_name_of_thousands_of_parts_is_a_fault_and_breaks_no_page(editor, exercise, client):
    deep = "a." * 2000 + "a = 1"
    editor.press("view:text").press("save", {"source": deep})
    assert editor.source == deep and "too many parts" in editor.text
    client.post(url("manage", exercise, exercise.pk), {"do": "duplicate"})
    for name in ("list", "export_all"):
        assert client.get(url(name, exercise)).status_code == 200
