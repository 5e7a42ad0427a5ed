from django.db import connection
from django.test.utils import CaptureQueriesContext

from benchmarks.reports import pages
from benchmarks.support import filler
from courses.models import Digest, Score
from courses.reports import digests
from courses.scores import refresh
from grading.marking import judge
from grading.models import Submission, Work
from grading.tries import marked_tries


def count_queries(filled):
    counts = {}
    for name, (client, address) in pages(filled).items():
        with CaptureQueriesContext(connection) as queries:
            assert client.get(address).status_code == 200, name
        counts[name] = len(queries)
    return counts


def test_no_report_needs_more_queries_for_a_larger_class(db, monkeypatch):
    monkeypatch.setattr(filler, "VARIANTS", 1)
    small = count_queries(filler.fill(16, 288, exercises=6))
    assert count_queries(filler.fill(32, 576, exercises=6)) == small
    assert max(small.values()) <= 25


def test_the_filler_stores_what_marking_would(db):
    filler.fill(3, 20, exercises=2)
    assert Submission.objects.count() == 20
    for submission in Submission.objects.all():
        work = submission.work
        again = judge(submission, work, work.question()).result
        assert (again["score"], again["findings"]) == (
            submission.marking.score,
            submission.marking.result["findings"],
        )

    def derived():
        return list(Digest.objects.order_by("pk").values()), list(Score.objects.order_by("pk").values())

    filled = derived()
    works = list(Work.objects.values_list("pk", flat=True))
    digests.refresh(marked_tries(works))
    refresh(works)
    assert derived() == filled
