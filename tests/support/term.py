"""A small site with something in most of its tables."""

from datetime import timedelta
from types import SimpleNamespace

from django.utils import timezone

from courses import quizzes
from courses.handout import start_practice
from courses.models import Role
from courses.teaching import extensions, overrides, reviews
from exercises import library
from lti.models import Platform
from tests.support import make


def small_term(label="Heat transfer"):
    """`label` goes into every name and text that a user may choose."""
    now = timezone.now()
    course = make.course(label, term=label[:60])
    instructor, staff, student, classmate = (
        make.member(course, role, make.user(first_name=label, last_name=label), student_id="007")
        for role in (Role.INSTRUCTOR, Role.STAFF, Role.STUDENT, Role.STUDENT)
    )
    student.sections.add(course.sections.create(name=label))
    other_kinds = [
        next(e.name for e in library.entries() if e.kind == kind) for kind in ("concept", "symbolic")
    ]
    source = (
        library.read("warm-wall")
        .replace('"A warm wall"', f"'''{label}'''")
        .replace("A wall", f"{label} wall")
    )
    homework = make.assignment(
        course,
        [make.version(course, source=source), *other_kinds],
        title=label,
        instructions=label,
        allows_practice=True,
        due_at=now - timedelta(hours=1),
        closes_at=now + timedelta(days=2),
        late_steps=[{"hours": 48, "credit": 0.5}],
    )
    item, *others = homework.items.all()
    submission = make.submission(item, student, "grashof_as_rayleigh", at=now - timedelta(hours=2))
    make.submission(item, student)
    make.submission(item, classmate, entries={"Nu": "1", "Q": label})
    for other in others:
        make.submission(other, student)
    overrides.override(item, classmate, 2.5, label, staff.user)
    extensions.grant(homework, [classmate], extensions.Grant(extra_tries=1), label, staff.user)
    review = reviews.ask(submission, label, now)
    start_practice(student, item.version, item)
    quiz = make.quiz(course, title=label)
    quizzes.start(quiz, student, now)
    quizzes.finish(quiz, student, now)
    expected = make.member(course, person=make.user(first_name=label, is_placeholder=True))
    return SimpleNamespace(
        expected=expected,
        link=_link_to_an_lms(course, student, label),
        course=course,
        instructor=instructor,
        staff=staff,
        student=student,
        classmate=classmate,
        homework=homework,
        quiz=quiz,
        item=item,
        submission=submission,
        review=review,
    )


def _link_to_an_lms(course, student, label):
    """The platform is switched off, so a site that runs on this data calls nobody."""
    urls = {f"{name}_url": f"https://lms.invalid/{name}" for name in ("login", "token", "keys")}
    platform = Platform.objects.create(
        name=label, issuer="https://lms.invalid", client_id="convecta", enabled=False, **urls
    )
    link = platform.links.create(course=course, context_id="7", title=label)
    identity = student.user.lms_identities.create(issuer=platform.issuer, subject="student-1")
    link.members.create(identity=identity, role=Role.STUDENT, seen_at=timezone.now())
    return link
