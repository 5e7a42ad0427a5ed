"""However a transaction on SQLite ends, the next writer gets its turn."""

import contextlib
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import pytest
from django.db import IntegrityError, OperationalError, connection, transaction
from django.utils import timezone

from grading.models import Draft, Pulse

pytestmark = pytest.mark.parametrize("site", ["embedded"], indirect=True)


@pytest.fixture(autouse=True)
def impatient(site):
    connection.close()
    with mock.patch.dict(connection.settings_dict["OPTIONS"], timeout=2):
        yield


def write_in_another_thread():
    def write():
        with contextlib.closing(connection), transaction.atomic():
            return Pulse.objects.create(at=timezone.now()).pk

    with ThreadPoolExecutor(1) as other:
        return Pulse.objects.filter(pk=other.submit(write).result()).exists()


def fail_at_commit():
    Draft.objects.create(work_id=10**9, saved_at=timezone.now())


@pytest.mark.parametrize(
    "ending",
    [
        lambda: None,
        lambda: 1 / 0,
        lambda: transaction.set_rollback(True),
        fail_at_commit,
        lambda: connection.close(),
    ],
    ids=["commit", "exception", "rollback", "failed commit", "closed"],
)
def test_the_turn_is_given_back(ending):
    with contextlib.suppress(ZeroDivisionError, IntegrityError), transaction.atomic():
        ending()
    assert write_in_another_thread()


def test_it_is_given_back_before_what_follows_the_commit():
    written = []
    with transaction.atomic():
        transaction.on_commit(lambda: written.append(write_in_another_thread()))
    assert written == [True]


def test_a_savepoint_keeps_the_turn_and_the_wait_has_an_end():
    with transaction.atomic():
        with transaction.atomic():
            pass
        with pytest.raises(OperationalError, match="database is locked"):
            write_in_another_thread()
    assert write_in_another_thread()


def test_it_is_given_back_when_another_program_has_the_file():
    with contextlib.closing(sqlite3.connect(connection.settings_dict["NAME"])) as other:
        other.execute("BEGIN IMMEDIATE")
        with pytest.raises(OperationalError, match="database is locked"), transaction.atomic():
            pass
    assert write_in_another_thread()
