"""Archiving a course, and deleting one that nobody has worked in."""

from datetime import timedelta

import pytest
import time_machine
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from accounts.models import Mail, User
from courses import quizzes
from courses.handout import hand_out, start_practice
from courses.models import Course, Role
from exercises.models import Bank, Exercise, Variant
from exercises.versions import publish_from_library
from grading import intake
from grading.models import Submission, Work
from tests.support import mailbox
from tests.support.people import Desk
from tests.support.reports import address, give, rows_of
from tests.support.student import Tab
from tests.support.teaching import address as teaching


@pytest.fixture
def desk(instructor):
    return Desk(instructor)


def test_an_archived_course_is_read_but_not_changed_until_it_is_brought_back(desk, student, make, client_of):
    course, homework = desk.course, make.assignment(desk.course)
    item = homework.items.get()
    make.submission(item, student, "wrong_regime")
    tab, grades = Tab(client_of(student), item), rows_of(desk.client.get(address("download", course, "csv")))
    assert "Week 1" in desk.get("archive").text
    for _ in range(2):
        assert desk.post("archive").status_code == 302

    refused = tab.submit(tab.answers())
    assert refused.status_code == 423 and "archived" in refused.json()["error"]
    assert (
        "archived"
        in desk.client.post(teaching("score", course, item, student), {"points": 1, "reason": "x"}).text
    )
    assert desk.client.post(reverse("authoring:new", args=[course.bank_id])).status_code == 423
    assert Submission.objects.count() == 1 and tab.client.get(tab.url).status_code == 200
    assert rows_of(desk.client.get(address("download", course, "csv"))) == grades
    assert "Upload a roster" not in desk.get("list").text

    desk.post("archive", restore="")
    assert tab.submit(tab.answers()).status_code == 202


def test_nobody_comes_into_an_archived_course_and_no_invitation_leaves(desk, settings):
    mailbox.turn_on(settings)
    desk.upload("Nkem Abara <nabara@example.edu>", invite="on")
    links = desk.join_link(), desk.links()["Nkem Abara"]
    assert Mail.objects.exists()
    desk.post("archive")
    Client().post(reverse("accounts:forgotten"), {"login": "nabara@example.edu"})
    assert not Mail.objects.exists()
    for link in links:
        page = Client().get(link)
        assert page.status_code == 404 and "archived" in page.text
    desk.post("archive", restore="")
    assert [Client().get(link).status_code for link in links] == [200, 200]


def test_a_course_is_not_archived_while_a_student_sits_a_quiz(desk, student, make):
    quizzes.start(make.quiz(desk.course), student, timezone.now())
    assert "sitting" in desk.post("archive").text and not Course.objects.get().archived
    with time_machine.travel(timezone.now() + timedelta(minutes=46)):
        desk.post("archive")
    assert Course.objects.get().archived


def test_the_copy_of_an_archived_course_is_in_use(course, make):
    desk = Desk(make.member(course, Role.INSTRUCTOR, make.user(may_create_courses=True)))
    desk.post("archive")
    desk.post("copy", title="Next")
    assert list(Course.objects.order_by("pk").values_list("archived", flat=True)) == [True, False]


def test_an_unused_course_is_deleted_with_all_that_is_its_own(desk, instructor, student, make):
    elsewhere = make.assignment(make.course("Fluids")).items.get()
    make.submission(elsewhere, make.member(elsewhere.assignment.course, person=student.user))
    counts = [model.objects.count() for model in (Work, Variant, Exercise, User)]
    item = make.assignment(desk.course).items.get()
    desk.upload("Ann Lee\nBo Zhang")
    hand_out(item, student)
    make.submission(item, instructor)
    start_practice(instructor, item.version, item)
    page = desk.get("delete").text
    assert "1 assignment," in page and "1 exercise" in page and Course.objects.count() == 2

    assert [desk.post("delete").status_code for _ in range(2)] == [302, 302]
    assert Course.objects.get().title == "Fluids" and Bank.objects.count() == 1
    assert [model.objects.count() for model in (Work, Variant, Exercise, User)] == counts


@pytest.mark.parametrize("use", ["submission", "draft", "points", "practice"])
def test_a_course_with_a_students_work_is_not_deleted(desk, student, make, client_of, use):
    item = make.assignment(desk.course).items.get()
    assert "Delete the course</button>" in desk.get("delete").text
    if use == "submission":
        make.submission(item, student)
    elif use == "draft":
        Tab(client_of(student), item).save({"h": "4"})
    elif use == "points":
        give(item, student, override=1)
    else:
        work = start_practice(student, publish_from_library("warm-wall", None))
        intake.receive(work, {"h": "4"}, "key", timezone.now())
    desk.post("standing", student.pk, action="drop")
    page = desk.post("delete").text
    assert "can’t be deleted" in page and "Delete the course</button>" not in page
    assert student.scores.exists() or student.practices.exists()
