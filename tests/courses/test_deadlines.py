from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from courses.deadlines import schedule
from courses.models import Assignment, Course, Enrolment, Extension, Sitting
from courses.scores import earned_share

BERLIN = ZoneInfo("Europe/Berlin")
# Summer time begins in Berlin on 28 March 2027.
DUE = datetime(2027, 3, 26, 23, 59, tzinfo=BERLIN).astimezone(UTC)
SECOND, MINUTE, HOUR, DAY = (timedelta(seconds=n) for n in (1, 60, 3600, 86400))


def dates(extension=None, sitting=None, student=None, **fields):
    defaults = {"opens_at": DUE - 7 * DAY, "due_at": DUE, "closes_at": DUE}
    assignment = Assignment(course=Course(time_zone="Europe/Berlin"), **defaults | fields)
    return schedule(assignment, student or Enrolment(), extension, sitting)


def quiz(started_before_close=None, **fields):
    sitting = Sitting(started_at=DUE - started_before_close) if started_before_close else None
    return dates(**{"kind": "quiz", "time_limit_minutes": 45, "sitting": sitting} | fields)


def with_late_window(**fields):
    steps = [{"hours": 24, "credit": 0.5}, {"hours": 72, "credit": 0.25}]
    return dates(closes_at=DUE + 5 * DAY, late_steps=steps, **fields)


@pytest.mark.parametrize(("offset", "accepted"), [(-SECOND, True), (0 * SECOND, True), (SECOND, False)])
def test_a_deadline_includes_its_own_instant(offset, accepted):
    assert dates().accepts(DUE + offset) is accepted
    assert dates().credit(DUE + offset) == float(accepted)


def test_nothing_is_accepted_before_the_opening():
    assert not dates().accepts(DUE - 7 * DAY - SECOND)


@pytest.mark.parametrize(("late", "credit"), [(SECOND, 0.5), (DAY, 0.5), (DAY + SECOND, 0.25), (4 * DAY, 0)])
def test_late_steps_give_their_credit(late, credit):
    assert with_late_window().credit(DUE + late) == credit


def test_days_keep_the_time_on_the_clock_across_summer_time():
    monday = datetime(2027, 3, 29, 23, 59, tzinfo=BERLIN)
    assert dates(student=Enrolment(extra_days=3)).due_at == monday
    assert with_late_window().late_steps[1].until == monday


def test_six_on_time_and_four_at_half_credit_make_eight():
    assert earned_share([(DUE - HOUR, 0.6), (DUE + HOUR, 1.0)], with_late_window()) == 0.8


@given(st.lists(st.tuples(st.integers(-100, 150), st.floats(0, 1)), min_size=2, max_size=8))
def test_a_further_try_never_lowers_a_homework_score(drawn):
    tries = [(DUE + hours * HOUR, score) for hours, score in sorted(drawn)]
    before, after = (earned_share(some, with_late_window()) for some in (tries[:-1], tries))
    assert before <= after <= max(score for _, score in tries) + 1e-9


def test_no_try_differs_from_zero():
    assert earned_share([], dates()) is None
    assert earned_share([(DUE, 0.0)], dates()) == 0


def test_the_last_answer_counts_in_a_quiz():
    assert earned_share([(DUE - 9 * MINUTE, 1.0), (DUE - MINUTE, 0.25)], quiz(20 * MINUTE)) == 0.25


def test_an_extension_carries_the_late_window_along():
    extended = with_late_window(extension=Extension(due_at=DUE + 10 * DAY))
    assert [extended.credit(DUE + days * DAY) for days in (10, 11, 13)] == [1, 0.5, 0.25]


def test_an_extension_takes_nothing_away():
    assert dates(extension=Extension(due_at=DUE - DAY)).closes_at == DUE


def test_solutions_wait_for_the_students_own_close():
    extension = Extension(due_at=DUE + 2 * DAY)
    assert dates(solutions_at=DUE).shows_solutions(DUE + HOUR)
    assert not dates(solutions_at=DUE, extension=extension).shows_solutions(DUE + HOUR)
    assert dates(solutions_at=DUE, extension=extension).shows_solutions(DUE + 2 * DAY + SECOND)
    assert not dates().shows_solutions(DUE + 100 * DAY)


def test_a_quiz_started_late_ends_at_the_close():
    sat = quiz(20 * MINUTE)
    assert sat.ends_at - sat.started_at == 20 * MINUTE


@pytest.mark.parametrize(("started", "length"), [(20, 30), (300, 55)])
def test_granted_minutes_are_really_there(started, length):
    sat = quiz(started * MINUTE, extension=Extension(extra_minutes=10))
    assert sat.ends_at - sat.started_at == length * MINUTE


def test_a_standing_accommodation_fits_a_quiz_that_fills_its_window():
    sat = quiz(40 * MINUTE, time_limit_minutes=40, student=Enrolment(extra_time_percent=25))
    assert sat.ends_at - sat.started_at == 50 * MINUTE


def test_a_quiz_takes_no_answer_before_it_is_started_and_holds_feedback_to_the_close():
    assert not quiz().accepts(DUE - HOUR)
    assert not quiz(5 * HOUR).shows_feedback(DUE - HOUR)
    assert quiz(5 * HOUR).shows_feedback(DUE + SECOND)
