"""Staff forms that are sent twice, or from a page that is out of date."""

import re
from datetime import UTC, datetime, timedelta

import pytest
import time_machine
from django.utils import timezone

from tests.support.teaching import address, form_data, republish, share, text_of

HOMEWORK = {
    "title": "Week 9",
    "opens_at": "2037-01-11T08:00",
    "due_at": "2037-01-18T23:59",
    "carried": "100",
    "solutions": "close",
}


@pytest.fixture
def teacher(instructor, client_of):
    return client_of(instructor)


def test_a_new_homework_sent_twice_leads_to_the_first(course, teacher):
    page = address("new_assignment", course, "homework")
    first, second = teacher.post(page, HOMEWORK), teacher.post(page, HOMEWORK)
    assert course.assignments.count() == 1
    assert second.url == first.url
    assert "nothing was made twice" in text_of(teacher.get(second.url))


def test_going_back_to_mend_a_new_homework_asks_whether_it_is_the_same_one(course, teacher):
    page, from_the_page = address("new_assignment", course, "homework"), HOMEWORK | {"asks": "1"}
    assert teacher.post(page, from_the_page).url == teacher.post(page, from_the_page).url
    mended = from_the_page | {"due_at": "2037-01-25T23:59"}
    asked = teacher.post(page, mended).text
    assert "2037-01-25T23:59" in asked
    teacher.post(re.search(r'formaction="([^"]+)"', asked)[1], mended)
    assert course.assignments.get().due_at.day == 25
    for _ in range(2):
        teacher.post(page, mended | {"second": ""})
    assert course.assignments.count() == 2


def test_a_second_homework_just_like_the_first_can_be_made_on_purpose(course, teacher):
    page = address("new_assignment", course, "homework")
    teacher.post(page, HOMEWORK)
    told = teacher.post(page, HOMEWORK, follow=True).content.decode()
    another = re.search(r'href="([^"]+)">Make another', told)[1]
    for _ in range(2):
        teacher.post(another, HOMEWORK)
    assert course.assignments.count() == 2


def test_a_form_acts_again_once_its_result_is_deleted_or_long_past(course, teacher):
    page = address("new_assignment", course, "homework")
    teacher.post(page, HOMEWORK)
    course.assignments.get().delete()
    teacher.post(page, HOMEWORK)
    assert course.assignments.count() == 1
    with time_machine.travel(timezone.now() + timedelta(hours=2)):
        teacher.post(page, HOMEWORK)
    assert course.assignments.count() == 2


def test_an_older_edit_form_does_not_put_back_an_older_due_date(course, make, teacher):
    homework = make.assignment(course, due_at=datetime(2037, 1, 18, 22, 59, tzinfo=UTC))
    page = address("edit_assignment", course, homework)
    older = form_data(teacher.get(page), title="Plates")
    teacher.post(page, form_data(teacher.get(page), due_at="2037-01-25T23:59"))

    back = teacher.post(page, older)
    homework.refresh_from_db()
    assert (homework.title, homework.due_at.day) == ("Week 1", 25)
    assert "Due: was “2037-01-18 23:59”, is now “2037-01-25 23:59”." in text_of(back)

    teacher.post(page, form_data(back))
    homework.refresh_from_db()
    assert (homework.title, homework.due_at.day) == ("Plates", 25)


def test_a_field_that_both_changed_keeps_what_was_typed(course, make, teacher):
    homework = make.assignment(course, max_tries=5)
    page = address("edit_assignment", course, homework)
    older = form_data(teacher.get(page), max_tries=3)
    teacher.post(page, form_data(teacher.get(page), max_tries=8))
    back = teacher.post(page, older)
    assert "Tries per exercise: was “5”, is now “8”. You have “3”." in text_of(back)
    teacher.post(page, form_data(back))
    assert course.assignments.get().max_tries == 3


@pytest.mark.parametrize("seen", [{}, {"seen": "[1"}, {"seen": '{"fields": 3}'}])
def test_an_edit_that_does_not_say_what_it_saw_is_saved(course, make, teacher, seen):
    teacher.post(address("edit_assignment", course, make.assignment(course)), HOMEWORK | seen)
    assert course.assignments.get().title == "Week 9"


def test_an_edit_sent_twice_does_not_clash_with_itself(course, make, teacher):
    page = address("edit_assignment", course, make.assignment(course))
    edit = form_data(teacher.get(page), title="Plates", allows_practice=True, instructions="One\r\ntwo ")
    assert [teacher.post(page, edit).status_code for _ in range(2)] == [302, 302]


def test_older_points_do_not_undo_newer_ones(course, make, teacher):
    homework = make.assignment(course, ["film-temperature", "meaning-of-biot"])
    first, second = (f"points_{item.pk}" for item in homework.items.all())
    page = address("items", course, homework)
    older = form_data(teacher.get(page), **{second: 4})
    teacher.post(page, form_data(teacher.get(page), **{first: 7}))
    back = teacher.post(page, older)
    assert "was “10”, is now “7”" in text_of(back)
    assert [item.points for item in homework.items.all()] == [7, 10]
    teacher.post(page, form_data(back))
    assert [item.points for item in homework.items.all()] == [7, 4]


def test_an_override_does_not_replace_one_that_its_page_did_not_show(course, make, student, teacher):
    item = make.assignment(course, ["film-temperature"]).items.get()
    page = address("score", course, item, student)
    mine, theirs = (form_data(teacher.get(page), points=each, reason="Paper") for each in (4, 9))
    assert [teacher.post(page, theirs).status_code for _ in range(2)] == [302, 302]
    back = teacher.post(page, mine)
    assert "The override: was none, is now 9 points." in text_of(back)
    assert share(item, student) == 0.9
    teacher.post(page, form_data(back))
    assert share(item, student) == 0.4


def test_an_accommodation_clashes_only_over_the_students_chosen(course, make, student, teacher):
    page, other = address("accommodations", course), make.member(course)
    older = form_data(teacher.get(page), extra_days=1)
    teacher.post(page, {"students": [student.pk], "extra_days": 5})
    assert "is now 5 more days for homework" in text_of(
        teacher.post(page, older | {"students": [student.pk]})
    )
    assert [teacher.post(page, older | {"students": [other.pk]}).status_code for _ in range(2)] == [302, 302]
    assert list(course.students().order_by("pk").values_list("extra_days", flat=True)) == [5, 1]


def test_an_older_version_page_does_not_put_back_an_older_version(course, make, teacher):
    item = make.assignment(course, ["film-temperature"]).items.get()
    page = address("item_version", course, item)
    republish(item, add='solution = "Two"')
    older = form_data(teacher.get(page), version=2, new_starts="")
    republish(item, replace=("Two", "Three"))
    teacher.post(page, {"version": 3, "new_starts": ""})
    assert "The version in use: was 1, is now 3." in text_of(teacher.post(page, older))
    item.refresh_from_db()
    assert item.version.number == 3
