from datetime import UTC, date, datetime, timedelta

import pytest
from django.db import transaction
from django.utils import timezone

from courses.handout import hand_out, start_practice
from courses.models import Digest, Item
from courses.reports import digests, mistakes
from courses.reports.scope import Scope
from courses.reports.stuck import details, stuck_students
from courses.teaching import extensions
from exercises import library, versions
from grading import intake, marking
from grading.locks import lock
from grading.tries import marked_tries
from tests.support.reports import address, choosing, give, named, work_through


@pytest.fixture
def wall(course, make):
    return make.assignment(course).items.get()


def ranking(course, **scope):
    return [(each.name, each.made, each.fixed) for each in mistakes.class_mistakes(Scope(course, **scope))]


def test_mistakes_are_ranked_by_students_and_not_by_tries(course, wall, staff, make, client_of):
    persistent, quick, slow, careful = (make.member(course) for _ in range(4))
    work_through(wall, persistent, *["wrong_regime"] * 4)
    work_through(wall, quick, "grashof_as_rayleigh", None)
    work_through(wall, slow, "grashof_as_rayleigh", "grashof_as_rayleigh", None)
    work_through(wall, careful, None)
    make.member(course)
    assert ranking(course) == [("grashof_as_rayleigh", 2, 2), ("wrong_regime", 1, 0)]

    page = client_of(staff).get(address("insights", course))
    assert (page.context["reteach"].name, page.context["students"]) == ("wrong_regime", 4)
    detail = client_of(staff).get(address("mistake", course, "wrong_regime"))
    assert [row[0] for row in detail.context["rows"]] == [persistent]
    assert detail.context["by_exercise"] == [(wall, 1, 0)]
    assert detail.context["example"]


def test_staff_dropped_students_practice_and_voided_items_do_not_count(course, wall, student, staff, make):
    work_through(wall, staff, "wrong_regime")
    work_through(wall, make.member(course, dropped=True), "wrong_regime")
    practice = start_practice(student, wall.version, wall)
    stored = intake.receive(
        practice, practice.question().model_entries("wrong_regime"), "key", timezone.now()
    )
    marking.mark_waiting(stored.pk)
    voided = make.assignment(course).items.get()
    work_through(voided, student, "wrong_regime")
    Item.objects.filter(pk=voided.pk).update(voided=True)

    assert Digest.objects.count() == 4
    assert ranking(course) == []
    assert mistakes.students_marked(Scope(course)) == 0


def test_the_last_exercise_with_a_mistake_decides_whether_it_is_fixed(course, wall, student, make):
    later = make.assignment(course).items.get()
    section = course.sections.create(name="Empty")
    work_through(later, student, "wrong_regime")
    work_through(wall, student, "wrong_regime", None, at=timezone.now() - timedelta(hours=5))
    assert ranking(course) == [("wrong_regime", 1, 0)]
    assert ranking(course, assignment=wall.assignment) == [("wrong_regime", 1, 1)]
    assert ranking(course, section=section) == []


def result(score, findings=(), **verdicts):
    return {
        "score": score,
        "steps": {step: {"verdict": verdict} for step, verdict in verdicts.items()},
        "findings": [{"mistake": name, "step": step, "certain": certain} for name, step, certain in findings],
    }


SLIP = result(0.5, [("slip", "Ra", True)], Ra="wrong", Nu="carried")


@pytest.mark.parametrize(
    ("later", "fixed"),
    [
        ([result(1, Ra="correct", Nu="correct")], True),
        ([result(0.5, [("unexplained", "Nu", False)], Ra="correct", Nu="wrong")], True),
        ([result(0.5, [("another", "Ra", True)], Ra="wrong", Nu="carried")], True),
        ([result(0.5, [("unexplained", "Ra", False)], Ra="wrong", Nu="carried")], False),
        ([result(0.5, [("slip", "Ra", False), ("another", "Ra", False)], Ra="wrong", Nu="carried")], False),
        ([result(0, Ra="blank", Nu="blank")], False),
        ([result(1, Ra="correct", Nu="correct"), SLIP], False),
        ([], False),
    ],
    ids=["right", "step right", "other slip", "guess", "possibly again", "blank", "relapse", "no try"],
)
def test_what_counts_as_fixing_a_mistake(later, fixed):
    digest = digests.summarise(1, [digests.Try(timezone.now(), each) for each in [SLIP, *later]], None)
    assert (digest.slips[0]["name"], digest.slips[0]["fixed"]) == ("slip", fixed)


def test_a_mistake_that_is_only_possible_is_not_counted_as_made():
    unsure = result(0.5, [("slip", "Nu", False), ("another", "Nu", False)], Nu="wrong", h="carried")
    assert digests.summarise(1, [digests.Try(timezone.now(), unsure)], None).slips is None


def test_a_regrade_that_accepts_the_answer_takes_the_mistake_away(course, student, make):
    item = make.assignment(course, ["meaning-of-biot"]).items.get()
    stored = work_through(item, student, choosing(item, student, "Its centre", seed=1))
    assert len(mistakes.popular_answers(Scope(course))) == 1

    exercise = item.version.exercise
    exercise.source = library.read("meaning-of-biot").replace("right = true\n", "")
    exercise.source = exercise.source.replace(
        'reason = "That happens', 'right = true\nreason = "That happens'
    )
    with transaction.atomic():
        work = lock(stored.work_id)
        work.rules = versions.publish(exercise)
        work.save()
        marking.record([marking.judge(stored, work, work.question())])
    assert mistakes.popular_answers(Scope(course)) == []
    assert Digest.objects.get().first_score == 1


def test_weeks_begin_on_monday_in_the_courses_zone(course, wall, make):
    # In Berlin: the last minute of a Sunday, the first of a Monday, and a fortnight on, in summer time.
    for at in (datetime(2026, 3, 15, 22, 59), datetime(2026, 3, 15, 23, 0), datetime(2026, 3, 29, 22, 0)):
        work_through(wall, make.member(course), "wrong_regime", "wrong_regime", at=at.replace(tzinfo=UTC))
    ranked = mistakes.class_mistakes(Scope(course))
    weeks = mistakes.weeks_of(ranked, course.zone)
    assert weeks.mondays == [date(2026, 3, day) for day in (9, 16, 23, 30)]
    assert weeks.students(ranked[0]) == [1, 1, 0, 1]


def test_wrong_options_are_counted_by_their_text_whatever_the_shuffle(course, make):
    one, several, formula = make.assignment(
        course, ["meaning-of-biot", "laminar-and-turbulent", "h-from-nusselt"]
    ).items.all()
    students = [make.member(course) for _ in range(4)]
    picks = [choosing(one, each, "Its centre", seed=seed) for seed, each in enumerate(students[:3])]
    assert len({each["answer"] for each in picks}) > 1
    work_through(one, students[0], picks[0], choosing(one, students[0], "The air", seed=0), None)
    work_through(one, students[1], picks[1])
    work_through(one, students[2], picks[2])
    work_through(one, students[3], None)
    work_through(
        several, students[0], choosing(several, students[0], "The local", "The shear", "The speed", seed=0)
    )
    work_through(formula, students[0], {"answer": "L*Nu/k"})

    found = [
        (a.kind, a.text[:16], a.gave, a.fixed, a.answered) for a in mistakes.popular_answers(Scope(course))
    ]
    assert found == [
        ("chose", "Its centre stays", 3, 1, 4),
        ("chose", "The speed of the", 1, 0, 1),
        ("left_out", "The thickness of", 1, 0, 1),
        ("formula", "The conductivity", 1, 0, 1),
    ]
    assert ranking(course) == []


def test_who_is_stuck(course, wall, staff, make, client_of):
    now = timezone.now()
    closed = make.assignment(course, due_at=now - timedelta(hours=1), max_tries=2).items.get()
    stuck, spent, trying, solved, excused = (named(course, "A", name) for name in "VWXYZ")
    work_through(wall, stuck, *["wrong_regime"] * 3, at=now - timedelta(hours=9))
    work_through(closed, spent, *["wrong_regime"] * 2, at=now - timedelta(hours=2))
    work_through(wall, trying, *["wrong_regime"] * 2)
    work_through(wall, solved, *["wrong_regime"] * 3, None)
    work_through(wall, excused, *["wrong_regime"] * 3)
    give(wall, excused, override=1.0)

    found = details(Scope(course), stuck_students(Scope(course), now), now)
    assert [(each.student, each.struggles[0].is_open) for each in found] == [(stuck, True), (spent, False)]
    assert found[0].struggles[0].unfixed == ["Wrong regime"]
    assert "A V" in client_of(staff).get(address("stuck", course)).text


def test_who_is_stuck_goes_by_each_students_own_dates_and_tries(course, staff, make, client_of):
    now = timezone.now()
    homework = make.assignment(course, due_at=now - timedelta(hours=1), max_tries=2)
    extended, accommodated, with_tries_left, plain = (named(course, "A", name) for name in "WXYZ")
    extensions.grant(homework, [extended], extensions.Grant(now + timedelta(days=1)), "", staff.user)
    extensions.grant(homework, [with_tries_left], extensions.Grant(extra_tries=1), "", staff.user)
    extensions.accommodate(course, [accommodated], None, 2, "", staff.user)
    for hours, student in enumerate((plain, with_tries_left, accommodated, extended), start=2):
        work_through(homework.items.get(), student, *["wrong_regime"] * 2, at=now - timedelta(hours=hours))

    found = client_of(staff).get(address("stuck", course)).context["stuck"]
    shown = [(each.student, each.struggles[0].is_open) for each in found]
    assert shown == [(accommodated, True), (extended, True), (plain, False)]


def test_who_is_stuck_names_a_mistake_in_a_formula(course, student, staff, make, client_of):
    item = make.assignment(course, ["h-from-nusselt"]).items.get()
    work_through(item, student, *[{"answer": "Nu*k"}] * 3)
    assert "A formula with the wrong dimensions" in client_of(staff).get(address("stuck", course)).text


@pytest.mark.parametrize("change", [{"published": False}, {"opens_at": datetime(2999, 1, 1, tzinfo=UTC)}])
def test_an_assignment_that_leaves_the_gradebook_leaves_insights(
    course, wall, student, staff, client_of, change
):
    work_through(wall, student, *["wrong_regime"] * 3)
    course.assignments.update(**change)
    client = client_of(staff)
    for page in (("insights",), ("stuck",), ("items",), ("mistake", "wrong_regime")):
        text = client.get(address(page[0], course, *page[1:])).text
        assert str(student) not in text and "A warm wall" not in text
    assert "Nothing has been marked" in client.get(address("insights", course)).text
    assert "Wrong regime" in client.get(address("item", course, wall)).text


def test_keeping_the_digest_costs_two_queries(wall, student, django_assert_num_queries):
    work_through(wall, student, "wrong_regime", None)
    work = hand_out(wall, student)
    with django_assert_num_queries(2):
        digests.refresh(marked_tries([work.pk]))


def test_an_authors_own_mistake_is_listed_under_its_label(course, student, staff, make, client_of):
    own = """
[own_mistake.tripled]
label = "<b>Tripled</b>"
step = "Q"
formula = "3.3 * Q"
message = "Why?"
"""
    item = make.assignment(course, [make.version(course, source=library.read("warm-wall") + own)]).items.get()
    work_through(item, student, "tripled")
    for page in (
        address("insights", course),
        address("mistake", course, "tripled"),
        address("answers", course, item),
    ):
        assert "&lt;b&gt;Tripled" in client_of(staff).get(page).text
    assert client_of(staff).get(address("mistake", course, "no_such_thing")).status_code == 404


def test_an_empty_course_has_every_page(course, instructor, client_of):
    for name in ("gradebook", "insights", "stuck", "items", "exports", "my_mistakes"):
        assert client_of(instructor).get(address(name, course)).status_code == 200
    assert client_of(instructor).get(address("mistake", course, "wrong_regime")).status_code == 200
