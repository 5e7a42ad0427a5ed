from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from courses import quizzes
from courses.handout import hand_out, start_practice
from courses.models import GradeChange, Review
from courses.scores import totals
from courses.teaching import overrides, regrades, reviews
from grading import intake, marking
from grading.models import Submission
from tests.support import mailbox
from tests.support.teaching import FIXED_WALL, H_4_PERCENT_OFF, RIGHT, address, republish, run, share, text_of


@pytest.fixture
def wall(make, course):
    return make.version(course, source=FIXED_WALL)


@pytest.fixture
def item(make, course, wall):
    return make.assignment(course, [wall, "film-temperature"]).items.first()


def test_staff_see_tries_beside_the_key_with_earlier_markings(make, course, item, student, staff, client_of):
    make.submission(item, student, entries=H_4_PERCENT_OFF)
    regrade = run(regrades.propose_version(item, republish(item, add="tolerance = 0.05"), staff.user))
    regrades.apply(regrade, "Too strict", staff.user)
    run(regrade)
    page = text_of(client_of(staff).get(address("score", course, item, student)))
    for part in ("Try 1: 100%", "4.47", "Earlier marking: 50%", "4.297 W/(m²·K)", "5 → 10 points"):
        assert part in page
    assert client_of(student).get(address("score", course, item, student)).status_code == 403


def test_an_override_needs_a_reason_and_stands_through_later_tries(
    make, course, item, student, staff, client_of
):
    client, page = client_of(staff), address("score", course, item, student)
    assert "Give a reason" in text_of(client.post(page, {"points": 4}))
    assert "Give the points" in text_of(client.post(page, {"reason": "On paper"}))
    assert "between 0 and 10" in text_of(client.post(page, {"points": 11, "reason": "On paper"}))
    for _ in range(2):
        client.post(page, {"points": 0, "reason": "<b>Copied</b>"})
    make.submission(item, student, entries=RIGHT)
    assert share(item, student) == 0
    client.post(page, {"take_back": "", "points": 3, "reason": "Cleared"})
    assert share(item, student) == 1
    assert list(GradeChange.objects.values_list("before", "after")) == [(0, 10), (None, 0)]
    trail = text_of(client.get(address("audit", course)))
    assert "Reason: <b>Copied</b>" in trail
    assert str(staff) in trail


def test_a_voided_exercise_counts_for_nobody_until_restored(
    make, course, item, student, instructor, client_of
):
    homework = item.assignment
    make.submission(item, student, entries=H_4_PERCENT_OFF)
    make.submission(homework.items.last(), student)

    def total_after(**data):
        client_of(instructor).post(address("void_item", course, item), data)
        total = totals([homework], [student])[homework.pk, student.pk]
        return total.earned, total.possible

    assert total_after() == (15, 20)
    assert total_after(reason="Misprint") == total_after(reason="Misprint") == (10, 10)
    assert total_after(reason="Fine after all", restore="") == (15, 20)
    assert list(GradeChange.objects.values_list("reason", flat=True)) == ["Fine after all", "Misprint"]


def test_the_audit_trail_is_filtered_by_student_and_kind(make, course, item, student, staff, client_of):
    other = make.member(course, person=make.user(first_name="Nkem", last_name="Abara"))
    overrides.override(item, student, 1, "First", staff.user)
    overrides.override(item, other, 2, "Second", staff.user)
    overrides.set_voided(item, True, "Third", staff.user)

    def reasons(**query):
        return [
            change.reason for change in client_of(staff).get(address("audit", course), query).context["page"]
        ]

    assert reasons() == reasons(student="x", page="0x") == ["Third", "Second", "First"]
    assert reasons(name="abara nk") == ["Second"]
    assert reasons(student=student.pk) == ["Third", "First"]
    assert reasons(kind="void", assignment=item.assignment_id) == ["Third"]


def test_a_student_asks_once_and_reads_the_answer(make, course, item, student, staff, client_of):
    page = address("ask_review", course, make.submission(item, student, entries=H_4_PERCENT_OFF))
    for _ in range(2):
        assert client_of(student).post(page, {"question": "Is <i>h</i> wrong?"}).status_code == 302
    again = text_of(client_of(student).post(page, {"question": "And Nu?"}))
    assert "already asked" in again
    assert "And Nu?" in again
    assert "Is <i>h</i> wrong?" in text_of(client_of(staff).get(address("reviews", course)))
    answered = client_of(staff).post(
        address("answer_review", course, Review.objects.get()), {"answer": "Check your k."}, follow=True
    )
    assert "Nobody is waiting" in text_of(answered)
    read = text_of(client_of(student).get(page))
    assert "Check your k." in read
    assert "4.297" not in read


def test_nobody_overwrites_a_colleagues_answer_unawares(
    make, course, item, student, staff, instructor, client_of
):
    review = reviews.ask(make.submission(item, student, entries=RIGHT), "Why?", timezone.now())
    page = address("answer_review", course, review)
    client_of(staff).post(page, {"answer": "Mine,\r\nin two lines"})
    response = client_of(instructor).post(page, {"answer": "Second thoughts"})
    assert f"{staff} answered meanwhile" in text_of(response)
    assert "Second thoughts" in text_of(response)
    assert b'name="replacing" value="Mine,\nin two lines"' in response.content
    client_of(instructor).post(page, {"answer": "Second thoughts", "replacing": "Mine,\r\nin two lines"})
    assert Review.objects.get().answer == "Second thoughts"


def test_only_ones_own_marked_and_scored_submission_can_be_reviewed(make, course, item, student, client_of):
    practice = intake.receive(start_practice(student, item.version, item), RIGHT, "key", timezone.now())
    marking.mark_waiting(practice.pk)
    anothers = make.submission(item, make.member(course), entries=RIGHT)
    for submission in (practice, anothers, make.submission(item, student, entries=RIGHT, marked=False)):
        page = address("ask_review", course, submission)
        assert client_of(student).post(page, {"question": "Why?"}).status_code == 404


def test_a_quiz_answer_can_be_reviewed_only_after_the_close(make, course, wall, student, client_of):
    quiz = make.quiz(course, [wall])
    quizzes.start(quiz, student, timezone.now())
    page = address("ask_review", course, make.submission(quiz.items.get(), student, entries=RIGHT))
    assert client_of(student).get(page).status_code == 404
    with time_machine.travel(quiz.closes_at + timedelta(seconds=1)):
        assert client_of(student).get(page).status_code == 200


@pytest.mark.parametrize("remedy", ["put_back", "dismiss", "override"])
def test_a_submission_set_aside_is_listed_until_staff_deal_with_it(
    make, course, item, student, staff, client_of, remedy
):
    submission, client = make.submission(item, student, entries=RIGHT, marked=False), client_of(staff)
    Submission.objects.update(state=Submission.State.SET_ASIDE, fault="ZeroDivisionError", claims=3)
    assert "ZeroDivisionError" in text_of(client.get(address("reviews", course)))
    outsider = make.member(make.course(), make.Role.STAFF)
    assert "ZeroDivisionError" not in text_of(client_of(outsider).get(address("reviews", outsider.course)))
    if remedy == "override":
        overrides.override(item, student, 10, "By hand", staff.user)
    else:
        assert client_of(outsider).post(address(remedy, outsider.course, submission)).status_code == 404
        client.post(address(remedy, course, submission))
    marking.mark_waiting(submission.pk)
    assert "ZeroDivisionError" not in text_of(client.get(address("reviews", course)))
    assert share(item, student) == (None if remedy == "dismiss" else 1)


def test_staff_are_told_of_unreadable_entries_in_a_collected_draft(
    make, course, wall, student, staff, client_of
):
    quiz_item = make.quiz(course, [wall]).items.get()
    for who, entries in ((student, {"Nu": "640.1", "h": "4.3 kg"}), (make.member(course), RIGHT)):
        draft = intake.receive(hand_out(quiz_item, who), entries, "draft-1", timezone.now(), automatic=True)
        marking.mark_waiting(draft.pk)
    assert "h: 4.3 kg" in text_of(client_of(staff).get(address("reviews", course)))
    assert "1 quiz answer with unreadable" in text_of(client_of(staff).get(address("assignments", course)))


def test_staff_see_the_queues_length_and_oldest_entry(make, course, item, student, staff, client_of):
    with time_machine.travel(timezone.now(), tick=False):
        for age, entries in ((90, RIGHT), (5, H_4_PERCENT_OFF)):
            make.submission(
                item, student, entries=entries, at=timezone.now() - timedelta(seconds=age), marked=False
            )
        page = text_of(client_of(staff).get(address("reviews", course)))
    assert "Waiting2 Oldest entry90 s StateNo worker has answered lately" in page


def test_an_answer_is_on_the_students_pages_until_it_is_read_and_is_mailed(
    make, course, item, student, staff, client_of, settings
):
    mailbox.turn_on(settings)
    student.user.email = "sam@example.edu"
    student.user.save()
    submission = make.submission(item, student, entries=RIGHT)
    review, client = reviews.ask(submission, "Is h right?", timezone.now()), client_of(student)
    work = f"/courses/{course.pk}/work/{submission.work_id}/"
    lists = ["/", f"/courses/{course.pk}/"]
    own = [f"/courses/{course.pk}/set/{item.assignment_id}/", work, f"{work}tries/{submission.pk}/"]

    def showing(words):
        return [page for page in lists + own if words in client.get(page).text]

    def answer(text, replacing=""):
        client_of(staff).post(
            address("answer_review", course, review), {"answer": text, "replacing": replacing}
        )
        review.refresh_from_db()
        return {"read": review.answered_at.isoformat(), "next": "/"}

    seen = answer("It is, and it stays.")
    assert showing("It is, and it stays.") == lists + own
    [link] = mailbox.links_to("sam@example.edu")
    assert "It is, and it stays." in client.get(link).text
    assert client.post(link, seen).url == "/"
    assert showing("It is, and it stays.") == own

    answer("On reflection, no.", replacing="It is, and it stays.")
    assert client.post(link, seen | {"next": "//elsewhere.example/"}).url == link
    assert showing("On reflection, no.") == lists + own
    assert len(mailbox.links_to("sam@example.edu")) == 2
