"""A random term, played through the product and, apart from it, written down in a ledger."""

import contextlib
import random
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from fractions import Fraction
from unittest import mock

from django.utils import timezone

from courses import quizzes
from courses.models import Assignment, Item
from courses.teaching import Refused, assignments, extensions, items, overrides, regrades
from exercises import versions
from tests.support import make
from tests.support.reports import choosing, work_through
from tests.support.teaching import run

DAY, LATE_WINDOW = timedelta(days=1), timedelta(days=3)


def question(right):
    options = (
        f'[[option]]\ntext = "{text}"\nright = {str(text == right).lower()}\nreason = "Because."'
        for text in ("Heads", "Tails")
    )
    return "\n".join(['kind = "concept"\ntitle = "A coin"\nstatement = "Which side?"', *options])


@dataclass
class Coin:
    """What the ledger knows of an exercise. The dictionaries are by student."""

    pk: int
    points: Fraction
    pooled: bool
    right: str = "Heads"
    voided: bool = False
    tries: dict = field(default_factory=dict)
    overrides: dict = field(default_factory=dict)


@dataclass
class Ledger:
    """An assignment as the manual describes it. It shares no code with the product."""

    pk: int
    title: str
    coins: list[Coin]
    due_at: datetime
    # None in homework.
    picks: int | None
    late_credit: Fraction = Fraction(1, 2)
    hidden: bool = False
    extended: dict = field(default_factory=dict)
    drawn: dict = field(default_factory=dict)

    def due(self, student):
        return max(
            self.due_at + (0 if self.picks else student.extra_days) * DAY,
            self.extended.get(student, self.due_at),
        )

    def close(self, student):
        return self.due(student) + (timedelta() if self.picks else LATE_WINDOW)

    def given(self, student=None):
        pool = [coin.pk for coin in self.coins if coin.pooled and not coin.voided]
        drawn = self.drawn.get(student, pool[: self.picks])
        return [coin for coin in self.coins if not coin.voided and (not coin.pooled or coin.pk in drawn)]

    def share(self, coin, student):
        if student in coin.overrides or student not in coin.tries:
            return coin.overrides.get(student)
        in_time = [(at, side == coin.right) for at, side in coin.tries[student] if at <= self.close(student)]
        if self.picks:
            return int(bool(in_time) and in_time[-1][1])
        return next((1 if at <= self.due(student) else self.late_credit for at, right in in_time if right), 0)

    def total(self, student=None):
        """(earned, possible)"""
        own, full = (sum(coin.points for coin in self.given(whose)) for whose in (student, None))
        earned = [
            coin.points * share
            for coin in self.given(student)
            if (share := self.share(coin, student)) is not None
        ]
        return (sum(earned) * full / own if earned else None, full) if own else (None, 0)

    def shows_score(self, student):
        return not self.hidden and (not self.picks or timezone.now() > self.close(student))


class History:
    def __init__(self, teacher, seed):
        self.teacher, self.random, self.students = teacher, random.Random(seed), []
        self.ledgers = [
            self._set("Homework", [10, 2.5], pool=0, picks=None),
            self._set("Long quiz", [5, 10, 10, 10], pool=3, picks=2),
            self._set("Short quiz", [7, 7], pool=2, picks=1),
        ]

    def _set(self, title, points, pool, picks):
        course, due_at = self.teacher.course, timezone.now() + (2 * DAY if picks else DAY / 4)
        fields = {"title": title, "due_at": due_at, "kind": "quiz", "picks": picks}
        if not picks:
            steps = [{"hours": 72, "credit": 0.5}]
            fields |= {"kind": "homework", "closes_at": due_at + LATE_WINDOW, "late_steps": steps}
        made = make.assignment(
            course, [make.version(course, source=question("Heads")) for _ in points], **fields
        )
        coins = []
        for item, worth in zip(made.items.all(), points, strict=True):
            item.points, item.pooled = worth, item.position >= len(points) - pool
            item.save()
            coins.append(Coin(item.pk, Fraction(worth), item.pooled))
        return Ledger(made.pk, title, coins, due_at, picks)

    def step(self):
        events = [self.work] * 12 + [self.void] * 4 + [self.override] * 2 + [self.extend] * 2
        events += [
            self.withdraw,
            self.accommodate,
            self.change_key,
            self.change_credit,
            self.hide,
            self.weigh,
        ]
        ledger = self.random.choice(self.ledgers)
        coin, student = self.random.choice(ledger.coins), self.random.choice(self.students)
        self.assignment, self.item = Assignment.objects.get(pk=ledger.pk), Item.objects.get(pk=coin.pk)
        self.random.choice(events)(ledger, coin, student)

    def work(self, ledger, _coin, student):
        now = timezone.now()
        if ledger.hidden or now >= ledger.close(student):
            return
        if ledger.picks:
            with mock.patch("secrets.SystemRandom", lambda: self.random):
                quizzes.start(self.assignment, student, now)
            ledger.drawn[student] = self.assignment.sittings.get(enrolment=student).picked
        for coin in ledger.given(student):
            if side := self.random.choice(["Heads", "Heads", "Heads", "Tails", None]):
                item, tries = Item.objects.get(pk=coin.pk), coin.tries.setdefault(student, [])
                # The same answer twice running is taken for a double click.
                if not tries or tries[-1][1] != side:
                    work_through(item, student, choosing(item, student, side, seed=1))
                    tries.append((now, side))

    def void(self, ledger, coin, student):
        drawn = [each for each in ledger.coins if each.pk in ledger.drawn.get(student, ())]
        coin = self.random.choice(drawn or [coin])
        coin.voided = not coin.voided
        overrides.set_voided(Item.objects.get(pk=coin.pk), coin.voided, "Why not", self.teacher.user)

    def override(self, _ledger, coin, student):
        share = self.random.choice([None, 0, Fraction(1, 4), 1])
        points = None if share is None else float(share * coin.points)
        overrides.override(self.item, student, points, "Why not", self.teacher.user)
        coin.overrides[student] = share
        if share is None:
            del coin.overrides[student]

    def extend(self, ledger, _coin, student):
        until = ledger.due_at + self.random.randint(1, 3) * DAY
        extensions.grant(self.assignment, [student], extensions.Grant(until), "", self.teacher.user)
        ledger.extended[student] = max(until, ledger.extended.get(student, until))

    def withdraw(self, ledger, _coin, _student):
        if extension := self.assignment.extensions.order_by("pk").first():
            extensions.withdraw(extension, "", self.teacher.user)
            del ledger.extended[extension.enrolment]

    def accommodate(self, _ledger, _coin, student):
        days = self.random.randint(0, 2)
        extensions.accommodate(student.course, [student], None, days, "", self.teacher.user)

    def change_key(self, _ledger, coin, _student):
        coin.right = "Tails" if coin.right == "Heads" else "Heads"
        exercise = self.item.version.exercise
        exercise.source = question(coin.right)
        exercise.save()
        self._apply(regrades.propose_version(self.item, versions.publish(exercise), self.teacher.user))

    def change_credit(self, ledger, _coin, _student):
        if not ledger.picks:
            ledger.late_credit = Fraction(self.random.randint(1, 7), 8)
            steps = [{"hours": 72, "credit": float(ledger.late_credit)}]
            if regrade := assignments.change(self.assignment, {"late_steps": steps}, self.teacher.user):
                self._apply(regrade)

    def hide(self, ledger, _coin, _student):
        with contextlib.suppress(Refused):  # Too much of it is voided to publish it again.
            assignments.set_published(self.assignment, ledger.hidden, self.teacher.user)
            ledger.hidden = not ledger.hidden

    def weigh(self, ledger, coin, _student):
        if not coin.pooled:
            coin.points = Fraction(self.random.randint(1, 12))
            wishes = {coin.pk: (float(coin.points), False)}
            items.weigh(self.assignment, wishes, ledger.picks, "", self.teacher.user)

    def _apply(self, regrade):
        regrades.apply(run(regrade), "Why not", self.teacher.user)
        run(regrade)
