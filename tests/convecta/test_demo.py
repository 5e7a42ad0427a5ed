"""`convecta demo`, as a real process."""

import signal

import pytest
import requests
from django.utils import timezone

from accounts.models import User
from courses.agenda import agenda
from courses.demo import course as demo
from courses.models import Course, Review, Score
from courses.reports import mistakes
from courses.reports.scope import Scope
from courses.reports.stuck import stuck_students
from grading.models import Submission
from tests.support.services import listens
from tests.support.sites import Site


def sign_in(site, username):
    """The session, or None if the account is refused."""
    session, page = requests.Session(), f"{site.url}/accounts/login/"
    session.trust_env = False
    session.get(page)
    form = {
        "login": username,
        "password": "convecta-demo",
        "csrfmiddlewaretoken": session.cookies["csrftoken"],
    }
    return session if session.post(page, form, allow_redirects=False).status_code == 302 else None


def start(site, command):
    site.spawn(command, command, "--port", str(site.port))
    site.wait_until_healthy()


def test_the_demo_runs_keeps_its_data_and_stays_out_of_a_real_site(tmp_path, django_db_blocker):
    # Each of these would stop a real site from starting.
    real = dict.fromkeys(
        ["DATABASE_URL", "REDIS_URL", "CONVECTA_URL", "CONVECTA_MAIL_URL", "CONVECTA_OIDC_ISSUER"], "?"
    )
    inside = Site(tmp_path, CONVECTA_DATA=str(tmp_path / "data" / "demo"))
    with Site(tmp_path, **real) as site, django_db_blocker.unblock():
        start(site, "demo")
        assert all(
            word in site.logs() for word in (site.url, "convecta-demo", "student", "staff", "instructor")
        )
        for account, page in (("student", "my-mistakes"), ("staff", "gradebook"), ("instructor", "insights")):
            response = sign_in(site, account).get(f"{site.url}/courses/1/{page}/")
            assert response.status_code == 200
            assert "simulated" in response.text
        with inside.database():
            check_the_class()
            stored = Submission.objects.count()
            Course.objects.update(term="Changed by the visitor")
        assert site.stop("demo", signal.SIGINT) == 0
        assert not listens(site.port)

        start(site, "demo")
        with inside.database():
            assert (Course.objects.get().term, Submission.objects.count()) == (
                "Changed by the visitor",
                stored,
            )
        assert "Traceback" not in site.logs()

    with Site(tmp_path) as site, django_db_blocker.unblock():
        start(site, "serve")
        assert sign_in(site, "instructor") is None
        with site.database():
            assert not User.objects.exists()


def check_the_class():
    course, now = Course.objects.get(), timezone.now()
    assert (course.students().count(), course.sections.count()) == (24, 2)
    assert not Submission.objects.filter(marking=None).exists()
    assert not Submission.objects.filter(received_at__gt=now).exists()
    ranked = mistakes.class_mistakes(Scope(course))
    assert len(ranked) >= 5
    assert 0 < ranked[0].fixed < ranked[0].made
    assert stuck_students(Scope(course), now)
    assert mistakes.popular_answers(Scope(course))
    assert Review.objects.filter(answered_at=None).count() == 1

    visitor = course.students().get(user__username="student")
    entries = agenda(visitor, now)
    assert [entry.shows_solutions for entry in entries if entry.is_past] == [True] * 3
    homework, quiz = (entry for entry in entries if not entry.is_past and not entry.is_upcoming)
    assert homework.lines[0].item.version.exercise.name == "warm-wall"
    assert quiz.may_start
    assert not Score.objects.filter(enrolment=visitor, item__assignment=homework.assignment).exists()


def test_a_real_site_in_a_folder_called_demo_is_left_alone(tmp_path):
    database = tmp_path / "data" / "demo" / "convecta.sqlite3"
    database.parent.mkdir(parents=True)
    database.write_bytes(b"")
    finished = Site(tmp_path).command("demo", timeout=60)
    assert finished.returncode == 1
    assert "not the demo" in finished.stderr
    assert list(database.parent.iterdir()) == [database]


def test_an_interrupted_set_up_leaves_nothing(db, monkeypatch):
    def interrupt(*_):
        assert User.objects.exists()
        raise KeyboardInterrupt

    monkeypatch.setattr(demo, "set_assignments", interrupt)
    with pytest.raises(KeyboardInterrupt):
        demo.create_once(timezone.now())
    assert not User.objects.exists()
    assert not Course.objects.exists()
