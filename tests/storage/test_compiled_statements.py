"""Compiled statements give what the ORM gives. The site's tests repeat these on PostgreSQL."""

from datetime import timedelta

import pytest
from django.db import IntegrityError, connection, transaction
from django.db.models import F
from django.forms.models import model_to_dict
from django.utils import timezone

from grading.locks import hold, lock
from grading.models import Draft, Pulse, Submission
from storage import writing
from storage.reading import compiled

AWKWARD = {"Nu": "5 % of 'it' %s \\ 熱", "h": '"; --'}


def since(work_id, moment):
    found = Submission.objects.select_related("marking", "work__variant").filter(work=work_id)
    return found if moment is None else found.filter(received_at__gte=moment)


@pytest.fixture
def tries(make, course, student):
    item, now = make.assignment(course).items.get(), timezone.now()
    make.submission(item, make.member(course))
    return [
        make.submission(item, student, at=now - timedelta(microseconds=1)),
        make.submission(item, student, entries=AWKWARD, at=now, marked=False),
    ]


def everything(submission):
    parts = (submission, submission.marking, submission.work, submission.work.variant)
    return [part and model_to_dict(part) for part in parts]


def test_each_call_has_its_own_values_and_the_orms_rows(tries, django_assert_num_queries):
    query, work_id = compiled(since), tries[0].work_id
    late = tries[1].received_at
    for moment, count in ((None, 2), (late, 1), (late + timedelta(microseconds=1), 0), (None, 2)) * 2:
        with django_assert_num_queries(1):
            rows = [everything(each) for each in query(work_id, moment)]
        assert rows == [everything(each) for each in since(work_id, moment)]
        assert len(rows) == count


def test_values_come_in_the_order_asked(tries):
    query = compiled(lambda pk: since(pk, None).values_list("entries", "marking__score", "received_at"))
    assert query(tries[0].work_id)[1] == (AWKWARD, None, tries[1].received_at)


def test_an_id_too_big_for_the_database_is_simply_not_there(student, client_of):
    for number in (2**31, 2**63 - 1, 2**63, 10**40):
        assert client_of(student).get(f"/courses/{student.course_id}/work/{number}/").status_code == 404
        assert client_of(student).get(f"/courses/{number}/").status_code == 404


def test_what_is_written_is_what_the_orm_reads(tries):
    work, now = tries[0].work, timezone.now()
    new = Submission(work=work, key="k", entries=AWKWARD, received_at=now)
    writing.insert(new)
    assert model_to_dict(Submission.objects.get(pk=new.pk)) == model_to_dict(new)

    new.fault, new.key = "changed", "not asked for"
    writing.update_all([new], "fault")
    assert list(Submission.objects.filter(fault="changed").values_list("pk", "key")) == [(new.pk, "k")]

    Draft.objects.filter(work=work).delete()
    for revision in (1, 2):
        writing.replace_all([draft := Draft(work=work, entries=AWKWARD, revision=revision, saved_at=now)])
        assert model_to_dict(Draft.objects.get(work=work)) == model_to_dict(draft)


def test_a_list_of_any_length_finds_what_the_orm_finds(tries):
    query = compiled(lambda ids: Submission.objects.filter(pk__in=ids).values_list("id"))
    stored = list(Submission.objects.values_list("pk", flat=True))
    for length in range(10):
        for ids in ([*stored, *range(-9, 0)][:length], [*range(-9, 0), *stored][-length:]):
            assert query(ids) == list(Submission.objects.filter(pk__in=ids).values_list("id"))


def test_an_update_changes_its_rows_alone_and_names_them(tries):
    @writing.compiled_update
    def blame(ids, fault):
        return Submission.objects.filter(pk__in=ids, fault=""), {"fault": fault, "claims": F("claims") + 5}

    first, second = (each.pk for each in tries)
    assert blame([second], AWKWARD["Nu"]) == [second]
    assert blame([first, second, -1], "later") == [first]
    assert blame([], "nobody") == []
    found = Submission.objects.order_by("pk").values_list("fault", "claims")
    assert list(found) == [("", 1), ("later", 6), (AWKWARD["Nu"], 5)]


def test_many_rows_are_written_at_once(tries):
    work, now = tries[0].work, timezone.now()
    writing.insert_all([Submission(work=work, key=key, entries={key: key}, received_at=now) for key in "abc"])
    new = list(Submission.objects.filter(key__in="abc").order_by("key"))
    assert [each.entries for each in new] == [{"a": "a"}, {"b": "b"}, {"c": "c"}]
    for each in new:
        each.fault = each.key * 2
    writing.update_all(new[1:], "fault")
    assert sorted(Submission.objects.exclude(fault="").values_list("fault", flat=True)) == ["bb", "cc"]


@pytest.mark.parametrize("take", [hold, lock])
def test_a_lock_needs_a_transaction(site, take):
    with pytest.raises(transaction.TransactionManagementError):
        take(1)


def test_a_statement_runs_again_after_an_error_and_on_a_new_connection(site):
    def store():
        writing.insert(Pulse(at=timezone.now()))

    with pytest.raises(IntegrityError):
        writing.insert(Pulse(at=None))
    before = Pulse.objects.count()
    store()
    connection.close()
    store()
    assert Pulse.objects.count() == before + 2


@pytest.mark.parametrize("site", ["department"], indirect=True)
def test_postgres_keeps_the_plan(site):
    query = compiled(since)
    for _ in range(3):
        query(1, None)
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT count(*) FROM pg_prepared_statements WHERE statement LIKE '%grading_submission%'"
        )
        assert cursor.fetchone() == (1,)
