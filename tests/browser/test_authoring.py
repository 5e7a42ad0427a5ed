import math
import re

import pytest
from playwright.sync_api import expect

from convection.fluids import fluid_table
from exercises import library
from exercises.editor import drafts
from tests.support.browser import assert_accessible, type_answers

DESKTOP = {"width": 1440, "height": 900}
STORY = "A lamp {{D}} across is at {{T_s}}, in a wind of {{V}} at {{T_inf}}. Use Whitaker's $Nu$."

expect.set_options(timeout=15_000)


@pytest.fixture
def author(site, make):
    return make.member(make.course(), make.Role.INSTRUCTOR)


@pytest.fixture
def wall(author):
    return drafts.create(author.course.bank, library.read("warm-wall"), author.user)


def open_editor(visit, author, exercise, **options):
    page = visit(author, viewport=DESKTOP, **options)
    page.goto(f"/exercises/{exercise.bank_id}/{exercise.pk}/")
    return page


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def by_hand(statement):
    """Nu, h and Q from the numbers on the student's page, by Whitaker's formula as Incropera prints it."""
    D, T_s, V, T_inf = map(float, re.findall(r"[\d.]+(?=\s(?:mm|°C|m/s))", statement))
    air = {name: fluid_table("air").read(name, T_inf + 273.15) for name in ("nu", "k", "Pr", "mu")}
    ratio = air["mu"] / fluid_table("air").read("mu", T_s + 273.15)
    Re = V * D / 1000 / air["nu"]
    Nu = 2 + (0.4 * Re**0.5 + 0.06 * Re ** (2 / 3)) * air["Pr"] ** 0.4 * ratio**0.25
    h = Nu * air["k"] / (D / 1000)
    return {"Nu": f"{Nu:.3g}", "h": f"{h:.3g}", "Q": f"{h * math.pi * (D / 1000) ** 2 * (T_s - T_inf):.3g} W"}


def test_an_instructor_authors_a_sphere_and_a_student_solves_it(author, make, visit):
    page = visit(author, viewport=DESKTOP)
    page.goto(f"/exercises/{author.course.bank_id}/")
    page.get_by_role("link", name="New exercise").click()
    press(page, "Flow past a sphere")
    page.get_by_label("Title").fill("A lamp in the wind")
    page.get_by_label("Statement").fill(STORY)
    diameter = page.get_by_role("group", name="Diameter")
    diameter.get_by_label("From").fill("80 mm")
    diameter.get_by_label("To", exact=True).fill("110 mm")
    expect(page.locator("#shown-problem")).to_contain_text(re.compile(r"A lamp (8\d|9\d|1\d\d)\smm across"))

    page.get_by_label("Ask for").select_option("results")
    expect(page.get_by_role("checkbox", name="Reynolds number")).not_to_be_checked()
    page.get_by_role("checkbox", name="Nusselt number").uncheck()
    press(page, "Publish…")
    expect(page.locator("#verdict")).to_contain_text(
        re.compile("With only h and Q asked.*Asking Nu fixes that")
    )
    assert_accessible(page)
    press(page, "Ask Nu too")
    expect(page.locator("#verdict")).to_contain_text("Ready to publish")
    expect(page.get_by_role("checkbox", name="Nusselt number")).to_be_checked()
    press(page, "Publish version 1")
    expect(page.locator("#desk-state")).to_have_text("Published as version 1")

    course = author.course
    homework = make.assignment(course, [course.bank.exercises.get(title="A lamp in the wind").versions.get()])
    student = make.member(course)
    page = visit(student)
    page.goto(f"/courses/{course.pk}/")
    page.get_by_role("link", name="A lamp in the wind").click()
    type_answers(page, by_hand(page.locator(".problem .prose").inner_text()))
    page.get_by_role("button", name="Submit").click()
    expect(page.locator(".step .verdict.correct")).to_have_count(3)
    assert homework.items.get().scores.get(enrolment=student).earned == 1


def test_typing_is_not_disturbed_by_the_preview_and_a_fault_leads_to_its_box(author, wall, visit):
    page = open_editor(visit, author, wall)
    box = page.get_by_role("group", name="Height").get_by_label("To", exact=True)
    box.fill("7 ")
    page.wait_for_event("response")
    box.press_sequentially("kg")
    expect(page.locator("#faults")).to_contain_text("1 thing to fix")
    expect(box).to_have_value("7 kg")
    expect(box).to_be_focused()
    assert_accessible(page)

    page.locator("#faults a").click()
    expect(box).to_be_focused()
    press(page, "File text")
    page.locator("#faults").get_by_role("link", name="Line").click()
    assert '"7 kg"' in page.locator("#source").evaluate(
        "t => t.value.slice(t.selectionStart, t.selectionEnd)"
    )
    assert_accessible(page)


def test_a_rename_keeps_the_focus_and_the_feedback_can_be_previewed(author, wall, visit):
    page = open_editor(visit, author, wall)
    page.get_by_role("heading", name="Your own steps").click()
    press(page, "Add a step")
    expect(page.get_by_label("Name", exact=True)).to_be_focused()
    page.keyboard.press("Control+a")
    page.keyboard.type("daily")
    page.keyboard.press("Tab")
    page.keyboard.type("A day's heat", delay=60)
    expect(page.locator('label[for="answer-daily"]')).to_contain_text("A day's heat")

    page.get_by_label("Show me the feedback for").select_option("grashof_as_rayleigh")
    expect(page.locator("#feedback-answer-Ra")).to_contain_text("Pr")
    expect(page.locator("#verdict-answer-daily")).to_contain_text("Follows on")
    page.locator("#desk-halves details").evaluate_all("all => all.forEach(each => each.open = true)")
    page.evaluate("scrollTo(0, 0)")  # axe counts a box that is scrolled under the sticky bar as too small
    assert_accessible(page)
    press(page, "Solution")
    expect(page.locator(".worked")).to_contain_text("A day's heat")
    assert_accessible(page)


def test_a_lost_connection_keeps_the_typing_and_says_so(author, wall, visit):
    page = open_editor(visit, author, wall)
    page.context.set_offline(True)
    page.get_by_label("Title").fill("Written on a train")
    press(page, "Save")
    expect(page.get_by_role("alert")).to_contain_text("not saved")
    expect(page.locator("#desk-state")).to_have_text("Not saved yet")
    page.context.set_offline(False)
    page.keyboard.press("Control+s")
    expect(page.locator("#desk-state")).to_have_text("Saved as a draft")
    wall.refresh_from_db()
    assert wall.title == "Written on a train"


def test_the_editor_works_without_javascript(author, wall, visit):
    page = open_editor(visit, author, wall, java_script_enabled=False)
    page.get_by_label("Title").fill("No script")
    press(page, "Publish…")
    press(page, "Publish version 1")
    expect(page.locator("#desk-state")).to_have_text("Published as version 1")
    assert wall.versions.get().title == "No script"


def test_a_reload_after_saving_an_older_version_keeps_the_edit(author, make, visit):
    exercise = make.version(author.course).exercise
    page = visit(author, viewport=DESKTOP)
    page.goto(f"/exercises/{exercise.bank_id}/{exercise.pk}/versions/")
    page.get_by_role("link", name="Open version 1").click()
    page.get_by_label("Title").fill("Edited from version 1")
    press(page, "Save")
    expect(page.locator("#desk-state")).to_contain_text("Saved")
    page.reload()
    assert page.get_by_label("Title").input_value() == "Edited from version 1"


def export_all(page, member):
    page.goto(f"/exercises/{member.course.bank_id}/")
    with page.expect_download() as download:
        page.get_by_role("link", name="Export all").click()
    return {
        "name": "exercises.zip",
        "mimeType": "application/zip",
        "buffer": download.value.path().read_bytes(),
    }


def import_replacing(page, member, file):
    page.goto(f"/exercises/{member.course.bank_id}/import/")
    page.get_by_label("Files").set_input_files(file)
    page.get_by_label("Replace its draft").check()
    press(page, "Import")


def begin_a_sphere(page, member, statement):
    page.goto(f"/exercises/{member.course.bank_id}/new/")
    page.get_by_role("button", name="Flow past a sphere", exact=True).first.dblclick()
    restate(page, statement)


def restate(page, statement):
    page.get_by_label("Statement").fill(statement)
    expect(page.locator("#desk-state")).to_have_text("Not saved yet")
    press(page, "Save")
    expect(page.locator("#desk-state")).to_contain_text("Saved")


def test_an_export_with_an_unfinished_draft_arrives_whole(author, make, visit):
    make.version(author.course)
    page, colleague = visit(author), make.member(make.course(), make.Role.INSTRUCTOR)
    begin_a_sphere(page, author, "Still to write: {{diameter}}")
    exported, page = export_all(page, author), visit(colleague)
    import_replacing(page, colleague, exported)
    assert page.locator(".listing .badge").all_inner_texts() == ["Added, as a draft", "Added, published"]
    assert_accessible(page)
    page.get_by_role("link", name="A sphere in a flow").click()
    expect(page.get_by_label("Statement")).to_have_value("Still to write: {{diameter}}")


def test_replace_spares_a_namesake_shows_what_it_replaces_and_keeps_that(author, make, visit):
    colleague = make.member(make.course(), make.Role.INSTRUCTOR)
    theirs, page = visit(colleague), visit(author)
    begin_a_sphere(theirs, colleague, f"Theirs. {STORY}")
    begin_a_sphere(page, author, f"Mine. {STORY}")
    exported, exercises = export_all(theirs, colleague), author.course.bank.exercises.order_by("pk")

    def openings():
        return [re.search(r"(\w+)\. A lamp", each.source)[1] for each in exercises.all()]

    import_replacing(page, author, exported)
    expect(page.get_by_role("heading", name="Imported 1 exercise")).to_be_visible()
    assert openings() == ["Mine", "Theirs"]

    page.get_by_role("link", name="A sphere in a flow").click()
    restate(page, f"Improved. {STORY}")
    import_replacing(page, author, exported)
    expect(page.locator(".changes del").first).to_be_visible()
    assert "Improved" in "".join(page.locator(".changes del").all_inner_texts())
    assert openings() == ["Mine", "Improved"]
    assert_accessible(page)
    press(page, "Import and publish")
    page.get_by_role("link", name="Versions").click()
    assert openings() == ["Mine", "Theirs"]
    assert_accessible(page)
    page.get_by_role("link", name="Open this draft").click()
    press(page, "Save")
    expect(page.locator("#desk-state")).to_contain_text("Saved")
    assert openings() == ["Mine", "Improved"]


def test_the_authors_other_pages_and_the_help_are_accessible(author, make, visit):
    exercise = make.version(author.course).exercise
    drafts.save(exercise, exercise.source.replace("warm", "hot"), exercise.revision, author.user)
    table = author.course.bank.tables.create(name="Book air", csv=fluid_table("air").to_csv())
    others = [
        make.version(author.course, next(e.name for e in library.entries() if e.kind == kind)).exercise
        for kind in ("concept", "symbolic")
    ]
    own = ["", "new/", "library/", "library/transformer-case/", "import/", "tables/", f"tables/{table.pk}/"]
    own += [f"{exercise.pk}/versions/", *(f"{each.pk}/" for each in others)]
    page = visit(author, viewport=DESKTOP)
    for address in [
        *(f"/exercises/{exercise.bank_id}/{each}" for each in own),
        "/help/",
        "/help/properties/",
        "/help/local-values/",
    ]:
        assert page.goto(address).ok
        assert_accessible(page)
