"""Everything that the class typed for one exercise."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

from courses.models import Enrolment, Item
from courses.names import by_name
from courses.reports.mistakes import described
from courses.reports.scope import Scope
from exercises.kinds import ANSWER
from grading.models import Submission, Work

Which = Literal["last", "first", "every"]


class Answer(NamedTuple):
    student: Enrolment
    number: int
    entries: Mapping[str, str]
    # Empty until it is marked.
    result: Mapping[str, Any] | None

    @property
    def findings(self) -> list[str]:
        """The mistakes that were named with certainty."""
        return [
            described(each["mistake"], each.get("title") or each.get("label", "")).title
            for each in (self.result["findings"] if self.result else ())
            if each["certain"] and each["mistake"] != "wrong_option"
        ]


def answers(scope: Scope, item: Item, which: Which) -> list[Answer]:
    """In order of name. A concept question's letters, which differ by student, become the options' text."""
    stored = Submission.objects.filter(work__score__item=item, work__score__enrolment__in=scope.students())
    tries: dict[int, list[tuple[Any, Any]]] = defaultdict(list)
    for whose, entries, result in stored.values_list("work__score__enrolment", "entries", "marking__result"):
        tries[whose].append((entries, result))
    works = _concept_works(item)
    found = []
    for student in sorted(scope.people().values(), key=by_name):
        numbered = list(enumerate(tries[student.pk], start=1))
        wanted = {"last": numbered[-1:], "first": numbered[:1], "every": numbered}[which]
        for number, (entries, result) in wanted:
            if work := works.get(student.user_id):
                entries = {ANSWER: work.question().echo(ANSWER, entries.get(ANSWER, "")).text}
            found.append(Answer(student, number, entries, result))
    return found


def _concept_works(item: Item) -> dict[int, Work]:
    works = Work.objects.filter(score__item=item, variant__version__kind="concept").select_related("variant")
    return {work.student_id: work for work in works.prefetch_related("variant__version", "rules")}
