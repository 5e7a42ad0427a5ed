"""What users stored with any release still opens, whole."""

import json
import zipfile

import pytest
import time_machine
from django.test import Client
from django.utils import timezone

from courses.models import Enrolment, Role
from grading.models import Work
from tests.support.keep_release import RELEASES, scores_when_the_term_goes_on, what_users_see
from tests.support.make import PASSWORD
from tests.support.services import Postgres
from tests.support.sites import Site

each_release = pytest.mark.parametrize("release", sorted(RELEASES.iterdir()), ids=lambda path: path.name)


@pytest.fixture
def postgres():
    with Postgres() as running:
        yield running


@each_release
@pytest.mark.parametrize("kept", ["database", "backup", "backup on PostgreSQL"])
def test_a_site_opens_with_its_work_scores_and_passwords(release, kept, tmp_path, django_db_blocker, request):
    on_postgres = {"DATABASE_URL": request.getfixturevalue("postgres").url} if "PostgreSQL" in kept else {}
    site = Site(tmp_path, **on_postgres)
    if kept == "database":
        with zipfile.ZipFile(release / "database.zip") as archive:
            archive.extractall(tmp_path / "data")
        opened = site.command("migrate")
    else:
        opened = site.command("restore", release / "backup.zip")
    assert opened.returncode == 0, opened.stderr
    then = json.loads((release / "seen.json").read_text("utf-8"))
    later = then.pop("later", None)
    with django_db_blocker.unblock(), site.database(), time_machine.travel(then.pop("at", timezone.now())):
        now = what_users_see()
        for subject, seen in then.items():
            assert now[subject] == seen, subject
        work, instructor = Work.objects.earliest("pk"), Enrolment.objects.get(role=Role.INSTRUCTOR)
        client = Client()
        assert client.login(username=work.student.username, password=PASSWORD)
        assert work.question().title in client.get(f"/courses/{instructor.course_id}/work/{work.pk}/").text
        if later:
            assert scores_when_the_term_goes_on() == later != then["gradebook"]


@each_release
def test_its_exercise_files_pass_the_check(release, tmp_path):
    checked = Site(tmp_path).command("check", *sorted(release.glob("*.toml")))
    assert checked.returncode == 0, checked.stdout + checked.stderr
