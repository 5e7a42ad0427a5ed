"""An instructor, a staff member and a student go through a term, on a running site."""

import re
import signal
from datetime import timedelta
from unittest import mock

import pytest
from django.db import transaction
from django.utils import timezone
from playwright.sync_api import expect

from courses.handout import hand_out
from courses.models import GradeChange, Regrade
from courses.teaching import regrades, reviews
from grading import intake, marking
from grading.models import Marking, Submission
from tests.support.browser import assert_accessible, type_answers
from tests.support.services import wait_for
from tests.support.sites import Site
from tests.support.teaching import FIXED_WALL, H_4_PERCENT_OFF, RIGHT, address, republish, run, share

PATIENT = 60_000


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name).first.click()


def on_the_wall(course, moment):
    return f"{moment.astimezone(course.zone):%Y-%m-%dT%H:%M}"


def test_an_instructor_sets_up_a_term(site, make, visit):
    course = make.course()
    make.member(course)
    page = visit(make.member(course, make.Role.INSTRUCTOR))
    page.goto(address("assignments", course))
    assert_accessible(page)
    press(page, "Copy the ready course")
    expect(page.get_by_role("status")).to_contain_text("Copied 4 assignments", timeout=PATIENT)
    assert_accessible(page)

    follow(page, "New homework")
    page.get_by_label("Title").fill("Extra")
    page.get_by_label("Due", exact=True).fill("2037-03-29T02:30")
    press(page, "Save and choose exercises")
    expect(page.get_by_text("There is no 02:30 on 29 March 2037 in Europe/Berlin")).to_be_visible()
    assert_accessible(page)

    page.goto(address("assignments", course))
    follow(page, "New quiz")
    page.get_by_label("Title").fill("Short quiz")
    expect(page.get_by_label("Time of release")).to_be_hidden()
    page.get_by_label("At a later time").check()
    page.get_by_label("Time of release").fill("2037-06-01T09:00")
    press(page, "Save and choose exercises")
    for title in ("A warm wall", "The film temperature"):
        page.get_by_label("Find an exercise").fill(title.lower())
        page.get_by_role("checkbox", name=title).first.check()
    expect(page.get_by_role("checkbox", name="A warm wall")).to_be_visible()
    expect(page.get_by_role("checkbox", name="From Nu to h")).to_have_count(0)
    assert_accessible(page)
    press(page, "Add the ticked exercises")

    follow(page, "Points and pool")
    for title in ("A warm wall", "The film temperature"):
        page.get_by_label(f"{title} is in the pool").check()
        page.get_by_label(f"Points for {title}").fill("5")
    page.get_by_label("Exercises that each student gets").fill("1")
    assert_accessible(page)
    page.keyboard.press("Enter")
    press(page, "Publish")
    expect(page.get_by_role("heading", level=1)).to_have_text("Short quiz Open")
    expect(page.get_by_text("Quiz · 5 points")).to_be_visible()
    assert str(course.assignments.get(title="Short quiz").items.first()) == "A warm wall"
    assert_accessible(page)

    for link in ("Remove A warm wall", "Delete…"):
        follow(page, link)
        assert_accessible(page)
        page.go_back()
    follow(page, "Print")
    assert_accessible(page)
    for button in ("Make the key", "Make the sheets"):
        press(page, button)
        expect(page.get_by_role("article")).to_have_count(1, timeout=PATIENT)
        assert_accessible(page)
        follow(page, "Back")


@pytest.mark.parametrize("site", ["embedded", "department"], indirect=True)
def test_a_review_leads_to_an_override_an_extension_and_a_regrade(site, make, visit):
    course = make.course()
    due_at = timezone.now() - timedelta(hours=1)
    late = {"closes_at": due_at + timedelta(days=2), "late_steps": [{"hours": 48, "credit": 0.5}]}
    homework = make.assignment(course, [make.version(course, source=FIXED_WALL)], due_at=due_at, **late)
    item, student, classmate = homework.items.get(), make.member(course), make.member(course)
    check = assert_accessible if site.redis is None else lambda page: None
    make.submission(item, classmate, entries=H_4_PERCENT_OFF, at=due_at, marked=False)

    learner = visit(student)
    learner.goto(f"/courses/{course.pk}/items/{item.pk}/")
    type_answers(learner, H_4_PERCENT_OFF)
    press(learner, "Submit")
    expect(learner.locator(".verdict.wrong")).to_be_visible(timeout=PATIENT)
    learner.goto(f"{learner.url.partition('#')[0]}tries/{hand_out(item, student).submissions.get().pk}/")
    follow(learner, "Ask for a review")
    learner.get_by_label("What should we look at?").fill("I read k from another table.")
    check(learner)
    press(learner, "Ask for a review")
    expect(learner.get_by_text("Waiting", exact=True)).to_be_visible()

    helper = visit(make.member(course, make.Role.STAFF))
    helper.goto(address("assignments", course))
    follow(helper, "1 request for a review")
    follow(helper, str(student))
    helper.locator("summary", has_text="Override").click()
    helper.get_by_label("Points").fill("8")
    helper.get_by_label("Reason").fill("Another table")
    check(helper)
    press(helper, "Set the points")
    helper.get_by_label("Your answer").fill("Fair enough: 8 points.")
    press(helper, "Send the answer")
    expect(helper.get_by_text("Nobody is waiting for an answer.")).to_be_visible()
    learner.reload()
    expect(learner.get_by_text("Fair enough: 8 points.")).to_be_visible()
    expect(learner.get_by_text("is now 8 of 10 points")).to_be_visible()
    check(learner)

    helper.goto(address("score", course, item, student))
    follow(helper, "Extend")
    helper.get_by_label("Due", exact=True).fill(on_the_wall(course, due_at + timedelta(days=1)))
    press(helper, "Grant")
    expect(helper.get_by_text("Granted to 1 student.")).to_be_visible()
    check(helper)
    follow(helper, "Standing accommodations")
    helper.get_by_label("Find a student").fill(classmate.user.last_name)
    helper.get_by_role("checkbox", name=str(classmate)).check()
    helper.get_by_label("More time in every quiz").fill("50")
    press(helper, "Save")
    expect(helper.get_by_role("cell", name="50%")).to_be_visible()
    check(helper)

    republish(item, add="tolerance = 0.05")
    teacher = visit(make.member(course, make.Role.INSTRUCTOR))
    teacher.goto(address("assignments", course))
    follow(teacher, "has a newer version")
    check(teacher)
    press(teacher, "Preview the regrade")
    expect(teacher.get_by_role("row", name=str(classmate))).to_contain_text("+5", timeout=PATIENT)
    expect(teacher.get_by_role("row", name=str(student))).to_contain_text("Override stands")
    assert share(item, classmate) == 0.5
    check(teacher)
    teacher.get_by_label("Reason").fill("Tables differ")
    press(teacher, "Apply the regrade")
    expect(teacher.get_by_role("heading", level=1)).to_have_text("Regrade Applied", timeout=PATIENT)
    assert (share(item, classmate), share(item, student)) == (1, 0.8)

    follow(teacher, "Week 1")
    follow(teacher, "Void")
    check(teacher)
    teacher.get_by_label("Reason").fill("Misprint")
    press(teacher, "Void the exercise")
    follow(teacher, "Audit trail")
    reasons = [re.compile(each) for each in ("Misprint", "Tables differ", "Another table")]
    expect(teacher.locator(".trail").get_by_text("Reason:")).to_have_text(reasons)
    check(teacher)


def test_the_reviews_tab_and_the_progress_bar(site, make, visit):
    course = make.course()
    item = make.quiz(course, [make.version(course, source=FIXED_WALL)]).items.get()
    work, now = hand_out(item, make.member(course)), timezone.now()
    draft = intake.receive(work, {"Nu": "640", "h": "4 kg"}, "draft-1", now, automatic=True)
    marking.mark_waiting(draft.pk)
    reviews.ask(draft, "It was a typo.", now)
    crashed = hand_out(item, make.member(course)).submissions.create(
        key="after-0", entries=RIGHT, received_at=now, state="set_aside", fault="ZeroDivisionError"
    )
    page = visit(make.member(course, make.Role.INSTRUCTOR))
    page.goto(address("reviews", course))
    expect(page.get_by_text("4 kg")).to_be_visible()
    assert_accessible(page)
    press(page, "Put back")
    wait_for(Submission.objects.filter(pk=crashed.pk, state="marked").exists, "the sweeper")

    held = {"total": 2, "claimed_until": now + timedelta(hours=1)}
    regrade = Regrade.objects.create(
        assignment=item.assignment, terms={"carried": 0.5}, what="Carried", **held
    )
    page.goto(address("regrade", course, regrade))
    expect(page.get_by_role("progressbar", name="0 of 2 scores")).to_be_visible()
    assert_accessible(page)
    # No message was ever sent for this regrade, so only the sweeper can start it.
    Regrade.objects.filter(pk=regrade.pk).update(claimed_until=None)
    expect(page.get_by_text("No student’s score would change.")).to_be_visible(timeout=PATIENT)


def test_a_regrade_finishes_after_the_server_is_killed_in_the_middle(tmp_path, django_db_blocker, make):
    students = 130
    with Site(tmp_path) as site, django_db_blocker.unblock(), site.database():
        site.start()
        site.stop("web")
        course = make.course()
        item, by = make.assignment(course, [make.version(course, source=FIXED_WALL)]).items.get(), make.user()
        with transaction.atomic():
            for _ in range(students):
                make.submission(item, make.member(course), entries=H_4_PERCENT_OFF)
            regrade = run(regrades.propose_version(item, republish(item, add="tolerance = 0.05"), by))
        # Celery is eager in this process, so the message is lost on purpose.
        with mock.patch.object(regrades, "ring_after_commit"):
            regrades.apply(regrade, "Too strict", by)
        site.spawn("web", "serve", "--port", str(site.port))
        wait_for(Regrade.objects.filter(done__gt=0).exists, "the first chunk", seconds=120)
        site.stop("web", signal.SIGKILL)
        assert Regrade.objects.get().done < students
        site.start()
        wait_for(Regrade.objects.filter(state="applied").exists, "the regrade")
        assert set(item.scores.values_list("earned", flat=True)) == {1}
        assert Marking.objects.count() == 2 * students
        assert GradeChange.objects.exclude(enrolment=None).count() == students
