"""Making the demo course: its people, and their work so far."""

import random
from datetime import datetime, timedelta

from django.contrib.auth.hashers import make_password
from django.db import transaction

from accounts.models import User
from accounts.search import folded
from courses import quizzes
from courses.demo import PASSWORD
from courses.demo.learners import Learner
from courses.demo.syllabus import set_assignments
from courses.handout import hand_out
from courses.membership import create_course, enrol, sections_named
from courses.models import Assignment, Course, Enrolment, Item, Role, Score
from courses.teaching import overrides, reviews
from grading.marking import judge, record
from grading.models import Submission

TITLE = "Convection heat transfer (simulated class)"
_SECTIONS = ("Monday group", "Thursday group")
# Invented.
_CLASSMATES = [
    "Amara Adeyemi",
    "Luca Bianchi",
    "Mei Chen",
    "Élise Dubois",
    "Omar El-Sayed",
    "Inês Ferreira",
    "Noah Goldberg",
    "Yuki Hayashi",
    "Priya Iyer",
    "Freja Jørgensen",
    "Min-jun Kim",
    "Camila López",
    "Tendai Moyo",
    "Linh Nguyen",
    "Ciara O’Brien",
    "Nikolai Petrov",
    "Zainab Qureshi",
    "Mateo Rojas",
    "Hanna Schäfer",
    "Wiremu Tane",
    "Elif Uzun",
    "Daan Visser",
    "Kasia Wójcik",
]


@transaction.atomic
def create_once(now: datetime) -> None:
    """All of it or nothing, and nothing where there already is an account."""
    if User.objects.exists():
        return
    password = make_password(PASSWORD)
    instructor = _account("instructor", "Demo Instructor", password, may_create_courses=True)
    course = create_course(TITLE, instructor, term="Demo")
    staff = enrol(course, _account("staff", "Demo Assistant", password), Role.STAFF).user
    learners = _enrol_class(course, _account("student", "Demo Student", password))
    visitor = next(iter(learners))
    assignments = set_assignments(course, instructor, now)
    for assignment in assignments:
        items = list(assignment.items.select_related("version"))
        for student, learner in learners.items():
            # Whatever is open is left for the visitor to try.
            if assignment.closes_at < now or (student != visitor and assignment.opens_at < now):
                _work_through(assignment, items, student, learner, now)
    _add_staff_business(course, staff, now)


def _account(username: str, name: str, password: str, **rights: bool) -> User:
    first, last = name.split(" ")
    email = f"{username}@example.edu"
    return User.objects.create(
        username=username, first_name=first, last_name=last, email=email, password=password, **rights
    )


def _enrol_class(course: Course, visitor: User) -> dict[Enrolment, Learner]:
    """The visitor comes first. Their classmates have no password, so nobody can sign in as one."""
    chance = random.Random(1)
    people = {
        visitor: Learner(random.Random(0), 0.7, 1.0, habits=frozenset({"no_film_temperature", "log_base"}))
    }
    for number, name in enumerate(_CLASSMATES, start=1):
        username = "".join(filter(str.isalpha, folded(name[0] + name.split(" ")[1])))
        ability = chance.uniform(0.2, 0.95)
        diligence = 0.45 if number % 9 == 0 else chance.uniform(0.85, 1)
        people[_account(username, name, make_password(None))] = Learner(
            random.Random(number), ability, diligence
        )
    sections = list(sections_named(course, _SECTIONS).values())
    learners = {}
    for number, (user, learner) in enumerate(people.items()):
        student = course.enrolments.create(user=user, student_id=f"{900001 + number:08}")
        student.sections.add(sections[number % 2])
        learners[student] = learner
    return learners


def _work_through(
    assignment: Assignment, items: list[Item], student: Enrolment, learner: Learner, now: datetime
) -> None:
    chance, running = learner.chance, assignment.closes_at > now
    if chance.random() > learner.diligence * (0.3 if assignment.is_quiz else 0.75 if running else 1):
        return
    last_start = min(assignment.due_at, now) - timedelta(hours=5)
    at = assignment.opens_at + (last_start - assignment.opens_at) * chance.random()
    if not running and chance.random() > learner.diligence:
        at = assignment.due_at + timedelta(hours=chance.uniform(1, 30))
    if assignment.is_quiz:
        quizzes.start(assignment, student, at)
    for item in items:
        work = hand_out(item, student, seed=chance.getrandbits(48))
        question, markings = work.question(), []
        for number, entries in enumerate(learner.tries(question, assignment.max_tries or 1)):
            at += timedelta(minutes=chance.uniform(3, 12))
            submission = work.submissions.create(key=f"simulated-{number}", entries=entries, received_at=at)
            markings.append(judge(submission, work, question))
        record(markings)
        if running and not assignment.is_quiz and chance.random() < 0.25:
            return
    if assignment.is_quiz:
        quizzes.finish(assignment, student, at)


def _add_staff_business(course: Course, staff: User, now: datetime) -> None:
    """A request for a review, and an override."""
    short = Score.objects.filter(
        item__assignment__course=course, item__version__kind="calculation", work__digest__best_score__lt=1
    ).select_related("item", "enrolment")
    first, *_, last = short.filter(item__assignment__kind=Assignment.Kind.HOMEWORK).order_by("pk")
    reason = "Showed the right working on paper in the office hour."
    overrides.override(first.item, first.enrolment, first.item.points, reason, staff)
    doubted = Submission.objects.filter(work=last.work_id).latest("received_at")
    question = "I have checked this twice and can’t find what is wrong. Could you look at my working?"
    reviews.ask(doubted, question, min(doubted.received_at + timedelta(minutes=20), now))
