"""Keeping each work's digest in step with its markings. This runs inside every marking, so it is frugal."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, Literal, TypedDict

from django.dispatch import receiver

from courses.models import Digest
from exercises.kinds import ANSWER
from exercises.kinds.concept import ConceptQuestion
from exercises.questions import Question
from grading.models import Work
from grading.signals import marked
from grading.tries import Tries, Try
from storage import writing

Result = Mapping[str, Any]


class Slip(TypedDict):
    """A mistake that was named with certainty in a calculation."""

    name: str
    title: str
    # When each try that had it was received, in seconds since 1970.
    at: list[int]
    fixed: bool


class WrongAnswer(TypedDict):
    """What was wrong with the first answer to a concept or symbolic question."""

    kind: Literal["chose", "left_out", "formula", "dimensions"]
    # An option's Markdown, or the author's message about a foreseen formula.
    text: str


@receiver(marked)
def refresh(tries: Tries, **_: Any) -> None:
    writing.replace_all([summarise(pk, own, partial(_question_of, pk)) for pk, own in tries.items()])


def _question_of(work_id: int) -> Question:
    return Work.objects.select_related("variant__version", "rules").get(pk=work_id).question()


def summarise(work_id: int, tries: Sequence[Try], question: Callable[[], Question]) -> Digest:
    """The digest of marked tries, oldest first. The question is loaded only if it is needed."""
    first = tries[0].result
    best = max((each.result for each in reversed(tries)), key=lambda result: result["score"])
    one_answer = first["steps"].keys() == {ANSWER}
    return Digest(
        work_id=work_id,
        tries=len(tries),
        first_score=first["score"],
        best_score=best["score"],
        last_at=tries[-1].at,
        first_missed=_steps_judged(first, "wrong", "blank"),
        best_missed=_steps_judged(best, "wrong", "blank"),
        slips=None if one_answer else _slips(tries) or None,
        wrong_answers=_wrong_answers(first, question) or None if one_answer else None,
    )


def _slips(tries: Sequence[Try]) -> list[Slip]:
    slips: dict[str, Slip] = {}
    for number, (at, result) in enumerate(tries, start=1):
        for name, finding in {
            each["mistake"]: each for each in result["findings"] if each["certain"]
        }.items():
            slip = slips.setdefault(
                name, Slip(name=name, title=finding.get("title") or name, at=[], fixed=False)
            )
            slip["at"].append(int(at.timestamp()))
            slip["fixed"] = any(_fixes(later.result, finding, result) for later in tries[number:])
    return list(slips.values())


def _fixes(later: Result, finding: Result, earlier: Result) -> bool:
    """Whether a later try shows the mistake to be gone. Leaving its steps blank, or guessing, does not."""
    if any(each["mistake"] == finding["mistake"] for each in later["findings"]):
        return False
    if later["score"] >= 1:
        return True
    right, blank = _steps_judged(later, "correct", "carried"), _steps_judged(later, "blank")
    cost = _steps_judged(earlier, "wrong")
    if finding["step"] in cost:
        cost = [finding["step"]]
    if not cost or any(step in blank for step in cost):
        return False
    otherwise_explained = bool(later["findings"]) and all(each["certain"] for each in later["findings"])
    return otherwise_explained or all(step in right for step in cost)


def _steps_judged(result: Result, *verdicts: str) -> list[str]:
    steps = result["steps"].items()
    return sorted(name for name, step in steps if step["verdict"] in verdicts and not step.get("optional"))


def _wrong_answers(result: Result, load: Callable[[], Question]) -> list[WrongAnswer]:
    step = result["steps"][ANSWER]
    if step["verdict"] != "wrong":
        return []
    for finding in result["findings"]:
        if finding["mistake"] == "wrong_formula":
            return [WrongAnswer(kind="formula", text=finding["message"])]
        if finding["mistake"] == "wrong_dimensions":
            return [WrongAnswer(kind="dimensions", text="")]
    question = load()
    if not isinstance(question, ConceptQuestion):
        return []
    # Letters differ from student to student, so options are known by their text.
    chosen = step["read"].split(",")
    return [
        WrongAnswer(kind="left_out" if option.right else "chose", text=option.text)
        for option in question.options
        if (option.key in chosen) != option.right and (question.file.takes_several or not option.right)
    ]
