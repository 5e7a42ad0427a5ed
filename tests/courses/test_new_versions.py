"""Who gets an exercise's new version, after some have started it and others have it on paper."""

import re

import pytest
from django.urls import reverse

from courses.handout import hand_out
from courses.models import Regrade, Score
from courses.teaching import overrides
from exercises import versions
from exercises.models import FROM_LIBRARY
from tests.support.teaching import (
    FIXED_WALL,
    H_4_PERCENT_OFF,
    RIGHT,
    address,
    republish,
    run,
    share,
    text_of,
)

CORRECTED = ("A wall", "A painted wall")
HOTTER = (r'(?s)A wall(.*)"45 °C", to = "90 °C"', r'A painted wall\1"95 °C", to = "120 °C"')


@pytest.fixture
def teacher(instructor, client_of):
    return client_of(instructor)


@pytest.fixture
def wall(make, course):
    return make.assignment(course).items.get()


@pytest.fixture
def fixed(make, course):
    return make.assignment(course, [make.version(course, source=FIXED_WALL)]).items.get()


@pytest.fixture
def use(course, teacher):
    def newest(item, button):
        return text_of(teacher.post(address("item_version", course, item), {button: ""}, follow=True))

    return newest


@pytest.fixture
def page_of(course, client_of):
    def opened(item, who):
        return text_of(client_of(who).get(reverse("student:item", args=[course.pk, item.pk]), follow=True))

    return opened


def numbers(item, student):
    return Score.objects.get(item=item, enrolment=student).work.variant.drawn


def test_after_print_those_who_have_not_started_get_the_new_text_on_the_same_numbers(
    make, course, wall, student, teacher, use, page_of
):
    started = make.member(course)
    teacher.post(address("print", course, wall.assignment))
    printed = numbers(wall, student)
    page_of(wall, started)
    republish(wall, replace=CORRECTED)
    told = use(wall, "new_starts")
    assert "1 student with a printed sheet keeps the same numbers" in told
    assert "1 student who has started keeps an earlier version" in told
    assert "A painted wall" in page_of(wall, student)
    assert numbers(wall, student) == printed
    assert "A painted wall" not in page_of(wall, started)


def test_printed_numbers_that_do_not_fit_are_drawn_again_unless_marked_on_paper(
    make, course, wall, student, teacher, instructor, use, page_of
):
    sat_it = make.member(course)
    teacher.post(address("print", course, wall.assignment))
    overrides.override(wall, sat_it, 8, "On paper", instructor.user)
    marked_on = numbers(wall, sat_it)
    republish(wall, replace=HOTTER)
    warning = "1 student with a printed sheet gets another problem: print again"
    assert warning in text_of(teacher.get(address("item_version", course, wall)))
    assert warning in use(wall, "new_starts")
    assert "A painted wall" in page_of(wall, student)
    assert int(numbers(wall, student)["given"]["T_s"].split()[0]) >= 95
    assert (numbers(wall, sat_it), share(wall, sat_it)) == (marked_on, 0.8)


def test_a_corrected_statement_reaches_those_who_have_started_and_moves_no_mark(
    make, course, fixed, student, use, page_of
):
    make.submission(fixed, student, entries=H_4_PERCENT_OFF)
    republish(fixed, add="tolerance = 0.05", replace=CORRECTED)
    assert "1 student who has started sees its text" in use(fixed, "everyone")
    assert "A painted wall" in page_of(fixed, student)
    make.submission(fixed, student, entries=H_4_PERCENT_OFF | {"h": "4.46"})
    assert (share(fixed, student), hand_out(fixed, student).submissions.count()) == (0.5, 2)
    assert "1 student who has started" in course.grade_changes.get().what


def test_a_narrower_range_reaches_just_those_whose_numbers_it_still_has(make, course, wall, use, page_of):
    students = [make.member(course) for _ in range(12)]
    for seed, student in enumerate(students):
        hand_out(wall, student, seed)
    hot = [int(numbers(wall, each)["given"]["T_s"].split()[0]) >= 68 for each in students]
    republish(wall, replace=(r'(?s)A wall(.*)"45 °C"', r'A painted wall\1"68 °C"'))
    use(wall, "everyone")
    assert ["A painted wall" in page_of(wall, each) for each in students] == hot
    assert set(hot) == {True, False}


@pytest.mark.parametrize(
    "change",
    [
        ("Pr = 0.7", "Pr = 0.71"),
        ('"Nu", "h"', '"h"'),
        ('"4 m"', '"5 m"'),
        ("vertical_power_turbulent", "churchill_chu"),
    ],
)
def test_a_text_does_not_reach_started_work_that_it_no_longer_describes(
    make, fixed, student, use, page_of, change
):
    make.submission(fixed, student, entries=RIGHT)
    republish(fixed, replace=CORRECTED)
    republish(fixed, replace=change)
    assert "1 student who has started keeps an earlier version" in use(fixed, "everyone")
    assert "A painted wall" not in page_of(fixed, student)


def test_a_regrade_brings_the_text_along_with_a_new_key(make, course, fixed, student, teacher, use, page_of):
    make.submission(fixed, student, entries=RIGHT)
    on_paper = make.member(course)
    teacher.post(address("print", course, fixed.assignment))
    republish(fixed, replace=CORRECTED)
    republish(fixed, replace=(r"correlations = \[", 'correlations = ["churchill_chu", '))
    use(fixed, "regrade")
    regrade = run(Regrade.objects.get())
    assert "who has started sees its text" in text_of(teacher.get(address("regrade", course, regrade)))
    assert "A painted wall" not in page_of(fixed, student)
    teacher.post(address("apply_regrade", course, regrade), {"reason": "Both are fair"})
    run(regrade)
    assert all("A painted wall" in page_of(fixed, each) for each in (student, on_paper))
    assert share(fixed, student) == 1


@pytest.mark.parametrize(
    ("change", "reaches"),
    [
        (('text = "50 °C"', 'text = "About 50 °C"'), True),
        ((r'(?s)text = "50 °C"(.*)text = "20 °C"', r'text = "20 °C"\1text = "50 °C"'), False),
    ],
)
def test_reworded_options_reach_an_answer_that_was_given_and_moved_ones_do_not(
    make, course, student, use, change, reaches
):
    item = make.assignment(course, ["film-temperature"]).items.get()
    given = make.submission(item, student).entries
    republish(item, replace=change)
    use(item, "everyone")
    work = hand_out(item, student)
    assert (work.variant.version.number == 2) == reaches
    assert work.question().mark(given)["score"] == 1


def test_the_picker_shows_the_title_that_it_assigns(make, course, teacher):
    exercise = make.version(course, source=FIXED_WALL).exercise
    page = address("add_items", course, make.assignment(course, ()))
    assert "unpublished" not in text_of(teacher.get(page))
    exercise.title, exercise.source = "A draft door", FIXED_WALL.replace("A fixed wall", "A draft door")
    exercise.save()
    shown = text_of(teacher.get(page))
    assert "A fixed wall version 1, without your unpublished changes" in shown
    assert "A draft door" not in shown


def ticked(teacher, page, title):
    """Adds the exercise whose box has this label."""
    value = re.search(rf'value="([^"]+)"> <span>{title}', teacher.get(page).content.decode())[1]
    teacher.post(page, {"exercise": value})


def test_the_picker_tells_an_own_exercise_from_the_librarys_of_the_same_name(make, course, teacher):
    versions.publish(course.bank.exercises.create(name="warm-wall", title="Own", source=FIXED_WALL))
    homework = make.assignment(course, ())
    for title in ("A warm wall", "A fixed wall"):
        ticked(teacher, address("add_items", course, homework), title)
    assert [str(item) for item in homework.items.all()] == ["A warm wall", "A fixed wall"]


def test_the_picker_shows_an_unpublished_copy_in_place_of_the_librarys_text(make, course, teacher):
    copy = {"name": "warm-wall", "identity": f"{FROM_LIBRARY}warm-wall"}
    course.bank.exercises.create(title="A fixed wall", source=FIXED_WALL, **copy)
    homework = make.assignment(course, ())
    page = address("add_items", course, homework)
    assert "A warm wall" not in text_of(teacher.get(page))
    ticked(teacher, page, "A fixed wall")
    assert str(homework.items.get()) == "A fixed wall"
