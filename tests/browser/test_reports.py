"""The reports, as a lecturer and a student use them."""

import csv
import re
from datetime import timedelta

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from tests.support.browser import assert_accessible
from tests.support.reports import address, choosing, give, named, work_through


@pytest.fixture
def taught(site, make):
    """A course in which two students used the wrong regime, and one of them fixed it."""
    course = make.course()
    wall, concept = make.assignment(course, ["warm-wall", "meaning-of-biot"]).items.all()
    stuck, quick, absent = (named(course, *name.split()) for name in ("Tomás Brühl", "Nkem Abara", "Wen Tan"))
    course.sections.create(name="Lab").enrolments.add(stuck, absent)
    earlier = timezone.now() - timedelta(hours=2)
    work_through(wall, stuck, *["wrong_regime"] * 3, at=earlier)
    work_through(wall, quick, "wrong_regime", "grashof_as_rayleigh", None, at=earlier)
    work_through(concept, stuck, choosing(concept, stuck, "Its centre", seed=1))
    give(concept, quick, override=0.5)
    return course, make.member(course, make.Role.INSTRUCTOR), stuck


def follow(page, name, heading):
    page.get_by_role("link", name=name).first.click()
    expect(page.get_by_role("heading", level=1)).to_contain_text(heading)
    assert_accessible(page)


def test_a_lecturer_finds_what_to_reteach(taught, visit):
    course, instructor, _ = taught
    page = visit(instructor)
    page.goto(address("gradebook", course))
    follow(page, "Insights", "What the class misunderstands")
    expect(page.locator(".reteach")).to_contain_text(
        re.compile(r"Wrong regime.*2 of 2.*Not fixed yet\s*1", re.S)
    )
    page.get_by_text("Week by week, as a table").click()
    expect(
        page.get_by_role("region", name="week by week").get_by_role("row", name="Wrong regime")
    ).to_contain_text("2")

    follow(page, "See who, and where", "Wrong regime")
    expect(page.get_by_role("row", name="Tomás Brühl")).to_contain_text("Not fixed yet")
    follow(page, "A warm wall", "A warm wall")
    expect(page.get_by_text("the most students go wrong at")).to_contain_text("2 of 2")
    follow(page, "All answers", "All answers")
    expect(page.get_by_role("row", name="Tomás Brühl").get_by_role("img", name="Wrong").first).to_be_visible()
    follow(page, "By exercise", "How each exercise went")
    follow(page, "What the Biot number says", "What the Biot number says")
    expect(page.get_by_role("row", name="Its centre stays hot")).to_be_visible()
    page.go_back()
    follow(page, "Who is stuck", "Who is stuck")
    expect(page.get_by_role("row", name="Tomás Brühl")).to_contain_text("Wrong regime")


def test_an_instructor_searches_sorts_and_exports_the_gradebook(taught, visit):
    course, instructor, _ = taught
    page = visit(instructor)
    page.goto(address("gradebook", course))
    assert_accessible(page)
    names = page.locator("tbody th")
    expect(page.get_by_role("row", name="Wen Tan").get_by_role("link", name="not started")).to_be_visible()
    page.get_by_role("link", name="Total").click()
    expect(names).to_have_text(["Wen Tan", "Tomás Brühl", "Nkem Abara"])
    page.get_by_label("Section").select_option(label="Lab")
    page.get_by_role("button", name="Show").click()
    expect(names).to_have_text(["Wen Tan", "Tomás Brühl"])
    page.get_by_label("Search").fill("bruhl")
    page.keyboard.press("Enter")
    expect(names).to_have_text(["Tomás Brühl"])

    follow(page, "By exercise", "Week 1")
    follow(page, "Tomás Brühl", "Tomás Brühl")
    page.get_by_role("link", name="A warm wall").first.click()
    expect(page.locator("[data-mistake=wrong_regime]").first).to_be_attached()

    page.goto(address("gradebook", course))
    follow(page, "Export", "Export grades")
    follow(page, "Canvas", "Grades for Canvas")
    with page.expect_download() as saved:
        page.get_by_role("button", name="Download the file").click()
    rows = list(csv.reader(saved.value.path().read_text(encoding="utf-8").splitlines()))
    assert (rows[2][0], rows[2][-1]) == ("Abara, Nkem", "15.00")


def test_a_student_practises_their_own_mistake(taught, visit):
    course, _, student = taught
    page = visit(student)
    page.goto(f"/courses/{course.pk}/")
    follow(page, "My mistakes", "My mistakes")
    named = page.get_by_role("heading", level=2).all_inner_texts()
    assert sorted(named) == ["Chose a wrong option", "Wrong regime"]
    button = page.get_by_role("button", name="Practise")
    title = button.inner_text().removeprefix("Practise: ")
    button.click()
    expect(page.get_by_role("heading", level=1)).to_contain_text(title)
