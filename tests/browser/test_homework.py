"""A student's homework in a real browser, against a real site."""

import re
from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.utils import timezone
from playwright.sync_api import expect

from courses.handout import hand_out
from courses.models import Extension, Score, Sitting
from grading.models import Draft, Submission
from tests.support.browser import assert_accessible, sign_in, type_answers
from tests.support.services import wait_for


@pytest.fixture
def student(site, make):
    return make.member(make.course())


@pytest.fixture
def work(make, student):
    return hand_out(make.assignment(student.course, max_tries=3).items.get(), student)


@pytest.fixture
def page(visit, student, work):
    opened = visit(student)
    opened.goto(address(student, work))
    return opened


def address(student, work):
    return f"/courses/{student.course_id}/work/{work.pk}/"


def submit(page):
    page.get_by_role("button", name="Submit", exact=True).click()


@pytest.mark.parametrize("site", ["embedded", "department"], indirect=True)
def test_a_student_corrects_the_wrong_regime_and_the_instructor_sees_the_score(site, make, visit, student):
    make.assignment(student.course, title="Free convection", max_tries=3)
    page = visit(student)
    page.get_by_role("link", name="Heat transfer").first.click()
    page.get_by_role("link", name="A warm wall").click()
    expect(page.locator(".desk-problem svg").first).to_be_visible()
    question = Score.objects.get(enrolment=student).work.question()
    page.evaluate("window.samePage = true")

    mistaken = question.model_entries("wrong_regime")
    type_answers(page, mistaken)
    submit(page)
    expect(page.locator('[data-mistake="wrong_regime"]')).to_contain_text(re.compile("laminar|turbulent"))
    expect(page.locator("[name=answer-Q]")).to_have_value(mistaken["Q"])
    expect(page.locator("#standing")).to_contain_text("2 of 3")

    type_answers(page, question.model_entries())
    submit(page)
    expect(page.locator("#outcome")).to_contain_text("Full marks")
    expect(page.locator("#standing")).to_contain_text("10 of 10 points")
    expect(page.locator(".finding")).to_have_count(0)
    assert page.evaluate("window.samePage")

    page.get_by_role("link", name="Try 1").click()
    expect(page.locator('[data-mistake="wrong_regime"]')).to_be_visible()

    lecturer = visit(make.member(student.course, make.Role.INSTRUCTOR))
    lecturer.get_by_role("link", name="Heat transfer").first.click()
    lecturer.get_by_role("link", name="Gradebook").first.click()
    expect(lecturer.get_by_role("row").filter(has_text=student.user.last_name)).to_contain_text(
        re.compile(r"\b10\b")
    )


def test_an_exercise_can_be_done_by_keyboard_alone_and_its_feedback_is_announced(page, work):
    answers = work.question().model_entries("grashof_as_rayleigh")
    for _ in range(80):
        page.keyboard.press("Tab")
        name = page.evaluate("document.activeElement.name || document.activeElement.id")
        if name == "submit":
            break
        text = answers.get(name.removeprefix("answer-"), "")
        if page.evaluate("document.activeElement.tagName") != "SELECT":
            page.keyboard.type(text)
        else:
            while page.evaluate("document.activeElement.value") != text:
                page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    announced = page.locator("#outcome[role=status]")
    expect(announced).to_contain_text("on this try")
    assert (
        Submission.objects.get(work=work).marking.result["findings"][0]["message"] in announced.text_content()
    )
    expect(page.locator("#verdict-answer-Ra")).to_contain_text("Wrong")
    expect(page.locator("#submit")).to_be_focused()


def test_enter_moves_on_and_spends_no_try(page, work):
    page.locator("[name=answer-Nu]").fill("640")
    page.keyboard.press("Enter")
    expect(page.locator("[name=answer-h]")).to_be_focused()
    assert not work.submissions.exists()


def test_a_field_shows_how_it_reads_the_entry(page, work):
    page.locator("[name=answer-Q]").fill("9,5 kW")
    expect(page.locator("#echo-answer-Q")).to_contain_text(re.compile(r"Read as 9.5 kW = 9\s?500 W"))
    page.locator("[name=answer-Nu]").fill("41,322")
    submit(page)
    expect(page.locator("#outcome")).to_contain_text("no try was used")
    expect(page.locator("[name=answer-Nu]")).to_be_focused()
    assert not work.submissions.exists()


def test_it_works_with_javascript_off(visit, student, work):
    page = visit(student, java_script_enabled=False)
    page.goto(address(student, work))
    type_answers(page, work.question().model_entries())
    submit(page)
    expect(page.locator("#outcome")).to_contain_text("Full marks")


def test_without_javascript_the_page_reloads_until_a_slow_marking_is_there(visit, student, work, make):
    page = visit(student, java_script_enabled=False)
    make.submission(work.score.item, student, marked=False)  # Left for the sweeper to find.
    page.goto(f"{address(student, work)}#outcome")
    expect(page.locator("#outcome")).to_contain_text("Full marks")


def test_a_draft_survives_a_lost_connection_and_a_reload(page, work):
    page.route("**/draft/", lambda route: route.abort())
    page.locator("[name=answer-Nu]").fill("641")
    expect(page.locator("#save-trouble")).to_contain_text("Not saved")
    page.reload()
    expect(page.locator("[name=answer-Nu]")).to_have_value("641")
    page.unroute("**/draft/")
    expect(page.locator("#save-state")).to_have_text("Draft saved")
    assert Draft.objects.get(work=work).entries == {"Nu": "641"}
    expect(page.locator("#save-trouble")).to_be_empty()


def test_a_draft_survives_an_expired_sign_in(page, student, work):
    cookie = next(each for each in page.context.cookies() if each["name"] == "sessionid")
    Session.objects.get(pk=cookie["value"]).delete()
    page.locator("[name=answer-Nu]").fill("642")
    expect(page.locator("#save-trouble")).to_contain_text("signed out")
    sign_in(page.context.new_page(), student.user)
    expect(page.locator("#save-state")).to_have_text("Draft saved")
    assert Draft.objects.get(work=work).entries == {"Nu": "642"}


def test_an_older_tab_asks_before_it_replaces_a_newer_draft(page, work):
    newer = page.context.new_page()
    newer.goto(page.url)
    newer.locator("[name=answer-Nu]").fill("2")
    expect(newer.locator("#save-state")).to_have_text("Draft saved")
    page.locator("[name=answer-Nu]").fill("1")
    expect(page.locator("#save-trouble")).to_contain_text("newer draft")
    assert Draft.objects.get(work=work).entries == {"Nu": "2"}
    page.get_by_role("button", name="Show the newer draft").click()
    expect(page.locator("[name=answer-Nu]")).to_have_value("2")


def test_a_quiz_follows_the_servers_clock_and_is_handed_in_with_the_browser_closed(make, visit, student):
    quiz = make.quiz(student.course, closes_at=timezone.now() + timedelta(minutes=20))
    page = visit(student)
    page.clock.install()
    page.goto(f"/courses/{student.course_id}/set/{quiz.pk}/")
    assert_accessible(page)
    page.get_by_role("button", name="Start the quiz").click()
    assert_accessible(page)
    page.get_by_role("link", name="A warm wall").click()
    expect(page.get_by_role("timer")).to_have_text(re.compile(r"19:\d\d"))

    Extension.objects.create(assignment=quiz, enrolment=student, extra_minutes=10)
    page.clock.fast_forward("40:00")
    expect(page.get_by_role("timer")).to_have_text(re.compile(r"29:\d\d"))

    score = Score.objects.get(enrolment=student)
    type_answers(page, answers := score.work.question().model_entries())
    wait_for(lambda: Draft.objects.filter(work=score.work, entries=answers).exists(), "the draft")
    page.context.close()
    Sitting.objects.filter(enrolment=student).update(started_at=timezone.now() - timedelta(minutes=55))
    wait_for(lambda: Score.objects.filter(pk=score.pk, earned=1).exists(), "the draft to be marked")


def test_the_students_pages_are_accessible(make, page, student, work):
    type_answers(page, work.question().model_entries("wrong_regime"))
    submit(page)
    expect(page.locator(".finding").first).to_be_visible()
    assert_accessible(page)
    page.get_by_role("link", name="Try 1").click()
    assert_accessible(page)

    assignment = work.score.item.assignment
    make.assignment(student.course, title="Next week", opens_at=timezone.now() + timedelta(days=2))
    for route in ("", f"set/{assignment.pk}/", "work/0/"):
        page.goto(f"/courses/{student.course_id}/{route}")
        assert_accessible(page)

    assignment.due_at = assignment.closes_at = assignment.solutions_at = timezone.now()
    assignment.save()
    page.goto(address(student, work))
    expect(page.locator("#released math").first).to_be_visible()
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    assert_accessible(page)
