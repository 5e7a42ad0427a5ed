"""The end of a course: archiving it, or deleting one that no student has worked in."""

from datetime import datetime

from django.db import transaction
from django.db.models import Q

from accounts.models import Mail, User
from courses.deadlines import schedules
from courses.membership import Refused, lock_people
from courses.models import Assignment, Course, Item, Practice, Role
from courses.teaching.items import have_student_work
from exercises.models import Variant
from grading.models import Work


@transaction.atomic
def archive(course: Course, now: datetime) -> None:
    lock_people(course)
    if quiz := quiz_being_sat(course, now):
        raise Refused(f"A student is sitting “{quiz}”. Archive the course when they have finished.")
    Course.objects.filter(pk=course.pk).update(archived=True)
    Mail.objects.filter(user__is_placeholder=True, user__enrolments__course=course).delete()


def bring_back(course: Course) -> None:
    Course.objects.filter(pk=course.pk).update(archived=False)


def quiz_being_sat(course: Course, now: datetime) -> Assignment | None:
    quizzes = course.assignments.filter(published=True, kind=Assignment.Kind.QUIZ).in_bulk()
    dates = schedules(quizzes.values(), course.students())
    return next((quizzes[pk] for (pk, _), own in dates.items() if own.accepts(now)), None)


def still_open(course: Course, now: datetime) -> list[Assignment]:
    """The published assignments that have not closed for everyone."""
    published = list(course.assignments.filter(published=True))
    own = {pk for (pk, _), dates in schedules(published, course.students()).items() if now <= dates.closes_at}
    return [each for each in published if now <= each.closes_at or each.pk in own]


def is_used(course: Course) -> bool:
    """Whether a student, even one who was dropped, has typed anything or been given points."""
    typed = Q(work__submissions__isnull=False) | Q(work__draft__isnull=False)
    practice = Practice.objects.filter(typed, enrolment__course=course, enrolment__role=Role.STUDENT)
    return have_student_work(Item.objects.filter(assignment__course=course)) or practice.exists()


@transaction.atomic
def delete(course: Course) -> None:
    """Accounts stay. The places that were kept for people who never came don't."""
    lock_people(course)
    list(Item.objects.filter(assignment__course=course).select_for_update(of=["self"]))
    held = Work.objects.filter(Q(score__enrolment__course=course) | Q(practice__enrolment__course=course))
    works = Work.objects.filter(pk__in=held.values("pk"))
    variants = list(works.select_for_update().order_by("pk").values_list("variant", flat=True))
    if is_used(course):
        raise Refused("Students have worked in this course, so it can’t be deleted.")
    works.delete()
    Variant.objects.filter(Q(pk__in=variants) | Q(version__exercise__bank=course.bank_id)).delete()
    User.objects.filter(is_placeholder=True, enrolments__course=course).delete()
    bank = course.bank
    Course.objects.filter(pk=course.pk).delete()
    bank.delete()
