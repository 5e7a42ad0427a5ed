"""Making and copying courses, and the list of one's own."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import time_machine
from django.urls import reverse

from courses.models import Course, Extension, Role, Score
from exercises.versions import tables_of

BERLIN = ZoneInfo("Europe/Berlin")


def test_only_those_allowed_create_or_copy_courses(instructor, client_of, make):
    details = {"title": "Convection", "time_zone": "Asia/Tokyo"}
    create, copy = reverse("people:create_course"), reverse("people:copy", args=[instructor.course_id])
    assert [client_of(instructor).post(each, details).status_code for each in (create, copy)] == [403, 403]
    allowed = make.user(may_create_courses=True)
    assert client_of(allowed).post(create, details | {"time_zone": "Mars"}).status_code == 200
    client_of(allowed).post(create, details)
    made = allowed.enrolments.get()
    assert (made.role, made.course.time_zone) == (Role.INSTRUCTOR, "Asia/Tokyo")


def test_a_copy_keeps_clock_times_and_takes_no_people_or_work(course, student, client_of, make):
    owner = make.member(course, Role.INSTRUCTOR, make.user(may_create_courses=True))
    opens_at = datetime(2026, 1, 12, 8, tzinfo=BERLIN)
    old = make.assignment(
        course, opens_at=opens_at, due_at=opens_at + timedelta(days=6, hours=15, minutes=59)
    )
    make.submission(old.items.get(), student)
    Extension.objects.create(assignment=old, enrolment=student, extra_tries=1)
    course.bank.tables.create(name="book-air", csv="T,nu,k,Pr\n300,1.6e-5,0.026,0.7\n")
    client_of(owner).post(reverse("people:copy", args=[course.pk]), {"title": "Next", "start": "2026-04-13"})

    new = Course.objects.get(title="Next")
    copied = new.assignments.get()
    assert copied.opens_at == datetime(2026, 4, 13, 6, tzinfo=UTC)
    assert copied.due_at == copied.closes_at == datetime(2026, 4, 19, 21, 59, tzinfo=UTC)
    version = copied.items.get().version
    assert version.exercise.bank == new.bank and version.frozen == old.items.get().version.frozen
    assert tables_of(new.bank) == tables_of(course.bank) != {}
    assert new.enrolments.get().user == owner.user and not copied.extensions.exists()
    assert not Score.objects.filter(item__assignment=copied) and course.assignments.get().opens_at == opens_at


def test_settings_are_saved(instructor, client_of):
    details = {"title": "Convection", "term": "Spring", "time_zone": "America/Chicago"}
    client_of(instructor).post(reverse("people:settings", args=[instructor.course_id]), details)
    assert Course.objects.values(*details).get() == details


@time_machine.travel(datetime(2026, 3, 10, tzinfo=UTC))
def test_my_courses_shows_my_own_next_deadline(course, student, staff, client_of, make):
    missed = make.assignment(course, (), title="Week 1", due_at=datetime(2026, 3, 8, 23, 59, tzinfo=BERLIN))
    make.assignment(course, (), title="Week 2", due_at=datetime(2026, 3, 30, 23, 59, tzinfo=BERLIN))
    make.assignment(course, (), title="Draft", published=False, due_at=datetime(2026, 3, 11, tzinfo=UTC))
    Extension.objects.create(assignment=missed, enrolment=student, due_at=missed.due_at + timedelta(days=4))
    mine, theirs = client_of(student).get("/").text, client_of(staff).get("/").text
    assert "Week 1" in mine and "Due Thu 12 Mar, 23:59 CET" in mine
    assert "Week 2" in theirs and "Due Mon 30 Mar, 23:59 CEST" in theirs
    assert reverse("teaching:assignments", args=[course.pk]) in theirs
