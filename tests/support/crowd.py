"""Simulated students who keep submitting to a real site over HTTP, and note what it acknowledged."""

import itertools
import threading
import time
from dataclasses import dataclass
from datetime import datetime

import requests
from django.utils import timezone

from courses.handout import hand_out
from grading.models import Marking, Submission
from tests.support import make
from tests.support.services import wait_for


class Visitor:
    """A signed-in student at one exercise."""

    def __init__(self, site, item, enrolment=None):
        enrolment = enrolment or make.member(item.assignment.course)
        self.work = hand_out(item, enrolment)
        self.site, self.key = site, "after-0"
        self.url = f"{site.url}/courses/{enrolment.course_id}/work/{self.work.pk}/"
        self.answers = self.work.question().model_entries()
        self.session = requests.Session()
        self.session.get(f"{site.url}/accounts/login/")
        self.post(
            f"{site.url}/accounts/login/", {"login": enrolment.user.username, "password": make.PASSWORD}
        )
        assert "sessionid" in self.session.cookies

    def post(self, url, fields, **headers):
        fields = fields | {"csrfmiddlewaretoken": self.session.cookies["csrftoken"]}
        return self.session.post(url, fields, headers={"Origin": self.site.url} | headers, timeout=60)

    def form(self, entries):
        return {f"answer-{name}": text for name, text in entries.items()} | {"key": self.key}

    def submit(self, entries):
        """The address to poll, or None if the site did not acknowledge it."""
        try:
            response = self.post(self.url, self.form(entries), **{"X-Requested-With": "fetch"})
        except requests.RequestException:
            return None
        if response.status_code >= 500:
            return None
        assert response.status_code == 202, response.text
        self.key = response.json()["key"]
        return self.site.url + response.json()["poll"]

    def feedback(self, poll):
        answer = wait_for(lambda: (got := self.session.get(poll)).status_code == 200 and got, "the feedback")
        return answer.json()["html"]


@dataclass
class Receipt:
    submission_id: int
    entries: dict
    first_sent: datetime
    acknowledged: datetime


class Crowd:
    """While it is entered, submissions keep arriving. One that fails is sent again, as a student would."""

    def __init__(self, site, size=6):
        self.item = make.assignment(make.course()).items.get()
        self.visitors = [Visitor(site, self.item) for _ in range(size)]
        self.receipts, self.failures, self.errors = [], 0, []
        self.leaving = threading.Event()
        self.thread = threading.Thread(target=self._submit_forever, daemon=True)

    def _submit_forever(self):
        try:
            for number, visitor in enumerate(itertools.cycle(self.visitors), start=1):
                entries, first_sent = visitor.answers | {"Q": str(number)}, timezone.now()
                while not (poll := visitor.submit(entries)):
                    self.failures += 1
                    time.sleep(0.2)
                self.receipts.append(Receipt(int(poll.split("/")[-3]), entries, first_sent, timezone.now()))
                if self.leaving.wait(0.15):
                    return
        except Exception as error:
            self.errors.append(error)

    def wait_for_more(self, count=5):
        wanted = len(self.receipts) + count
        wait_for(lambda: self.errors or len(self.receipts) >= wanted, "more submissions")
        assert not self.errors

    def __enter__(self):
        self.thread.start()
        self.wait_for_more()
        return self

    def __exit__(self, kind, *_):
        try:
            if kind is None:
                self.wait_for_more()
        finally:
            self.leaving.set()
        if kind is None:
            self.thread.join(60)
            self._check_nothing_was_lost_or_doubled()

    def _check_nothing_was_lost_or_doubled(self):
        stored = Submission.objects.filter(work__in=[visitor.work for visitor in self.visitors])
        wait_for(lambda: not stored.filter(state="waiting").exists(), "every submission to be marked")
        by_id = {submission.pk: submission for submission in stored.select_related("marking")}
        assert sorted(by_id) == sorted(receipt.submission_id for receipt in self.receipts)
        assert Marking.objects.filter(submission__in=stored).count() == len(self.receipts)
        for receipt in self.receipts:
            submission = by_id[receipt.submission_id]
            assert submission.entries == receipt.entries
            assert submission.marking.submission_id == submission.pk
            assert receipt.first_sent <= submission.received_at <= receipt.acknowledged
