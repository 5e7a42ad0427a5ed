"""What goes in for a student when their quiz ends. The collection and the pages both ask here."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from exercises.answer_sheet import label_of
from exercises.questions import Question
from grading.models import Submission, Work
from tutor.reading import is_blank

Entries = dict[str, str]


@dataclass(frozen=True)
class HandIn:
    """For one exercise: the draft, but where that is empty or unreadable, the entry that was submitted."""

    work: Work
    typed: Entries
    # The oldest first.
    submissions: Sequence[Submission]
    max_tries: int | None

    @cached_property
    def question(self) -> Question:
        return self.work.question()

    @property
    def has_try_left(self) -> bool:
        return self.max_tries is None or sum(each.spends_try for each in self.submissions) < self.max_tries

    @cached_property
    def submitted(self) -> Entries:
        entries: Entries = {}
        for each in self._standing:
            # An automatic one may have been made before an earlier one, long in the queue, was stored.
            entries = self._laid_over(entries, each.entries) if each.automatic else each.entries
        return entries

    @cached_property
    def entries(self) -> Entries:
        return self._laid_over(self.submitted, self.typed) if self.has_try_left else self.submitted

    @property
    def is_new(self) -> bool:
        """Whether ending the quiz makes one more submission."""
        return self.entries != (self._standing[-1].entries if self._standing else {})

    @cached_property
    def unreadable(self) -> dict[str, str]:
        """What is wrong with each entry of the draft that can't be read."""
        return self.question.unreadable(self.typed) if self.has_try_left and self.typed else {}

    @property
    def kept(self) -> list[str]:
        """The labels of submitted entries that stand, as their edit is empty or unreadable."""
        names = {name for name, text in self.entries.items() if self.typed.get(name) != text}
        return self._labels(names) if self.has_try_left else []

    @property
    def unread(self) -> list[str]:
        """The labels of entries that go in unreadable, and so count as blank."""
        return self._labels({name for name in self.unreadable if self.entries[name] == self.typed[name]})

    @property
    def complaints(self) -> list[tuple[str, str, str]]:
        """The label, the text and the fault of each unreadable entry."""
        faulty = (field for field in self.question.fields if field.name in self.unreadable)
        return [(label_of(field), self.typed[field.name], self.unreadable[field.name]) for field in faulty]

    @property
    def asked(self) -> int:
        return sum(self.question.marked_by_name.values())

    @property
    def answered(self) -> int:
        marked, unread = self.question.marked_by_name, self.question.unreadable(self.entries)
        return sum(marked[name] for name in filled(self.entries).difference(unread).intersection(marked))

    @property
    def _standing(self) -> list[Submission]:
        return [each for each in self.submissions if each.state != Submission.State.SET_ASIDE]

    def _labels(self, names: set[str]) -> list[str]:
        return [label_of(field) for field in self.question.fields if field.name in names] if names else []

    def _laid_over(self, earlier: Entries, later: Entries) -> Entries:
        changed = {name: text for name, text in earlier.items() if later.get(name) != text}
        if not changed:
            return later
        had = filled(changed).difference(self.question.unreadable(changed))
        has = filled(later).difference(self.question.unreadable(later))
        return later | {name: earlier[name] for name in changed if name in had - has}


def filled(entries: Entries) -> set[str]:
    return {name for name, text in entries.items() if not is_blank(text)}
