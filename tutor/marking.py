"""Marks a submission: a verdict for each step, a score, and the findings."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from tutor.diagnosis import diagnose
from tutor.entries import Entries, read_entries
from tutor.fairness import Fairness
from tutor.feedback import Finding, findings
from tutor.tasks import Task
from tutor.verdicts import Ledger, Verdict

SHORT_OF_FULL = 0.99  # the most for a submission whose only wrong step weighs nothing
COLDEST_MEANT = 200  # K: a smaller bare number is taken for kelvin only if that is nearer to the key


class _Judgement(NamedTuple):
    entries: Entries
    verdicts: dict[str, Verdict]
    findings: list[Finding]

    @property
    def is_explained(self) -> bool:
        return all(finding["mistake"] != "unexplained" for finding in self.findings)

    @property
    def merit(self) -> tuple[float, bool]:
        return sum(verdict.name != "wrong" for verdict in self.verdicts.values()), self.is_explained


def mark(
    task: Task, entries: Mapping[str, str], *, carried: float | None = None, unreadable_as_blank: bool = False
) -> dict[str, Any]:
    """The marking's JSON. It holds no value of the key, so all of it may reach the student."""
    read, messages = read_entries(task, entries)
    if messages and not unreadable_as_blank:
        steps = {
            step: _step_json(task, step, Verdict("unreadable", 0.0), None) | {"message": message}
            for step, message in messages.items()
        }
        return {"score": None, "steps": steps, "findings": []}
    judgement = _judge_either_scale(task, read, task.carried if carried is None else carried)
    steps = {}
    for step in task.solution.steps:
        if step in read:
            steps[step] = _step_json(task, step, judgement.verdicts[step], judgement.entries[step].read)
        elif step in task.ask or step in messages:
            steps[step] = _step_json(task, step, Verdict("blank", 0.0), None)
        if step in messages:
            steps[step] |= {"unreadable": True, "message": messages[step]}
    marking = {"score": _score(task, steps), "steps": steps, "findings": judgement.findings}
    return marking | ({"unreadable": list(messages)} if messages else {})


def _step_json(task: Task, step: str, verdict: Verdict, read: float | str | None) -> dict[str, Any]:
    fields = {
        "verdict": verdict.name,
        "read": read,
        "credit": verdict.credit,
        "weight": task.weights.get(step, 0),
    }
    return fields if step in task.ask else fields | {"optional": True}


def _score(task: Task, steps: Mapping[str, Mapping[str, Any]]) -> float:
    asked = [steps[step] for step in task.ask]
    score = sum(step["credit"] * step["weight"] for step in asked) / (sum(task.weights.values()) or 1)
    return SHORT_OF_FULL if score == 1 and any(step["verdict"] == "wrong" for step in asked) else score


def _judge_either_scale(task: Task, entries: Entries, carried: float) -> _Judgement:
    """A bare temperature is in the field's unit, unless it makes sense only in kelvin."""
    key = task.solution.working
    either = {step: entry for step, entry in entries.items() if (entry.as_kelvin or 0) >= COLDEST_MEANT}
    nearer = {
        step: entry.in_kelvin()
        for step, entry in entries.items()
        if entry.as_kelvin and abs(entry.as_kelvin - key[step]) < abs(entry.value - key[step])
    }
    first = _judge(task, {**entries, **nearer}, carried)
    if first.is_explained or (nearer and all(first.verdicts[step].name == "correct" for step in nearer)):
        return first
    # A slip may have put a temperature so far out that the other scale lies nearer to the key.
    others: list[Entries] = [{}] if nearer else []
    if either.keys() - nearer.keys():
        others.append({step: entry.in_kelvin() for step, entry in either.items()})
    judgements = [first, *(_judge(task, {**entries, **scale}, carried) for scale in others)]
    return max(judgements, key=lambda judgement: judgement.merit)


def _judge(task: Task, entries: Entries, carried: float) -> _Judgement:
    fairness = Fairness(task, entries)
    if len(fairness.correct[0]) == len(entries):
        return _Judgement(entries, dict.fromkeys(entries, Verdict("correct", 1.0)), [])
    # One submission follows one correlation: the one that scores it highest.
    options = []
    for assumed in fairness.correct:
        explanations = diagnose(fairness, assumed)
        options += [
            (Ledger(task, explanations[0], correct, carried), explanations) for correct in fairness.correct
        ]
        if explanations[0].slips or explanations[0].unexplained:
            break  # otherwise the entries were correct only by chance, under a correlation that was not used
    chosen, explanations = max(
        options, key=lambda option: (round(option[0].earned, 9), option[0].is_explained)
    )
    rivals = [Ledger(task, other, chosen.correct, carried) for other in explanations[1:]]
    return _Judgement(entries, chosen.verdicts, findings(task, [chosen, *rivals]))
