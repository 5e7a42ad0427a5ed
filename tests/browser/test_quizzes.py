"""The end of a quiz in a real browser, against a real site and its clock."""

from datetime import timedelta

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from courses import quizzes
from courses.handout import hand_out
from courses.models import Assignment, Review, Score
from grading.models import Draft
from tests.support.browser import assert_accessible, type_answers
from tests.support.services import wait_for
from tests.support.teaching import FIXED_WALL, RIGHT


@pytest.fixture
def student(site, make):
    return make.member(make.course())


@pytest.fixture
def sit(make, visit, student):
    """Starts a quiz of one exercise, and opens that."""

    def opened(exercise=None, visiting=None, **terms):
        quiz = make.quiz(
            student.course, [exercise or make.version(student.course, source=FIXED_WALL)], **terms
        )
        quizzes.start(quiz, student, timezone.now())
        work, page = hand_out(quiz.items.get(), student), visit(student, **visiting or {})
        page.goto(f"/courses/{student.course_id}/work/{work.pk}/")
        return page, work

    return opened


def close_in(seconds, page, work):
    at = timezone.now() + timedelta(seconds=seconds)
    Assignment.objects.filter(items__scores__work=work).update(due_at=at, closes_at=at)
    with page.expect_response("**/clock/"):
        page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def test_a_half_edited_formula_at_time_out_leaves_the_submitted_one(sit):
    page, work = sit("rayleigh-from-properties", max_tries=3)
    type_answers(page, {"answer": "g*beta*dT*L^3/(nu*alpha)"})
    press(page, "Submit")
    expect(page.locator("#outcome")).to_contain_text("Submitted")
    type_answers(page, half := {"answer": "g*beta*dT*L^3/(nu*"})
    wait_for(Draft.objects.filter(work=work, entries=half).exists, "the draft")
    close_in(2, page, work)
    expect(page.locator("#outcome")).to_contain_text("What you submitted earlier stands")
    expect(page.locator("#standing")).to_contain_text("10 of 10 points")


@pytest.mark.parametrize("scripts", [True, False])
def test_a_last_try_with_a_blank_asks_first(sit, scripts):
    page, work = sit(max_tries=1, visiting={"java_script_enabled": scripts})
    type_answers(page, {"Nu": "640"})
    press(page, "Submit")
    expect(page.locator("#outcome")).to_contain_text("last try, so it is final")
    expect(page.locator("#outcome")).to_contain_text("1 field is blank")
    assert not work.submissions.exists()
    if scripts:
        assert_accessible(page)
    press(page, "Submit with it blank")
    expect(page.locator("#outcome")).to_contain_text("You have used all your tries")
    assert work.submissions.get().entries == {"Nu": "640"}


def test_handing_in_shows_what_goes_in_and_hands_back_what_cannot_be_read(sit):
    page, work = sit()

    def hand_in(h):
        type_answers(page, entries := RIGHT | {"h": h})
        wait_for(Draft.objects.filter(work=work, entries=entries).exists, "the draft")
        page.get_by_role("link", name="Back to the quiz").click()
        page.get_by_text("What goes in").click()
        expect(page.locator(".going-in")).to_contain_text("640.1")
        assert_accessible(page)
        page.get_by_text("Finished early?").click()
        press(page, "Hand in the quiz")

    hand_in("40.6 W/m2")
    expect(page.get_by_text("Not handed in")).to_be_visible()
    page.get_by_role("link", name="A fixed wall").click()
    hand_in("4.3")
    expect(page.get_by_text("Your quiz is handed in")).to_be_visible()
    wait_for(Score.objects.filter(work=work, earned=1).exists, "the mark")


def test_typing_is_saved_while_an_earlier_save_hangs_and_the_page_says_that_it_was_taken(sit):
    page, work = sit()
    page.route("**/draft/", lambda route: None, times=1)
    close_in(12, page, work)
    with page.expect_request("**/draft/"):
        type_answers(page, {"Nu": RIGHT["Nu"]})
    type_answers(page, RIGHT)
    expect(page.locator(".clock")).to_contain_text("Time is up")
    expect(page.locator("#outcome")).to_contain_text("were submitted for you")
    expect(page.locator("#standing")).to_contain_text("10 of 10 points")
    expect(page.locator("#undelivered")).to_be_hidden()


def test_entries_typed_in_a_network_cut_past_the_end_are_shown_and_can_be_sent(sit, make, visit, student):
    page, work = sit(max_tries=3)
    type_answers(page, {"Nu": RIGHT["Nu"]})
    press(page, "Submit")
    expect(page.locator("#outcome .good")).to_contain_text("Submitted")
    close_in(10, page, work)
    page.context.set_offline(True)
    type_answers(page, RIGHT)
    expect(page.locator("#save-trouble")).to_contain_text("Not saved in time")
    page.context.set_offline(False)

    notice = page.locator("#undelivered")
    expect(notice).to_contain_text("did not arrive")
    expect(notice.locator("dd")).to_have_text([RIGHT["h"]])
    expect(page.locator("#outcome .good")).to_have_count(0)
    assert_accessible(page)
    page.get_by_role("link", name="Back to the quiz").click()
    page.locator(".notice", has_text="did not arrive").get_by_role("link").click()
    page.get_by_label("What happened?").fill("The wifi went down.")
    press(page, "Send them with a review request")
    expect(page.get_by_text("Your request is with the course staff")).to_be_visible()
    assert_accessible(page)
    assert Review.objects.get(work=work).undelivered == RIGHT
    page.get_by_role("link", name="A fixed wall").click()
    expect(page.get_by_text("have not answered yet")).to_be_visible()
    expect(notice).to_be_hidden()

    staff = visit(make.member(student.course, make.Role.STAFF))
    staff.goto(f"/courses/{student.course_id}/reviews/")
    staff.get_by_role("link", name="A fixed wall").click()
    expect(staff.get_by_text("when they could see their feedback")).to_be_visible()
    assert_accessible(staff)


def test_a_missed_quiz_leads_to_its_solutions(make, visit, student):
    closed = timezone.now() - timedelta(hours=1)
    make.quiz(student.course, title="Missed", closes_at=closed, solutions_at=closed)
    page = visit(student)
    page.goto(f"/courses/{student.course_id}/")
    page.get_by_role("link", name="Missed").click()
    page.get_by_role("link", name="A warm wall").click()
    expect(page.get_by_role("heading", name="Worked solution")).to_be_visible()
