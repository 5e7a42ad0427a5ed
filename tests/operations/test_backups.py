import json
import stat
import zipfile

import pytest
from django.apps import apps

from courses.models import Score
from grading.models import Marking, Submission
from tests.support.crowd import Crowd, Visitor
from tests.support.services import Postgres, Redis
from tests.support.sites import Site
from tests.support.term import small_term


@pytest.fixture(autouse=True)
def _real_databases(django_db_blocker):
    with django_db_blocker.unblock():
        yield


def new_site(tmp_path_factory, *services):
    return Site(tmp_path_factory.mktemp("site"), *services)


def contents(site):
    ours = [
        model for model in apps.get_models(include_auto_created=True) if model._meta.app_label in OUR_APPS
    ]
    with site.database():
        return {
            model._meta.label: list(model._base_manager.order_by("pk").values())
            for model in ours
            if model.__name__ != "Pulse"
        }


OUR_APPS = ("accounts", "exercises", "grading", "courses", "lti")


def succeeds(result):
    assert result.returncode == 0, result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def original(tmp_path_factory, django_db_blocker):
    site = new_site(tmp_path_factory)
    succeeds(site.command("migrate"))
    with django_db_blocker.unblock(), site.database():
        small_term("Wärme\u2028<übertragung> 熱")
    site.backup = site.folder / "backup.zip"
    succeeds(site.command("backup", site.backup))
    return site


def altered(original, folder, change):
    path = folder / "altered.zip"
    with zipfile.ZipFile(original.backup) as source, zipfile.ZipFile(path, "w") as copy:
        for name in source.namelist():
            copy.writestr(name, change(name, source.read(name)))
    return path


def without_last_marking(name, data):
    return b"".join(data.splitlines(keepends=True)[:-1]) if "grading.marking" in name else data


def test_a_site_moves_from_sqlite_to_postgres_and_back_with_every_row_equal(original, tmp_path_factory, make):
    before = contents(original)
    assert len(before["grading.Submission"]) == 5
    with Postgres() as postgres, Redis() as redis, new_site(tmp_path_factory, postgres, redis) as department:
        succeeds(department.command("restore", original.backup))
        assert contents(department) == before

        broken = altered(original, department.folder, without_last_marking)
        assert "damaged" in department.command("restore", "--overwrite", broken).stderr
        assert contents(department) == before

        succeeds(department.command("backup", again := department.folder / "again.zip"))
        back = new_site(tmp_path_factory)
        succeeds(back.command("restore", again))
        assert contents(back) == before

        department.start()
        with department.database():
            student = Visitor(department, make.assignment(make.course()).items.get())
            assert "Full marks" in student.feedback(student.submit(student.answers))


@pytest.mark.parametrize("site", ["embedded", "department"], indirect=True)
def test_a_backup_taken_while_submissions_arrive_is_of_one_instant(site, tmp_path, tmp_path_factory):
    with Crowd(site) as crowd:
        acknowledged = {receipt.submission_id for receipt in crowd.receipts}
        succeeds(site.command("backup", tmp_path / "live.zip"))
        assert "running" in site.command("restore", "--overwrite", tmp_path / "live.zip").stderr
    assert crowd.failures == 0
    copy = new_site(tmp_path_factory)
    succeeds(copy.command("restore", tmp_path / "live.zip"))
    with copy.database():
        ours = Submission.objects.filter(work__score__item=crowd.item)
        assert acknowledged <= set(ours.values_list("pk", flat=True))
        assert Marking.objects.filter(submission__in=ours).count() == ours.filter(state="marked").count()
        for score in Score.objects.filter(item=crowd.item):
            marks = ours.filter(work=score.work, state="marked").values_list("marking__score", flat=True)
            assert score.earned == pytest.approx(max(marks, default=None))


def test_nothing_is_overwritten_by_accident(original, tmp_path_factory, make):
    assert "exists" in original.command("backup", original.backup).stderr
    assert stat.S_IMODE(original.backup.stat().st_mode) == 0o600

    site = new_site(tmp_path_factory)
    assert "no site" in site.command("backup", site.folder / "empty.zip").stderr
    succeeds(site.command("migrate"))
    with site.database():
        make.user("already-here")
    before = contents(site)
    assert "--overwrite" in site.command("restore", original.backup).stderr
    assert contents(site) == before

    succeeds(site.command("restore", "--overwrite", original.backup))
    assert contents(site) == contents(original)
    [kept] = (site.folder / "data").glob("before-restore-*.zip")
    with zipfile.ZipFile(kept) as archive:
        assert b"already-here" in archive.read("tables/accounts.user.jsonl")


def with_manifest(**changes):
    return lambda name, data: json.dumps(json.loads(data) | changes) if name == "manifest.json" else data


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (with_manifest(format=99), "later release"),
        (with_manifest(migrations=[["grading", "9999_future"]]), "later release"),
        (lambda name, data: b"", "not a Convecta backup"),
        (without_last_marking, "damaged"),
    ],
)
def test_a_bad_backup_is_refused_and_changes_nothing(original, tmp_path, change, cause):
    before = contents(original)
    refused = original.command("restore", "--overwrite", altered(original, tmp_path, change))
    assert refused.returncode == 1
    assert cause in refused.stderr
    assert contents(original) == before
