import re
from datetime import timedelta

import pytest
from django.utils import timezone

from courses.agenda import agenda
from courses.models import Item, Sitting
from grading.models import Submission
from tests.support.reports import address, choosing, give, named, work_through

QUESTIONS = ["meaning-of-biot", "no-slip"]


@pytest.fixture
def homework(course, make):
    return make.assignment(course, QUESTIONS)


@pytest.fixture
def page(course, staff, client_of):
    client = client_of(staff)
    return lambda name="gradebook", *arguments, **query: client.get(address(name, course, *arguments), query)


def surnames(response):
    return [row.student.user.last_name for row in response.context["page"]]


def cells(response):
    """What a screen reader hears in each student's score cells."""
    found = re.findall(r'<a class="points"[^>]*>(.*?)</a>', response.text)
    return [
        re.sub(r"<[^>]+>", "", re.sub(r'<span[^>]*aria-label="([^"]*)">[^<]*', r"\1", each)) for each in found
    ]


def test_zero_not_started_waiting_and_overridden_all_differ(course, homework, make, page):
    item = homework.items.first()
    zero, _, waiting, overridden, both = (named(course, "A", name) for name in "BCDEF")
    work_through(item, zero, choosing(item, zero, "Its centre", seed=1))
    make.submission(item, waiting, marked=False)
    give(item, overridden, earned=0.2, override=0.75)
    work_through(item, both, choosing(item, both, "Its centre", seed=1))
    make.submission(item, both, marked=False)

    expected = ["0", "not started", "waiting", "overridden 7.5", "more to mark 0"]
    assert cells(page()) == expected
    assert cells(page("assignment", homework))[::2] == expected
    assert page().context["means"] == [2.5, 2.5]


def test_a_submission_that_was_set_aside_waits_until_the_student_submits_again(homework, student, make, page):
    item = homework.items.first()
    make.submission(item, student, marked=False)
    Submission.objects.update(state=Submission.State.SET_ASIDE)
    assert cells(page()) == ["waiting"]
    make.submission(item, student)
    assert cells(page()) == ["10"]


def test_staff_dropped_students_drafts_and_voided_items_are_left_out(course, homework, staff, make, page):
    first, second = homework.items.all()
    counted, dropped = named(course, "A", "Counted"), named(course, "A", "Dropped", dropped=True)
    for who in (counted, dropped, staff):
        give(first, who, 0.5)
        give(second, who, override=1.0)
    Item.objects.filter(pk=second.pk).update(voided=True)
    make.assignment(course, QUESTIONS, published=False)
    make.assignment(course, QUESTIONS, opens_at=timezone.now() + timedelta(days=1))

    shown = page()
    assert (surnames(shown), cells(shown), shown.context["possible"]) == (["Counted"], ["5"], 10)
    assert "Dropped</span>" in page("student", dropped).text


def test_search_ignores_case_accents_and_word_order(course, page):
    named(course, "Tomás", "Brühl", student_id="00731002")
    named(course, "Søren", "Łapa", listed_email="s.lapa@example.edu", listed_username="sl77")
    for search in ("bruhl tomas", "BRÜHL, Tom", "0073"):
        assert surnames(page(q=search)) == ["Brühl"]
    for search in ("soren", "s.lapa@", "SL77"):
        assert surnames(page(q=search)) == ["Łapa"]
    assert "No student fits" in page(q="%").text


def test_sorting_puts_not_started_below_zero_and_accents_in_their_place(course, homework, page):
    item = homework.items.first()
    for name, earned in (("Zorn", 0.0), ("Éclair", None), ("adams", 0.9), ("Fox", 1.0)):
        give(item, named(course, "A", name), earned)
    assert surnames(page()) == ["adams", "Éclair", "Fox", "Zorn"]
    assert surnames(page(sort="-name")) == ["Zorn", "Fox", "Éclair", "adams"]
    assert surnames(page(sort=homework.pk)) == ["Éclair", "Zorn", "adams", "Fox"]
    assert surnames(page(sort="-total")) == ["Fox", "adams", "Zorn", "Éclair"]
    assert surnames(page(sort="nonsense", page="x")) == surnames(page())


def test_a_student_in_two_sections_is_found_in_each_and_listed_once(course, make, page):
    monday, lab = (course.sections.create(name=name) for name in ("Monday", "Lab"))
    named(course, "A", "Both").sections.add(monday, lab)
    named(course, "A", "Only").sections.add(monday)
    assert surnames(page(section=lab.pk)) == ["Both"]
    assert [row.sections for row in page(section=monday.pk).context["page"]] == ["Lab, Monday", "Monday"]

    foreign = make.course().sections.create(name="Secret")
    refused = page(section=foreign.pk)
    assert refused.context["filters"].errors
    assert "Secret" not in refused.text


def test_a_pooled_quiz_shows_only_what_each_student_drew(course, student, make, page):
    quiz = make.quiz(course, QUESTIONS, picks=1)
    quiz.items.update(pooled=True)
    other, drawn = quiz.items.all()
    Sitting.objects.create(assignment=quiz, enrolment=student, started_at=timezone.now(), picked=[drawn.pk])
    give(drawn, student, 0.5)
    assert cells(page("assignment", quiz)) == ["not drawn", "5"]
    assert page().context["page"][0].total.points.share == 0.5
    own = page("student", student).text
    assert drawn.version.title in own
    assert other.version.title not in own


def test_a_large_class_is_paged_after_sorting(course, homework, page):
    for number in range(101):
        last = named(course, "A", f"N{number:03}")
    give(homework.items.first(), last, 1.0)
    assert surnames(page(page=2)) == ["N100"]
    assert surnames(page(sort="-total"))[0] == "N100"


def test_a_students_page_leads_to_their_submissions_and_names_their_mistakes(course, student, make, page):
    item = make.assignment(course).items.get()
    work_through(item, student, "wrong_regime", None)
    text = page("student", student).text
    assert f"/students/{student.pk}/" in text
    assert "Wrong regime" in text
    assert "✓ Fixed" in text


def test_markup_in_names_and_titles_stays_text(course, make, page):
    homework = make.assignment(course, QUESTIONS, title="<i>Week</i>")
    student = named(course, "<b>Bold</b>", "Name")
    student.sections.add(course.sections.create(name="<u>Lab</u>"))
    for response in (page(sort='"><i>'), page("assignment", homework), page("student", student)):
        assert "&lt;b&gt;Bold" in response.text
        assert not re.search("<b>Bold|<i>|<u>", response.text)


def test_another_courses_student_or_assignment_is_not_found(make, page):
    other = make.course()
    assert page("student", make.member(other)).status_code == 404
    foreign = make.assignment(other, QUESTIONS)
    assert page("assignment", foreign).status_code == 404
    assert page("item", foreign.items.first()).status_code == 404
    assert page("answers", foreign.items.first()).status_code == 404


def test_a_missed_quiz_lists_its_exercises_once_its_solutions_are_released(course, student, make):
    quiz = make.quiz(course, QUESTIONS, picks=1)
    quiz.items.update(pooled=True)
    course.assignments.update(solutions_at=quiz.closes_at + timedelta(hours=1))
    before, after = (agenda(student, quiz.closes_at + timedelta(minutes=each))[0] for each in (59, 61))
    assert (before.shows_items, after.shows_items) == (False, True)
    assert [line.item for line in after.lines] == [quiz.items.first()]
