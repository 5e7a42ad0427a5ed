"""A question's fields with the entries and feedback beside them, as the templates show them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from django.http import JsonResponse, QueryDict

from exercises.kinds import ANSWER
from exercises.kinds.calculation import CalculationQuestion
from exercises.questions import Field, Question
from tutor.entries import read_entry
from tutor.reading import Reading, Unreadable

PREFIX = "answer-"
# Far beyond what can be read as an answer, so a cut never turns a refused entry into an accepted one.
MAX_STORED_LENGTH = 2000

VERDICTS = {
    "correct": ("✓", "Correct"),
    "carried": ("↳", "Follows on"),
    "wrong": ("✗", "Wrong"),
    "blank": ("–", "Blank"),
    "unreadable": ("?", "Can’t read"),
}


@dataclass(frozen=True)
class Row:
    field: Field
    text: str
    # The entry that the verdict is about: the student may have changed it since.
    judged: str
    verdict: str
    credit: float
    complaint: str
    findings: list[Mapping[str, Any]]
    # Why a right option is right, as safe HTML.
    reasons: list[str]
    # The unit that a bare number was taken in. Only a past try shows it, so it is found when asked for.
    find_unit: Callable[[], str]

    @property
    def input_name(self) -> str:
        return PREFIX + self.field.name

    @property
    def chosen(self) -> list[str]:
        return self.text.split(",")

    @property
    def sign(self) -> str:
        return VERDICTS[self.verdict][0]

    @property
    def verdict_label(self) -> str:
        return VERDICTS[self.verdict][1]

    @property
    def lists_options(self) -> bool:
        """A concept question's options are all in view; a step's choice is a drop-down."""
        return self.field.name == "answer" and bool(self.field.options)


@dataclass(frozen=True)
class AnswerSheet:
    rows: list[Row]
    # Findings that belong to no field on the sheet.
    remarks: list[Mapping[str, Any]]

    @property
    def marked_rows(self) -> list[Row]:
        return [row for row in self.rows if not row.field.optional]

    @property
    def working_rows(self) -> list[Row]:
        return [row for row in self.rows if row.field.optional]

    @property
    def first_fault(self) -> Row | None:
        explained = (row for row in self.rows if row.findings)
        lost = (row for row in self.marked_rows if row.verdict in ("wrong", "blank"))
        return next(explained, None) or next(lost, None)

    @property
    def has_carried(self) -> bool:
        return any(row.verdict == "carried" for row in self.rows)

    @property
    def shows_working(self) -> bool:
        return any(row.text or row.findings for row in self.working_rows)


def answer_sheet(
    question: Question,
    entries: Mapping[str, str],
    result: Mapping[str, Any] | None = None,
    unreadable: Mapping[str, str] | None = None,
    judged: Mapping[str, str] | None = None,
) -> AnswerSheet:
    """`result` is a marking of `judged`, which are the entries themselves unless given."""
    steps, findings = (result["steps"], result["findings"]) if result else ({}, [])
    complaints = {name: step["message"] for name, step in steps.items() if step["verdict"] == "unreadable"}
    complaints |= unreadable or {}
    fields = question.fields
    # A finding goes beside its step. If that was optional and left out, it goes where the marks were lost.
    places = {field.name for field in fields if not field.optional or (judged or entries).get(field.name)}
    wrong = (field.name for field in fields if steps.get(field.name, {}).get("verdict") == "wrong")
    first_wrong = next(wrong, None)

    def at(place: str | None) -> list[Mapping[str, Any]]:
        return [
            each for each in findings if (each["step"] if each["step"] in places else first_wrong) == place
        ]

    rows = []
    for field in fields:
        step = steps.get(field.name, {})
        verdict = "unreadable" if field.name in complaints else step.get("verdict", "")
        rows.append(
            Row(
                field=field,
                text=entries.get(field.name, ""),
                judged=(entries if judged is None else judged).get(field.name, ""),
                verdict="" if field.optional and verdict == "blank" else verdict,
                credit=step.get("credit", 0.0),
                complaint=complaints.get(field.name, ""),
                findings=at(field.name),
                reasons=question.why_right(judged or entries) if verdict == "correct" else [],
                find_unit=partial(
                    _unit_taken, question, field, entries.get(field.name, ""), step.get("read")
                ),
            )
        )
    return AnswerSheet(rows, at(None))


def label_of(field: Field) -> str:
    """What to call a field in a sentence. A lone answer's label is an instruction."""
    return "Your answer" if field.name == ANSWER else field.label


def _unit_taken(question: Question, field: Field, text: str, read: object) -> str:
    if not (field.unit and isinstance(question, CalculationQuestion)):
        return ""
    try:
        reading = read_entry(question.task, field.name, text)
    except Unreadable:
        return ""
    if not (isinstance(reading, Reading) and reading.bare):
        return ""
    # Marking takes a bare temperature for kelvin where only that makes sense.
    return "K" if read == reading.number != reading.value else field.unit


def entries_from(question: Question, form: QueryDict) -> dict[str, str]:
    """The filled fields of a posted form, as typed."""
    typed = {name: _storable(",".join(form.getlist(PREFIX + name))) for name in question.marked_by_name}
    return {name: text for name, text in typed.items() if text.strip()}


def echo_response(question: Question, form: QueryDict) -> JsonResponse:
    """How each posted entry is read, for the line under its field."""
    echoes = {name: question.echo(name, text) for name, text in entries_from(question, form).items()}
    return JsonResponse(
        {
            PREFIX + name: {"text": echo.text, "ok": echo.ok, "mathml": echo.mathml}
            for name, echo in echoes.items()
        }
    )


def _storable(text: str) -> str:
    # PostgreSQL stores no NUL. The replacement character keeps the entry unreadable rather than misread.
    return text[:MAX_STORED_LENGTH].replace("\0", "\ufffd")
