import contextlib
from datetime import timedelta
from unittest import mock

import pytest
import time_machine
from django.utils import timezone

from courses.handout import hand_out
from courses.models import Digest, GradeChange, Regrade, RegradeLine, Score
from courses.signals import grades_changed
from courses.teaching import Refused, overrides, regrade_runs, regrades, replay, tasks
from courses.teaching.outcome import outcome
from courses.teaching.regrade_runs import take_turn
from courses.teaching.version_fit import obstacle
from grading import line, marking, signals
from grading.models import Marking, Submission, Work
from grading.tries import marked_tries
from tests.support.teaching import (
    BY_CHURCHILL_CHU,
    FIXED_WALL,
    H_4_PERCENT_OFF,
    NU_WRONG,
    RIGHT,
    address,
    form_data,
    republish,
    run,
    share,
    text_of,
)

WIDER = "tolerance = 0.05"


@pytest.fixture
def item(make, course):
    return make.assignment(course, [make.version(course, source=FIXED_WALL)]).items.get()


@pytest.fixture
def submit(make, course, item):
    def by_new_student(entries, **options):
        student = make.member(course)
        make.submission(item, student, entries=entries, **options)
        return student

    return by_new_student


@pytest.fixture
def preview(item, instructor):
    return lambda **change: run(regrades.propose_version(item, republish(item, **change), instructor.user))


@pytest.fixture
def apply(instructor):
    def to_the_end(regrade):
        regrades.apply(regrade, "Too strict", instructor.user)
        return run(regrade)

    return to_the_end


def stored():
    return [list(model.objects.order_by("pk").values()) for model in (Score, Submission, Marking, Digest)]


def test_a_wider_tolerance_is_previewed_before_anything_changes(item, submit, preview, apply, instructor):
    near, right = submit(H_4_PERCENT_OFF), submit(RIGHT)
    before = stored()
    regrade = preview(add=WIDER)
    result = outcome(regrade)
    assert (result.gain, result.lose, result.unchanged) == (1, 0, 1)
    assert [(move.enrolment, move.before, move.after) for move in result.moves] == [(near, 5, 10)]
    assert stored() == before
    assert type(item).objects.get().version.number == 1

    assert outcome(apply(regrade)) == result
    assert (share(item, near), share(item, right)) == (1, 1)
    assert [
        each.score for each in Marking.objects.filter(submission__work__student=near.user).order_by("pk")
    ] == [0.5, 1]
    told = GradeChange.objects.get(enrolment=near)
    assert (told.before, told.after, told.by, told.reason) == (5, 10, instructor.user, "Too strict")
    assert not RegradeLine.objects.exclude(markings={}).exists()


def test_new_weights_show_who_gains_and_who_loses(item, submit, preview, apply):
    lost_h, lost_nu = submit(H_4_PERCENT_OFF), submit(NU_WRONG)
    regrade = preview(add="weights = { h = 3 }")
    assert [(move.enrolment, move.change) for move in outcome(regrade).moves] == [
        (lost_h, -2.5),
        (lost_nu, 2.5),
    ]
    apply(regrade)
    assert (share(item, lost_h), share(item, lost_nu)) == (0.25, 0.75)


def test_a_newly_accepted_correlation_earns_full_marks(item, submit, preview, apply):
    student = submit(BY_CHURCHILL_CHU)
    assert share(item, student) < 1
    apply(preview(replace=(r"correlations = \[", 'correlations = ["churchill_chu", ')))
    assert share(item, student) == 1


def test_each_student_is_replayed_on_their_own_variant_and_not_the_new_givens(
    make, course, instructor, apply
):
    wall = make.assignment(course).items.get()
    students = [make.member(course) for _ in range(3)]
    for student in students:
        make.submission(wall, student)
    hotter = republish(wall, add=WIDER, replace=('"45 °C", to = "90 °C"', '"95 °C", to = "120 °C"'))
    apply(run(regrades.propose_version(wall, hotter, instructor.user)))
    assert [share(wall, student) for student in students] == [1, 1, 1]
    assert Marking.objects.filter(rules=hotter).count() == 3


def test_a_corrected_concept_key_moves_the_marks(make, course, instructor, apply):
    concept = make.assignment(course, ["film-temperature"]).items.get()
    chose = {text: make.member(course) for text in ("50 °C", "20 °C")}
    for text, student in chose.items():
        key = next(each.key for each in hand_out(concept, student).question().options if each.text == text)
        make.submission(concept, student, entries={"answer": key})
    swapped = republish(concept, replace=(r'(?s)(right = true\n)(.*text = "20 °C"\n)', r"\2\1"))
    apply(run(regrades.propose_version(concept, swapped, instructor.user)))
    assert [share(concept, student) for student in chose.values()] == [0, 1]


def test_a_second_run_changes_nothing(item, submit, preview, apply, instructor):
    submit(H_4_PERCENT_OFF)
    first = apply(preview(add=WIDER))
    before, trail = stored(), GradeChange.objects.count()
    apply(first)
    assert GradeChange.objects.count() == trail
    item.refresh_from_db()
    assert outcome(apply(run(regrades.propose_version(item, item.version, instructor.user)))).moves == []
    assert stored() == before


def test_it_leaves_what_live_marking_would_and_announces_the_changes(make, item, submit, preview, apply):
    near, _ = submit(NU_WRONG), submit(RIGHT)
    make.submission(item, near, entries=H_4_PERCENT_OFF)
    regrade, heard = preview(add=WIDER), []

    def listener(enrolment_ids, **_):
        heard.append(enrolment_ids)

    grades_changed.connect(listener)
    apply(regrade)
    grades_changed.disconnect(listener)
    assert heard == [[near.pk]]
    regraded = stored()
    for work in Work.objects.all():
        for each in work.submissions.all():
            assert each.marking.result == marking.judge(each, work, work.question()).result
        signals.marked.send(Work, tries=marked_tries([work.pk]))
    assert stored() == regraded


def test_going_back_to_the_earlier_version_undoes_it(item, submit, preview, apply, instructor):
    student, first_version = submit(H_4_PERCENT_OFF), item.version
    apply(preview(add=WIDER))
    apply(run(regrades.propose_version(item, first_version, instructor.user)))
    assert share(item, student) == 0.5


def test_an_override_survives(item, submit, preview, apply, staff):
    student = submit(H_4_PERCENT_OFF)
    overrides.override(item, student, 7, "Method was sound", staff.user)
    regrade = preview(add=WIDER)
    assert (outcome(regrade).gain, outcome(regrade).moves[0].held_by) == (0, "Override stands")
    apply(regrade)
    assert share(item, student) == 0.7
    overrides.override(item, student, None, "Regraded", staff.user)
    assert share(item, student) == 1


def test_only_what_came_after_the_preview_is_marked_again(make, course, item, submit, preview, apply):
    early, idle = submit(H_4_PERCENT_OFF), make.member(course)
    hand_out(item, idle)
    regrade = preview(add=WIDER)
    late, queued = submit(H_4_PERCENT_OFF), submit(H_4_PERCENT_OFF, marked=False)
    with mock.patch.object(replay, "judge", wraps=replay.judge) as judge:
        apply(regrade)
    assert judge.call_count == 1
    marking.mark_waiting(Submission.objects.get(marking=None).pk)
    make.submission(item, idle, entries=H_4_PERCENT_OFF)
    item.refresh_from_db()
    newcomer = submit(H_4_PERCENT_OFF)
    assert [share(item, each) for each in (early, late, queued, idle, newcomer)] == [1] * 5


def test_a_lower_carried_share_is_held_back_until_applied(
    make, course, student, instructor, client_of, apply
):
    homework = make.assignment(course)
    wall = homework.items.get()
    steps = make.submission(wall, student, "grashof_as_rayleigh").marking.result["steps"]
    verdicts = [step["verdict"] for step in steps.values() if not step.get("optional")]
    client, page = client_of(instructor), address("edit_assignment", course, homework)
    client.post(page, form_data(client.get(page), carried=50, title="Renamed"))
    assert course.assignments.values_list("title", "carried").get() == ("Week 1", 1)
    apply(run(Regrade.objects.get()))
    assert course.assignments.values_list("title", "carried").get() == ("Renamed", 0.5)
    assert "carried" in verdicts
    expected = (verdicts.count("correct") + verdicts.count("carried") / 2) / len(verdicts)
    assert share(wall, student) == pytest.approx(expected, abs=1e-4)


def test_a_moved_deadline_is_previewed_and_marks_nothing_again(course, item, submit, instructor, client_of):
    homework, now = item.assignment, timezone.now()
    on_time, now_late = submit(RIGHT, at=now - timedelta(hours=9)), submit(RIGHT)
    client, page = client_of(instructor), address("edit_assignment", course, homework)
    earlier = f"{(now - timedelta(hours=5)).astimezone(course.zone):%Y-%m-%dT%H:%M}"
    client.post(page, form_data(client.get(page), due_at=earlier, late_hours_1=24, late_credit_1=50))
    regrade = run(Regrade.objects.get())
    assert course.assignments.get().due_at == homework.due_at
    assert "Would gain0 Would lose1 No change1" in text_of(client.get(address("regrade", course, regrade)))
    assert "Give a reason" in text_of(client.post(address("apply_regrade", course, regrade)))
    client.post(address("apply_regrade", course, regrade), {"reason": "Typo"})
    run(regrade)
    assert (share(item, on_time), share(item, now_late), Marking.objects.count()) == (1, 0.5, 2)
    assert "Late work: no credit → 50% up to 24 h late" in text_of(client.get(address("audit", course)))


def test_a_deadline_that_moves_no_score_is_in_force_at_once(
    course, item, submit, preview, instructor, client_of
):
    submit(RIGHT)
    outdated = preview(add=WIDER)
    client, page = client_of(instructor), address("edit_assignment", course, item.assignment)
    client.post(page, form_data(client.get(page), due_at="2099-01-05T23:59"))
    assert course.assignments.get().due_at.year == 2099
    with pytest.raises(Refused, match="discarded"):
        regrades.apply(outdated, "Too late", instructor.user)


def test_a_version_that_cannot_mark_the_old_variants_says_so_and_serves_new_starts(
    make, course, item, submit, instructor, client_of
):
    started = submit(RIGHT)
    republish(
        item, replace=(r"(?s).+", make.version(course, "steam-pipe").frozen["source"].replace("\\", r"\\"))
    )
    client, page = client_of(instructor), address("item_version", course, item)
    shown = text_of(client.get(page))
    assert "Version 2 can’t mark the 1 variant of version 1: it is about another situation" in shown
    assert "Preview the regrade" not in shown
    client.post(page, {"version": 2, "new_starts": ""})
    item.refresh_from_db()
    assert [hand_out(item, each).variant.version.number for each in (started, make.member(course))] == [1, 2]
    regrade = run(regrades.propose_version(item, item.version, instructor.user))
    assert [(move.change, "can’t mark" in move.note) for move in outcome(regrade).moves] == [(0, True)]


@pytest.mark.parametrize(
    ("name", "change", "reason"),
    [
        ("h-from-nusselt", (r"\bL\b", "D"), "symbols that those students weren’t given"),
        ("film-temperature", (r'text = "', 'text = "About '), "not among the options"),
        ("film-temperature", (r'text = "50', 'text = "About 50'), ""),
    ],
)
def test_what_keeps_a_version_from_marking(make, course, name, change, reason):
    other = make.assignment(course, [name]).items.get()
    found = obstacle(other.version, republish(other, replace=change))
    assert reason in found
    assert bool(found) == bool(reason)


def test_what_a_regrade_cannot_carry_over_is_said(course, item, submit, preview, instructor, client_of):
    submit(RIGHT)
    regrade = preview(replace=(r'(?s)turbulent(.*)"4 m"', r'laminar\1"0.2 m"'))
    client = client_of(instructor)
    assert "not carry over the change to the givens" in text_of(
        client.get(address("item_version", course, item))
    )
    assert "don’t cover this student’s numbers" in text_of(client.get(address("regrade", course, regrade)))


class Killed(BaseException):
    pass


def test_it_resumes_after_a_killed_worker_and_ignores_repeated_messages(
    item, submit, preview, instructor, monkeypatch
):
    monkeypatch.setattr(regrade_runs, "CHUNK", 2)
    monkeypatch.setattr(regrade_runs, "CHUNK_SECONDS", 60)
    students = [submit(H_4_PERCENT_OFF) for _ in range(5)]
    regrade = preview(add=WIDER)
    regrades.apply(regrade, "Too strict", instructor.user)
    assert take_turn(regrade.pk, regrade.turn).done == 2
    assert take_turn(regrade.pk, regrade.turn) is None
    with mock.patch.object(regrade_runs, "_keep", side_effect=Killed), pytest.raises(Killed):
        take_turn(regrade.pk, regrade.turn + 1)
    signals.sweep.send(None)
    assert [share(item, each) for each in students] == [1, 1, 0.5, 0.5, 0.5]
    with time_machine.travel(timezone.now() + line.CLAIM * 2):
        signals.sweep.send(None)
    assert Regrade.objects.values_list("state", "done").get() == ("applied", 5)
    assert (Marking.objects.count(), GradeChange.objects.exclude(enrolment=None).count()) == (10, 5)


def test_it_goes_at_the_sweepers_pace_while_students_wait(item, submit, instructor, monkeypatch):
    monkeypatch.setattr(regrade_runs, "CHUNK", 1)
    for marked in (True, True, False):
        submit(RIGHT, marked=marked)
    regrade = regrades.propose_version(item, republish(item, add=WIDER), instructor.user)
    tasks.advance_regrade(regrade.pk, regrade.turn)
    signals.sweep.send(None)
    assert Regrade.objects.get().done == 2
    marking.mark_waiting(Submission.objects.get(marking=None).pk)
    signals.sweep.send(None)
    assert Regrade.objects.get().state == "previewed"


@pytest.mark.parametrize("fault", [ZeroDivisionError, Killed])
def test_a_work_that_breaks_the_marker_keeps_its_marks_and_blocks_nobody(item, submit, instructor, fault):
    broken, sound = submit(H_4_PERCENT_OFF), submit(H_4_PERCENT_OFF)

    def judge(submission, work, question):
        if work.student_id == broken.user_id:
            raise fault
        return marking.judge(submission, work, question)

    regrade = regrades.propose_version(item, republish(item, add=WIDER), instructor.user)
    with mock.patch.object(replay, "judge", judge), time_machine.travel(timezone.now()) as clock:
        for _ in range(20):
            with contextlib.suppress(Killed):
                signals.sweep.send(None)
            clock.shift(line.CLAIM * 2)
            if Regrade.objects.get().state == "previewed":
                regrades.apply(regrade, "Too strict", instructor.user)
    assert (share(item, broken), share(item, sound)) == (0.5, 1)
    assert outcome(Regrade.objects.get(state="applied")).notes == [(replay.FAILED, 1)]


def test_a_discarded_preview_leaves_nothing_and_one_being_applied_holds_others_off(
    course, item, submit, preview, instructor, staff, client_of
):
    student, client = submit(H_4_PERCENT_OFF), client_of(instructor)
    first = preview(add=WIDER)
    assert client_of(staff).post(address("apply_regrade", course, first), {"reason": "x"}).status_code == 403
    client.post(address("discard_regrade", course, first))
    assert (share(item, student), RegradeLine.objects.count()) == (0.5, 0)
    second = run(regrades.propose_version(item, first.version, instructor.user))
    regrades.apply(second, "Too strict", instructor.user)
    page = address("edit_assignment", course, item.assignment)
    assert "is being applied" in text_of(client.post(page, form_data(client.get(page), carried=10)))
    assert "can’t be discarded" in text_of(
        client.post(address("discard_regrade", course, second), follow=True)
    )
