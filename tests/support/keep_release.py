"""Keeps what a user of this release would have stored: `python -m tests.support.keep_release NAME`."""

import json
import os
import shutil
import sqlite3
import sys
import tempfile
import zipfile
from contextlib import closing
from datetime import timedelta
from pathlib import Path

import django
import time_machine

RELEASES = Path(__file__).parents[1] / "data" / "releases"
EXERCISES = ("warm-wall", "assisting-and-opposing", "h-from-nusselt")


def what_users_see():
    """Of the default database: the work with its problems and marks, the scores, and what staff did."""
    from courses.models import Extension, GradeChange, Regrade, Review, Score
    from exercises.models import Exercise, PropertyTable
    from grading.models import Draft, Submission
    from lti.models import Column, Member

    def told(submission):
        question = submission.work.question()
        return {
            "student": submission.work.student.username,
            "exercise": question.title,
            "givens": question.placeholders,
            "entries": submission.entries,
            "received": submission.received_at.isoformat(),
            "score": submission.marking.score,
            "score if marked now": marked_now(submission)["score"],
        }

    def marked_now(submission):
        work = submission.work
        return work.question().mark(submission.entries, carried=work.carried, unreadable_as_blank=True)

    def findings(submission):
        again = marked_now(submission)["findings"]
        return {
            "stored": submission.marking.result["findings"],
            "if marked now": [[each["mistake"], each["step"], each["certain"]] for each in again],
        }

    def rows(model, *columns):
        return json.loads(json.dumps(list(model.objects.order_by("pk").values_list(*columns)), default=str))

    submissions = Submission.objects.order_by("pk")
    return {
        "submissions": [told(each) for each in submissions],
        "findings": [findings(each) for each in submissions],
        "scores": rows(Score, "enrolment__user__username", "item", "earned", "override"),
        "gradebook": gradebook(),
        "drafts": rows(Draft, "work", "entries"),
        "extensions": rows(Extension, "assignment", "enrolment", "due_at", "extra_minutes", "extra_tries"),
        "regrades": rows(Regrade, "what", "state", "reason"),
        "audit trail": rows(GradeChange, "subject", "what", "reason", "enrolment", "before", "after"),
        "reviews": rows(Review, "submission", "question", "answer"),
        "exercises": rows(Exercise, "title", "source"),
        "tables": rows(PropertyTable, "name"),
        "lms": [rows(Member, "link__context_id", "identity__subject"), rows(Column, "assignment", "url")],
    }


def gradebook():
    """Each student's points in the CSV that the instructor downloads."""
    from courses.models import Enrolment, Role
    from tests.support.reports import address, rows_of

    instructor = Enrolment.objects.get(role=Role.INSTRUCTOR)
    heading, *rows = rows_of(signed_in(instructor).get(address("download", instructor.course, "csv")))
    return {row[2]: dict(zip(heading[6:], row[6:], strict=True)) for row in rows}


def signed_in(member):
    from django.test import Client

    client = Client(SERVER_NAME="localhost")
    client.force_login(member.user)
    return client


def scores_when_the_term_goes_on():
    """The quiz that was running ends, and the regrade that was previewed is applied. It changes the site."""
    from django.utils import timezone

    from courses import quizzes
    from courses.models import Enrolment, Regrade, Role
    from courses.teaching import regrades
    from grading import line, marking
    from tests.support.teaching import run

    with time_machine.travel(timezone.now() + timedelta(hours=2)):
        quizzes.collect_ended()
        marking.mark_waiting(*line.front())
        for regrade in Regrade.objects.filter(state="previewed"):
            regrades.apply(regrade, "Later", Enrolment.objects.get(role=Role.INSTRUCTOR).user)
            run(regrade)
        return gradebook()


def main(name):
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from django.contrib.sessions.models import Session
    from django.utils import timezone

    from exercises import library
    from lti.models import SigningKey
    from tests.support.full_term import full_term
    from tests.support.sites import Site

    folder = RELEASES / name
    folder.mkdir()  # A release's files are never made again.
    with tempfile.TemporaryDirectory() as scratch:
        site = Site(scratch)
        site.command("migrate", check=True)
        with site.database():
            term = full_term("Wärmeübertragung")
            seen = {"at": timezone.now().isoformat()} | what_users_see()
            exported = signed_in(term.instructor).get(f"/exercises/{term.course.bank_id}/export/")
            (folder / "exercises.zip").write_bytes(exported.getvalue())
            for secret in (SigningKey, Session):  # Neither belongs in a repository.
                secret.objects.all().delete()
        site.command("backup", folder / "backup.zip", check=True)
        with closing(sqlite3.connect(site.folder / "data" / "convecta.sqlite3")) as database:
            database.execute("VACUUM INTO ?", [str(copy := site.folder / "convecta.sqlite3")])
        with zipfile.ZipFile(folder / "database.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.write(copy, copy.name)
        with site.database():
            seen["later"] = scores_when_the_term_goes_on()
    (folder / "seen.json").write_text(json.dumps(seen, ensure_ascii=False, indent=1) + "\n", "utf-8")
    for exercise in EXERCISES:
        (folder / f"{exercise}.toml").write_text(library.read(exercise), "utf-8")
    for own in ("own-correlation", "own-step"):
        shutil.copy(RELEASES.parent / f"{own}.toml", folder)


if __name__ == "__main__":
    main(sys.argv[1])
