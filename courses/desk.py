"""What a student may do and see on one piece of work, at one moment."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from django.db import transaction
from django.db.models import Exists, QuerySet
from django.http import Http404

from courses import quizzes, withholding
from courses.deadlines import Schedule, schedule_for
from courses.hand_in import HandIn, filled
from courses.models import Enrolment, Extension, Item, Review, Score
from courses.scores import items_given
from exercises.questions import Field, Question
from exercises.versions import has_fresh_variants
from grading import drafts, intake, storability
from grading.intake import Refused
from grading.models import Draft, Submission, Work
from storage.reading import compiled

# Where there is no limit on tries, this one keeps a script from filling the database.
MAX_TRIES = 200
# Practice shows its solution once it is solved, or after this many tries.
PRACTICE_TRIES_BEFORE_SOLUTION = 3


@dataclass
class Desk:
    member: Enrolment
    work: Work
    now: datetime
    # Practice has no score, and practice from the library has no item or dates either.
    score: Score | None
    item: Item | None
    dates: Schedule | None

    @cached_property
    def question(self) -> Question:
        return self.work.question()

    @cached_property
    def submissions(self) -> list[Submission]:
        return _submissions(self.work.pk)

    @cached_property
    def draft(self) -> Draft:
        return drafts.current(self.work)

    @cached_property
    def reviews(self) -> list[Review]:
        return _reviews(self.work.pk)

    @cached_property
    def hand_in(self) -> HandIn | None:
        """In a quiz, what goes in when it ends."""
        if self.is_quiz and self.score:
            return HandIn(self.work, self.draft.entries, self.submissions, self.max_tries)
        return None

    @property
    def has_ended(self) -> bool:
        return bool(self.score and self.dates and self.now > self.dates.ends_at)

    @cached_property
    def awaits_collection(self) -> bool:
        if not (self.has_ended and self.item and self.hand_in and self.hand_in.is_new):
            return False
        return quizzes.is_uncollected(self.item.assignment_id, self.member)

    @property
    def was_missed(self) -> bool:
        """A quiz that the student never started. They come to it for its solutions."""
        return bool(self.dates and self.is_quiz and not (self.score and self.dates.started_at))

    @property
    def takes_undelivered(self) -> bool:
        """Entries that were still in the browser at the end could have counted."""
        return (
            self.has_ended and self.tries_left != 0 and not (self.was_missed or self.member.course.archived)
        )

    @property
    def latest(self) -> Submission | None:
        return self.submissions[-1] if self.submissions else None

    @property
    def form_key(self) -> str:
        """The same in every tab until one of them submits, so two tabs at once spend one try."""
        return key_after(max(self.submissions, key=lambda each: each.pk, default=None))

    @property
    def is_quiz(self) -> bool:
        return bool(self.dates and self.dates.is_quiz)

    @property
    def max_tries(self) -> int | None:
        return self.dates.max_tries if self.score and self.dates else None

    @property
    def tries_spent(self) -> int:
        return sum(submission.spends_try for submission in self.submissions)

    @property
    def tries_left(self) -> int | None:
        return None if self.max_tries is None else max(self.max_tries - self.tries_spent, 0)

    @property
    def late_credit(self) -> float | None:
        """What a try would earn now, when that is less than all."""
        if self.score and self.dates and self.dates.accepts(self.now) and self.dates.credit(self.now) < 1:
            return self.dates.credit(self.now)
        return None

    @property
    def shows_feedback(self) -> bool:
        return self.dates is None or self.dates.shows_feedback(self.now)

    @property
    def shows_solution(self) -> bool:
        return self._may_show_solution and not self.solution_waits_because

    @cached_property
    def solution_waits_because(self) -> str:
        """Why a solution that is out is not shown, where the student would wonder."""
        if not self._may_show_solution:
            return ""
        if self._is_in_running_quiz:
            return "The solution is hidden while your quiz runs."
        if not self.dates and withholding.is_not_released(self.work.rules, self.member, self.now):
            return "Your course sets this exercise too, so its solution waits until that one is released."
        solved = any(each.marking and each.marking.score == 1 for each in self.submissions)
        if self.score or self.was_missed or solved or self.tries_spent >= PRACTICE_TRIES_BEFORE_SOLUTION:
            return ""
        return f"The solution appears once you solve it, or after {PRACTICE_TRIES_BEFORE_SOLUTION} tries."

    @property
    def earned_points(self) -> float | None:
        if self.score and self.item and self.shows_feedback and self.score.share is not None:
            return self.score.share * self.item.points
        return None

    @property
    def closed_because(self) -> str:
        return self._refusal(self.tries_spent)

    def review_of(self, submission: Submission) -> Review | None:
        return next((each for each in self.reviews if each.submission_id == submission.pk), None)

    def blanks_that_cost(self, entries: dict[str, str]) -> list[Field]:
        """Blank fields that can't be made up for: on the last try, or in a quiz, over a submitted entry."""
        if self.closed_because or (self.latest and self.latest.entries == entries):
            return []
        at_stake = set(self.question.marked_by_name)
        if self.tries_left != 1:
            at_stake &= filled(self.hand_in.submitted) if self.hand_in else set()
        at_stake -= filled(entries)
        return [field for field in self.question.fields if field.name in at_stake and not field.optional]

    def submit(self, entries: dict[str, str], key: str) -> Submission:
        with storability.watching(), self._storing():
            return intake.receive(self.work, entries, key, self.now, admit=self._admit)

    def save_draft(self, entries: dict[str, str], *, seen: int, tab: str, sequence: int) -> Draft:
        self._admit(0)
        with self._storing():
            self.draft = drafts.save(self.work, entries, self.now, seen=seen, tab=tab, sequence=sequence)
        return self.draft

    @contextmanager
    def _storing(self) -> Iterator[None]:
        with transaction.atomic() if self.is_quiz else nullcontext():
            if self.is_quiz and self.item:
                quizzes.note_typing(self.item.assignment, self.member)
            yield

    @property
    def _may_show_solution(self) -> bool:
        return self.dates is None or self.dates.shows_solutions(self.now)

    @cached_property
    def _is_in_running_quiz(self) -> bool:
        return withholding.is_in_running_quiz(self.work.rules, self.member, self.now)

    def _admit(self, tries_spent: int) -> None:
        if reason := self._refusal(tries_spent):
            raise Refused(reason)

    def _refusal(self, tries_spent: int) -> str:
        if self.member.course.archived:
            return "This course is archived."
        if self.was_missed:
            return "You did not start this quiz."
        if not self.score and self.item and not has_fresh_variants(self.work.rules):
            return "This exercise has no other numbers to practise on."
        if not self.score and self._is_in_running_quiz:
            return "Practice on this exercise is paused while your quiz runs."
        if self.score and self.dates and not self.dates.accepts(self.now):
            return "The quiz has ended." if self.is_quiz else "This assignment has closed."
        if tries_spent >= (self.max_tries or MAX_TRIES):
            return "You have used all your tries on this exercise."
        return ""


def key_after(submission: Submission | None) -> str:
    return f"after-{submission.pk if submission else 0}"


def open_desk(member: Enrolment, work_id: int, now: datetime) -> Desk:
    """The member's own work in this course. Anything else is a 404."""
    if not (work := _own_work.first(work_id, member.user_id, member.pk)):
        raise Http404
    score: Score | None = getattr(work, "score", None)
    holder = score or getattr(work, "practice", None)
    if holder is None or holder.enrolment_id != member.pk:
        raise Http404
    item = holder.item
    dates = None
    if item:
        item.assignment.course = member.course
        dates = schedule_for(item.assignment, member, work.has_extensions)  # type: ignore[attr-defined]
        if not may_open(item, member, dates, now):
            raise Http404
    return Desk(member, work, now, score, item, dates)


@compiled
def _own_work(work_id: int, user_id: int, enrolment_id: int) -> QuerySet[Work]:
    works = Work.objects.select_related("variant__version", "rules", "score__item__assignment").annotate(
        has_extensions=Exists(Extension.objects.filter(enrolment=enrolment_id))
    )
    return works.defer("variant__version__frozen", "rules__frozen").filter(pk=work_id, student=user_id)


@compiled
def item_in(item_id: int, course_id: int) -> QuerySet[Item]:
    items = Item.objects.select_related("assignment", "version").defer("version__frozen")
    return items.filter(pk=item_id, assignment__course=course_id)


@compiled
def own_submission(submission_id: int, work_id: int, user_id: int) -> QuerySet[Submission]:
    return Submission.objects.filter(pk=submission_id, work=work_id, work__student=user_id).only("state")


@compiled
def _submissions(work_id: int) -> QuerySet[Submission]:
    return Submission.objects.select_related("marking").filter(work=work_id)


@compiled
def _reviews(work_id: int) -> QuerySet[Review]:
    return Review.objects.select_related("answered_by").filter(work=work_id)


def may_open(item: Item, member: Enrolment, dates: Schedule, now: datetime) -> bool:
    assignment = item.assignment
    if not assignment.published or now < dates.opens_at:
        return False
    if not assignment.is_quiz:
        return True
    if dates.started_at is None:
        picked = assignment.sittings.filter(enrolment=member).values_list("picked", flat=True).first()
        return dates.shows_solutions(now) and item in items_given(
            assignment, list(assignment.items.all()), picked
        )
    return not (assignment.picks and item.pooled) or item.pk in quizzes.reserve(assignment, member)
