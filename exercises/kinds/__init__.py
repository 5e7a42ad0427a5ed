"""The kinds of question, behind the one interface that the site knows."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from exercises.schema import ExerciseFile

Entries = Mapping[str, str]
Json = dict[str, Any]

ANSWER = "answer"


@dataclass(frozen=True)
class Field:
    """A place to answer. `symbol_html` and the options' labels are safe HTML; the rest is plain text."""

    name: str
    label: str
    symbol_html: str = ""
    unit: str = ""
    widget: Literal["number", "choice", "choices", "formula"] = "number"
    options: list[tuple[str, str]] = field(default_factory=list)
    optional: bool = False
    help_topic: str = ""


@dataclass(frozen=True)
class Echo:
    """How an entry is read, or why it can't be."""

    text: str
    ok: bool = True
    mathml: str = ""


class Question(ABC):
    """One student's variant of an exercise."""

    file: ExerciseFile

    @property
    def kind(self) -> str:
        return self.file.kind

    @property
    def title(self) -> str:
        return self.file.title

    @property
    def statement(self) -> str:
        """Markdown, with its placeholders still to be filled."""
        return self.file.statement

    @property
    def placeholders(self) -> dict[str, str]:
        return {}

    @property
    def solution(self) -> str:
        """The author's own remarks on the solution, in Markdown."""
        return self.file.solution

    @property
    @abstractmethod
    def fields(self) -> list[Field]: ...

    @property
    def marked_by_name(self) -> dict[str, bool]:
        """Whether each field is marked. It is all that a submission needs of them, and cheaper."""
        return {field.name: not field.optional for field in self.fields}

    @property
    @abstractmethod
    def mistakes(self) -> dict[str, str]:
        """The mistakes that `model_entries` can act out, with their labels."""

    @abstractmethod
    def echo(self, name: str, text: str) -> Echo: ...

    @abstractmethod
    def mark(self, entries: Entries, carried: float = 1.0, unreadable_as_blank: bool = False) -> Json:
        """The marking. It holds nothing of the key, so all of it may reach the student."""

    @abstractmethod
    def model_entries(self, mistake: str | None = None) -> dict[str, str]:
        """What a careful student would type, or one who makes just this mistake."""

    def why_right(self, entries: Entries) -> list[str]:
        """The author's reasons for a right answer, as safe HTML. Any other answer gets none."""
        return []

    def unreadable(self, entries: Entries) -> dict[str, str]:
        echoes = {f.name: self.echo(f.name, entries[f.name]) for f in self.fields if entries.get(f.name)}
        return {name: echo.text for name, echo in echoes.items() if not echo.ok}


class OneAnswerQuestion(Question):
    """A question with a single field, which is right or wrong as a whole."""

    @abstractmethod
    def _judge(self, text: str) -> tuple[str, Json | None]:
        """What a readable entry was read as, and the finding if it is wrong."""

    def mark(self, entries: Entries, carried: float = 1.0, unreadable_as_blank: bool = False) -> Json:
        text = entries.get(ANSWER, "")
        echo = self.echo(ANSWER, text)
        if not echo.ok and not unreadable_as_blank:
            step = {"verdict": "unreadable", "read": None, "message": echo.text}
            return {"score": None, "steps": {ANSWER: step}, "findings": []}
        if not echo.ok:
            return _marking("blank", None, None) | {"unreadable": {ANSWER: echo.text}}
        if not echo.text:
            return _marking("blank", None, None)
        read, found = self._judge(text)
        return _marking("wrong" if found else "correct", read, found)


def finding(mistake: str, label: str, message: str) -> Json:
    certain = mistake != "unexplained"
    return {"mistake": mistake, "label": label, "step": ANSWER, "certain": certain, "message": message}


def _marking(verdict: str, read: str | None, found: Json | None) -> Json:
    credit = float(verdict == "correct")
    step = {"verdict": verdict, "read": read, "credit": credit, "weight": 1.0}
    return {"score": credit, "steps": {ANSWER: step}, "findings": [found] if found else []}
