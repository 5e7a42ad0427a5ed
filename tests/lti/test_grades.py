import time
from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from courses import membership
from courses.models import Assignment, Extension, Score, Sitting
from courses.signals import grades_changed
from courses.teaching import overrides, regrades
from exercises import versions
from lti import keys, outbox, rounds, transport
from lti.models import Change, Delivery, Platform
from tests.lti import driver
from tests.lti.driver import Browser, sweep
from tests.lti.mocks import INSTRUCTOR, Canvas, Lms, Moodle, Reply, seconds

on_canvas = pytest.mark.parametrize("lms", [Canvas], indirect=True)
on_moodle = pytest.mark.parametrize("lms", [Moodle], indirect=True)
on_each = pytest.mark.parametrize("lms", [Lms, Canvas, Moodle], indirect=True)


def arrive(lms, subject, assignment, column=None):
    browser = Browser(lms)
    browser.launch(subject, assignment=assignment, column=column, claims={"name": subject})
    return assignment.course.enrolments.get(user=browser.user)


@pytest.fixture
def sam(lms, homework):
    return arrive(lms, "sam", homework, lms.add_column())


def override(enrolment, assignment, share):
    Score.objects.update_or_create(
        item=assignment.items.get(), enrolment=enrolment, defaults={"override": share}
    )
    grades_changed.send(Score, assignment=assignment, enrolment_ids=[enrolment.pk])


def for_scores(reply):
    return lambda call: reply if call.path.endswith("/scores") else None


@on_each
def test_a_marked_answer_reaches_the_lms_and_so_does_an_override(lms, sam, homework, make):
    calls = len(lms.calls)
    make.submission(homework.items.get(), sam)
    assert len(lms.calls) == calls
    sweep()
    assert lms.share("sam") == 1
    override(sam, homework, 0.25)
    sweep()
    assert [(score["scoreGiven"], score["scoreMaximum"]) for score in lms.scores] == [(10, 10), (2.5, 10)]
    assert lms.share("sam") == 0.25


def test_a_regrade_and_an_override_by_staff_are_sent(
    lms, sam, homework, make, django_capture_on_commit_callbacks
):
    item, teacher = homework.items.get(), make.user()
    make.submission(item, sam, mistake="wrong_regime")
    sweep()
    before = lms.share("sam")
    exercise = item.version.exercise
    exercise.source = exercise.source.replace("[given]", "weights = { T_ref = 20 }\n[given]")
    exercise.save()
    with django_capture_on_commit_callbacks(execute=True):
        regrade = regrades.propose_version(item, versions.publish(exercise), teacher)
    with django_capture_on_commit_callbacks(execute=True):
        regrades.apply(regrade, "The first step matters most", teacher)
    sweep()
    assert before < lms.share("sam") < 1
    overrides.override(item, sam, 3, "Copied", teacher)
    sweep()
    assert lms.share("sam") == 0.3


@on_each
def test_a_zero_is_sent_and_nothing_is_not(lms, sam, homework):
    sweep()
    assert not lms.scores
    override(sam, homework, 0)
    sweep()
    assert lms.share("sam") == 0
    override(sam, homework, None)
    sweep()
    assert lms.share("sam") is None


@on_canvas
def test_voiding_everything_clears_the_grade(lms, sam, homework):
    override(sam, homework, 1)
    sweep()
    homework.items.update(voided=True)
    grades_changed.send(Assignment, assignment=homework, enrolment_ids=None)
    sweep()
    assert lms.share("sam") is None


def test_a_total_that_has_not_changed_is_not_sent_twice(lms, sam, homework):
    for _ in range(2):
        override(sam, homework, 0.5)
        sweep()
    assert len(lms.scores) == 1


def test_a_course_without_a_link_costs_marking_one_query(student, homework, django_assert_num_queries):
    with django_assert_num_queries(1):
        outbox._note_if_linked(assignment=homework, enrolment_ids=[student.pk])
    assert not Change.objects.exists()


def test_the_work_of_staff_and_of_dropped_students_stays_here(lms, sam, visitor, course, homework):
    visitor.launch("ines", roles=[INSTRUCTOR])
    override(course.enrolments.get(user=visitor.user), homework, 1)
    override(sam, homework, 1)
    membership.drop(sam)
    sweep()
    assert not lms.scores
    membership.restore(sam)
    sweep()
    assert [score["userId"] for score in lms.scores] == ["sam"]


def test_a_quiz_grade_waits_for_each_students_own_close(lms, course, make, clock):
    quiz = make.quiz(course, closes_at=timezone.now() + timedelta(minutes=30))
    column = lms.add_column()
    for subject in ("sam", "kim"):
        student = arrive(lms, subject, quiz, column)
        Sitting.objects.create(assignment=quiz, enrolment=student, started_at=timezone.now())
        make.submission(quiz.items.get(), student)
    sweep()
    Extension.objects.create(assignment=quiz, enrolment=student, extra_minutes=20)
    for minutes, sent in ((30, []), (1, ["sam"]), (18, ["sam"]), (2, ["sam", "kim"])):
        clock.shift(timedelta(minutes=minutes))
        sweep()
        assert [score["userId"] for score in lms.scores] == sent


def test_an_unpublished_assignments_grade_is_held(lms, sam, homework):
    Assignment.objects.update(published=False)
    override(sam, homework, 1)
    sweep()
    assert (lms.scores, Delivery.objects.get().state) == ([], "held")


def test_two_lms_courses_each_get_their_own_students(lms, start_lms, sam, course, homework):
    other = start_lms()
    driver.link(other, course)
    browser = Browser(other)
    browser.launch("kim", assignment=homework, column=other.add_column())
    browser.submit(new_here="")
    for student in course.students():
        override(student, homework, 1)
    sweep()
    assert [[score["userId"] for score in each.scores] for each in (lms, other)] == [["sam"], ["kim"]]


@on_moodle
def test_scores_within_one_second_all_reach_moodle(lms, sam, homework, clock):
    for share in (0.1, 0.2, 0.3):
        override(sam, homework, share)
        sweep()
        assert lms.share("sam") == share
    assert len(lms.scores) == 3


@pytest.mark.parametrize("lms", [Canvas, Moodle], indirect=True)
def test_a_grade_that_the_lms_dates_later_is_overtaken(lms, sam, homework, clock):
    lms.grades[lms.columns[0]["id"], "sam"] = {"share": 0.1, "at": time.time() + 3}
    override(sam, homework, 0.9)
    for _ in range(3):
        sweep()
        clock.shift(4)
    assert (lms.share("sam"), Delivery.objects.get().state) == (0.9, "sent")


@on_each
def test_the_newest_score_wins_though_an_older_call_arrives_after_it(lms, sam, homework, clock):
    override(sam, homework, 0.5)
    sweep()
    lms.interfere = for_scores(Reply("", 504))
    override(sam, homework, 0.9)
    sweep()
    delayed = lms.calls[-1]
    lms.interfere = lambda call: None
    override(sam, homework, 0.5)
    clock.shift(31)
    sweep()
    assert [score["scoreGiven"] for score in lms.scores] == [5, 9, 5]
    assert seconds(lms.scores[-1]["timestamp"]) > seconds(delayed.json["timestamp"])


@on_canvas
def test_canvas_counts_one_attempt_dated_when_the_work_came(lms, sam, homework, make, clock):
    received = make.submission(homework.items.get(), sam, mistake="wrong_regime").received_at
    lms.interfere = for_scores(Reply("", 503))
    sweep()
    lms.interfere = lambda call: None
    clock.shift(timedelta(days=1))
    sweep()
    make.submission(homework.items.get(), sam)
    sweep()
    assert lms.share("sam") == 1
    assert [seconds(at) for at in lms.attempts] == [pytest.approx(received.timestamp(), abs=0.001)]


@on_canvas
def test_canvas_gets_the_grade_with_no_attempts_left(lms, sam, homework, make):
    lms.allowed_attempts = 0
    make.submission(homework.items.get(), sam)
    sweep()
    assert lms.share("sam") == 1


@on_canvas
def test_a_422_is_shown_to_staff_who_can_send_it_again(lms, sam, homework, staff, client_of, clock):
    lms.published = False
    override(sam, homework, 1)
    sweep()
    clock.shift(timedelta(minutes=30))
    sweep()
    assert len(lms.scores) == 1
    client = client_of(staff)
    assert (
        "422: This assignment is still unpublished"
        in client.get(reverse("lti:course", args=[sam.course_id])).text
    )
    lms.published = True
    client.post(reverse("lti:send_again", args=[sam.course_id]))
    sweep()
    assert lms.share("sam") == 1
    assert "Nothing is waiting" in client.get(reverse("lti:course", args=[sam.course_id])).text


def test_staff_can_send_a_whole_column_again(lms, sam, homework, staff, client_of):
    override(sam, homework, 1)
    sweep()
    lms.grades.clear()
    client_of(staff).post(reverse("lti:send_assignment", args=[sam.course_id, lms.link.pk, homework.pk]))
    sweep()
    assert lms.share("sam") == 1


@pytest.mark.parametrize(
    "down",
    [Reply("", 503), Reply("<html>Maintenance"), Reply("403 Forbidden (Rate Limit Exceeded)", 403)],
    ids=["unavailable", "maintenance page", "throttled"],
)
def test_an_lms_that_is_down_for_a_day_gets_one_call_a_period_and_loses_nothing(lms, homework, clock, down):
    column = lms.add_column()
    students = [arrive(lms, f"s{number}", homework, column) for number in range(5)]
    lms.interfere = for_scores(down)
    for student in students:
        override(student, homework, 0.5)
    sweep(10)
    assert len(lms.scores) == 1
    for period in range(2, 26):
        clock.shift(timedelta(hours=1))
        override(students[0], homework, period / 100)
        sweep(2)
        assert len(lms.scores) == period
    lms.interfere = lambda call: None
    clock.shift(timedelta(minutes=15))
    sweep()
    assert [lms.share(f"s{number}") for number in range(5)] == [0.25, 0.5, 0.5, 0.5, 0.5]
    assert not Platform.objects.get().failure


@pytest.mark.parametrize(
    "slow",
    [lambda call: time.sleep(0.6), lambda call: Reply("x" * 100, pause_per_byte=0.05)],
    ids=["silent", "drips"],
)
def test_a_slow_lms_costs_one_timeout(lms, sam, homework, monkeypatch, slow):
    kim = arrive(lms, "kim", homework)
    monkeypatch.setattr(transport, "ANSWER_SECONDS", 0.2)
    lms.calls.clear()
    lms.interfere = slow
    override(sam, homework, 1)
    override(kim, homework, 1)
    sweep()
    assert len(lms.calls) == 1
    assert "did not answer in time" in Platform.objects.get().failure


def test_a_fault_on_one_student_holds_nobody_else_up(lms, sam, homework):
    kim = arrive(lms, "kim", homework)
    lms.interfere = lambda call: Reply("", 500) if b'"sam"' in call.body else None
    override(sam, homework, 1)
    override(kim, homework, 1)
    sweep()
    assert lms.share("kim") == 1
    assert Delivery.objects.get(state="waiting").due_at > timezone.now()


def test_a_redirect_to_a_sign_in_page_is_not_a_delivery(lms, sam, homework):
    lms.interfere = for_scores(Reply("", 302, {"Location": "/keys"}))
    override(sam, homework, 1)
    sweep()
    assert Delivery.objects.get().state == "failed"


def test_a_token_is_reused_and_a_revoked_one_replaced_under_the_rotated_key(lms, sam, homework, client):
    for share in (0.1, 0.2):
        override(sam, homework, share)
        sweep()
    assert len(lms.tokens) == 1
    keys.rotate()
    newest = client.get("/lti/jwks.json").json()["keys"][:1]
    lms.tool_keys = lambda: {"keys": newest}
    lms.tokens.clear()
    override(sam, homework, 0.3)
    sweep()
    assert lms.share("sam") == 0.3


def test_a_lost_message_or_a_dead_worker_only_delays(lms, sam, homework, clock):
    override(sam, homework, 1)
    assert rounds.claim_due() == [lms.platform.pk]
    assert rounds.claim_due() == []
    Platform.objects.update(busy_until=timezone.now() + rounds.LEASE)
    rounds.run(lms.platform.pk)
    assert not lms.scores
    clock.shift(rounds.LEASE)
    sweep()
    assert lms.share("sam") == 1


@on_each
@pytest.mark.parametrize("exists", [True, False])
def test_a_column_on_the_third_page_is_found_and_a_missing_one_made_once(lms, homework, exists):
    for _ in range(5):
        lms.add_column()
    if exists:
        lms.add_column(resourceId=f"convecta-assignment-{homework.pk}")
    override(arrive(lms, "sam", homework), homework, 1)
    sweep()
    arrive(lms, "kim", homework)
    sweep()
    assert (len(lms.columns), lms.share("sam")) == (6, 1)


def test_a_deleted_column_is_not_made_again_until_the_instructor_asks(
    lms, sam, homework, instructor, client_of, clock
):
    lms.columns.clear()
    override(sam, homework, 1)
    sweep()
    clock.shift(60)
    sweep()
    assert not lms.columns
    client = client_of(instructor)
    assert "has no column" in client.get(reverse("lti:course", args=[sam.course_id])).text
    client.post(
        reverse("lti:send_assignment", args=[sam.course_id, lms.link.pk, homework.pk]), {"create": ""}
    )
    sweep()
    assert lms.share("sam") == 1


def test_a_link_pointed_at_another_assignment_gets_only_that_ones_grades(lms, sam, homework, course, make):
    other = make.assignment(course)
    arrive(lms, "sam", other, lms.columns[0]["id"])
    override(sam, other, 0.2)
    override(sam, homework, 0.9)
    sweep()
    assert [score["scoreGiven"] for score in lms.scores] == [2]
