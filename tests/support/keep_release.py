"""Keeps what a user of this release would have stored: `python -m tests.support.keep_release`."""

import json
import os
import shutil
import sqlite3
import tempfile
import zipfile
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

import django

RELEASES = Path(__file__).parents[1] / "data" / "releases"
EXERCISES = ("warm-wall", "assisting-and-opposing", "h-from-nusselt")


def what_users_see():
    """Of the default database: each submission with its problem and marks, and each score."""
    from courses.models import Score
    from grading.models import Submission

    def told(submission):
        question = submission.work.question()
        return {
            "student": submission.work.student.username,
            "exercise": question.title,
            "givens": question.placeholders,
            "entries": submission.entries,
            "received": submission.received_at.isoformat(),
            "score": submission.marking.score,
            "score if marked now": question.mark(submission.entries, unreadable_as_blank=True)["score"],
        }

    scores = Score.objects.order_by("pk").values_list(
        "enrolment__user__username", "item", "earned", "override"
    )
    return {
        "submissions": [told(each) for each in Submission.objects.order_by("pk")],
        "scores": [list(row) for row in scores],
    }


def main():
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from exercises import library
    from lti.models import SigningKey
    from tests.support.sites import Site
    from tests.support.term import small_term

    folder = RELEASES / version("convecta")
    folder.mkdir()  # A release's files are never made again.
    with tempfile.TemporaryDirectory() as scratch:
        site = Site(scratch)
        site.command("migrate", check=True)
        with site.database():
            small_term("Wärmeübertragung")
            SigningKey.objects.all().delete()  # No private key belongs in a repository.
            seen = what_users_see()
        site.command("backup", folder / "backup.zip", check=True)
        with closing(sqlite3.connect(site.folder / "data" / "convecta.sqlite3")) as database:
            database.execute("VACUUM INTO ?", [str(copy := site.folder / "convecta.sqlite3")])
        with zipfile.ZipFile(folder / "database.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.write(copy, copy.name)
    (folder / "seen.json").write_text(json.dumps(seen, ensure_ascii=False, indent=1) + "\n", "utf-8")
    for name in EXERCISES:
        (folder / f"{name}.toml").write_text(library.read(name), "utf-8")
    shutil.copy(RELEASES.parent / "own-correlation.toml", folder)


if __name__ == "__main__":
    main()
