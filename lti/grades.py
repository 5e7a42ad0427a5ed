"""Sending one student's score to one column, if they may see it."""

from datetime import datetime, timedelta
from typing import Any

from django.db.models import Min
from django.utils import timezone
from pylti1p3.assignments_grades import AssignmentsGradesService
from pylti1p3.grade import Grade

from courses.deadlines import schedule_for
from courses.models import Assignment, Enrolment, Role
from courses.scores import totals
from grading.models import Submission
from lti import columns
from lti.backoff import next_try
from lti.errors import CallFailed, NoToken, Outage
from lti.models import Delivery
from lti.services import SCORE, Connector

State = Delivery.State
CANVAS_SUBMISSION = "https://canvas.instructure.com/lti/submission"
SECOND = timedelta(seconds=1)
LOOK_AGAIN = timedelta(hours=1)
MAX_REFUSALS = 10
QUICK_RETRIES = 5


def deliver(connector: Connector, delivery: Delivery) -> CallFailed | None:
    """Send, hold or settle a delivery that is due. Gives the LMS's refusal, if any, and raises an outage."""
    assignment, member = delivery.column.assignment, delivery.member
    students = assignment.course.students()
    enrolment = students.filter(user=member.identity.user_id).first()
    if enrolment is None or not member.active or member.role != Role.STUDENT:
        _set_aside(delivery)
        return None
    # The total is read before the dates, so work done under a new extension is never judged by the old close.
    total = totals([assignment], [enrolment])[assignment.pk, enrolment.pk]
    earned = total.earned if total.possible > 0 else None
    if earned is None and delivery.stamp is None:
        delivery.delete()
    elif delivery.confirmed and (delivery.earned, delivery.possible) == (earned, total.possible):
        _update(delivery, state=State.SENT, due_at=None, reason="")
    elif hold := _hold(assignment, enrolment):
        _update(delivery, state=State.HELD, due_at=min(hold[0], timezone.now() + LOOK_AGAIN), reason=hold[1])
    else:
        return _send(connector, delivery, enrolment, earned, total.possible)
    return None


def _set_aside(delivery: Delivery) -> None:
    if delivery.stamp is None:
        delivery.delete()
    else:  # Its timestamp is needed should the student come back.
        _update(delivery, state=State.HELD, due_at=None, reason="No longer a student of the course.")


def _hold(assignment: Assignment, enrolment: Enrolment) -> tuple[datetime, str] | None:
    """Until when, and why, the student may not see their score."""
    now, dates = timezone.now(), schedule_for(assignment, enrolment)
    if not assignment.published:
        return now + LOOK_AGAIN, "The assignment is not published here."
    if not dates.shows_feedback(now):
        return dates.closes_at + SECOND, "The quiz has not closed for this student."
    if now < dates.opens_at:
        return dates.opens_at, "The assignment has not opened."
    return None


def _send(
    connector: Connector, delivery: Delivery, enrolment: Enrolment, earned: float | None, possible: float
) -> CallFailed | None:
    handed_in = None if delivery.counted or earned is None else _first_receipt(delivery, enrolment)
    was_counted = delivery.counted
    # Stored first: if the answer is lost, the next score must still be dated after this one.
    leaving = {"earned": earned, "possible": possible, "stamp": _next_stamp(delivery.stamp)}
    _update(delivery, **leaving, confirmed=False, counted=was_counted or handed_in is not None)
    try:
        try:
            _post(connector, delivery, handed_in)
        except CallFailed as failure:
            if not (handed_in and failure.status == 422 and "attempts" in str(failure)):
                raise
            _post(connector, delivery, None)  # Canvas takes the grade, if not another attempt.
    except Outage as outage:
        # To the back of the queue, lest one score that always times out keep the others waiting.
        counted = delivery.counted if outage.may_have_arrived else was_counted
        _update(delivery, counted=counted, due_at=timezone.now())
        raise
    except NoToken as failure:
        _update(delivery, counted=was_counted)
        raise Outage(str(failure)) from None
    except CallFailed as failure:
        _update(delivery, counted=was_counted)
        postpone(delivery, failure)
        return failure
    _update(delivery, state=State.SENT, due_at=None, confirmed=True, attempts=0, reason="")
    return None


def _first_receipt(delivery: Delivery, enrolment: Enrolment) -> datetime | None:
    tries = Submission.objects.filter(
        work__score__enrolment=enrolment, work__score__item__assignment=delivery.column.assignment_id
    )
    return tries.aggregate(first=Min("received_at"))["first"]


def _next_stamp(last: datetime | None) -> datetime:
    """Moodle compares whole seconds, and refuses a second score within one."""
    now = timezone.now()
    return now if last is None else max(now, last.replace(microsecond=0) + SECOND)


def _post(connector: Connector, delivery: Delivery, handed_in: datetime | None) -> None:
    grade = Grade().set_user_id(delivery.member.identity.subject).set_timestamp(_iso(delivery.stamp))
    if delivery.earned is None:  # A score without a value clears the cell.
        grade.set_activity_progress("Initialized").set_grading_progress("NotReady")
    else:
        grade.set_score_given(delivery.earned).set_score_maximum(delivery.possible)
        grade.set_activity_progress("Completed").set_grading_progress("FullyGraded")
    # Canvas counts an attempt for each score unless told otherwise. It is told of one, dated when the work
    # came, so that neither a quiz's wait nor an outage makes the student late.
    extra: dict[str, Any] = {CANVAS_SUBMISSION: {"new_submission": handed_in is not None}}
    if handed_in:
        extra[CANVAS_SUBMISSION]["submitted_at"] = _iso(handed_in)
    service = AssignmentsGradesService(connector, {"scope": [SCORE], "lineitem": delivery.column.url})
    service.put_grade(grade.set_extra_claims(extra))


def _iso(moment: datetime | None) -> str:
    return moment.isoformat(timespec="milliseconds") if moment else ""


def postpone(delivery: Delivery, failure: CallFailed) -> None:
    attempts, status = delivery.attempts + 1, failure.status or 0
    if status in (404, 410):
        columns.lose(delivery.column, f"The LMS no longer has this column. {failure}")
        return
    due_at: datetime | None
    # The LMS dates its grade later than ours, which time will mend; or it has a fault of its own.
    if status == 409 or (status == 400 and "timestamp" in str(failure).lower()) or status >= 500:
        state = State.WAITING if attempts < QUICK_RETRIES else State.FAILED
        due_at = next_try(attempts, timedelta(seconds=30 if status >= 500 else 2), timedelta(hours=1))
    else:  # Someone has to act, as by publishing the assignment in the LMS.
        state = State.FAILED
        due_at = (
            next_try(attempts, timedelta(hours=1), timedelta(days=1)) if attempts < MAX_REFUSALS else None
        )
    _update(delivery, state=state, due_at=due_at, attempts=attempts, reason=str(failure))


def _update(delivery: Delivery, **values: Any) -> None:
    """Unlike `save`, this does not mind that the row was deleted while the LMS was being called."""
    for name, value in values.items():
        setattr(delivery, name, value)
    Delivery.objects.filter(pk=delivery.pk).update(**values)
