"""Turns explanations into findings. A message quotes the student's own wrong entries, and never the key."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from convection.mistakes import UNEXPLAINED, Mistake
from convection.quantities import CHOICES
from convection.situations import FORCED_BELOW, FREE_ABOVE
from convection.slips import Slip
from tutor.entries import Entries
from tutor.explanations import RIVAL, Explanation
from tutor.symbols import symbol_text
from tutor.tasks import Task
from tutor.units import show_quantity
from tutor.verdicts import Ledger

MOST_POSSIBILITIES = 3
NEARLY_RIGHT = 2.5  # tolerances

Finding = dict[str, Any]


def findings(task: Task, ledgers: Sequence[Ledger]) -> list[Finding]:
    """From the ledger of each of the simplest explanations, likeliest first."""
    best = ledgers[0]
    fit = max(RIVAL, best.explanation.misfit)
    rivals = [ledger for ledger in ledgers if ledger.explanation.misfit <= fit]
    found: dict[str, Finding] = {}
    possibilities = 0
    for ledger in rivals:
        for slip, step in _shown(ledger):
            if slip.mistake.name in found or (ledger is not best and possibilities >= MOST_POSSIBILITIES):
                continue
            others = [
                other.explanation for other in rivals if slip.mistake.name not in other.explanation.mistakes
            ]
            certain = not others and ledger.explanation.is_firm(slip)
            possibilities += not certain
            settle = None if certain else _settling_step(task, ledger.explanation, slip, others)
            message = _message(task, ledger, slip, step, certain, settle, first=possibilities == 1)
            found[slip.mistake.name] = _finding(slip.mistake, step, certain, message) | (
                {"settle": settle} if settle else {}
            )
    ordered = sorted(found.values(), key=lambda finding: not finding["certain"])
    if departs := best.first_unexplained:
        finding = _finding(UNEXPLAINED, departs, False, _unexplained(task, best, departs))
        ordered.append(finding | {"topic": task.problem.quantity(departs).topic})
    return ordered


def _finding(mistake: Mistake, step: str, certain: bool, message: str) -> Finding:
    return {
        "mistake": mistake.name,
        "step": step,
        "certain": certain,
        "message": message,
        "title": mistake.title,
        "topic": mistake.topic,
    }


def _shown(ledger: Ledger) -> Iterator[tuple[Slip, str]]:
    """Each slip with the entry in which it first shows."""
    explanation = ledger.explanation
    for index, slip in enumerate(explanation.slips):
        steps = [step for step, verdict in ledger.verdicts.items() if slip in verdict.causes]
        if ledger.plan.outline.iterated and (own := [step for step in steps if step in slip.steps]):
            steps = own  # T_s comes first and moves with everything, but is not where the slip was made
        if steps:
            yield slip, steps[0]
        elif index and explanation.is_firm(slip):  # it happens to cancel an earlier slip
            yield slip, explanation.evidence[slip]


def _settling_step(task: Task, explanation: Explanation, slip: Slip, others: list[Explanation]) -> str | None:
    """The step, of those not entered, that tells this explanation from the most of the others."""
    entries, working = explanation.tracer.entries, explanation.trace.working
    open_steps = [
        step
        for step in (*task.solution.guided, *task.solution.steps)
        if step not in entries and step in explanation.account.plan
    ]
    open_steps.sort(key=lambda step: step in task.problem.printed)  # copying a printed value shows little
    if not others:
        behind = explanation.account.plan.behind(slip.steps)
        return next((step for step in open_steps if step in slip.steps), None) or next(
            (step for step in ("Ra", "Re") if step in open_steps and step in behind), None
        )

    def told_apart(step: str) -> int:
        allowed = 0 if step in CHOICES else task.tolerances.allowed(step, working)
        return sum(
            step in other.account.plan and abs(other.trace.working[step] - working[step]) > allowed
            for other in others
        )

    step = max(open_steps, key=told_apart, default=None)
    return step if step and told_apart(step) else None


def _quoted(task: Task, entries: Entries, step: str) -> str:
    read = entries[step].read
    if isinstance(read, str):
        correlation = task.problem.extensions.all_correlations.get(read)
        return f"choice of “{correlation.title if correlation else read}”"
    difference = task.problem.quantity(step).difference
    return f"{symbol_text(step)} = {show_quantity(read, task.unit_of(step), digits=5, difference=difference)}"


def _called(task: Task, step: str) -> str:
    """As the answer sheet shows it."""
    return f"the {task.problem.quantity(step).label.lower()}" if step in CHOICES else symbol_text(step)


def _message(
    task: Task, ledger: Ledger, slip: Slip, step: str, certain: bool, settle: str | None, first: bool
) -> str:
    entry, form, mistake = _quoted(task, ledger.entries, step), slip.form, slip.mistake
    partners = [
        other.form.how for other, at in _shown(ledger) if at == step and other is not slip and other.form.how
    ]
    if not form.how:
        what = f"your {entry} matches a slip that your instructor foresaw"
    elif step in CHOICES and step in slip.steps:
        what = f"your {entry} does not suit this {'flow' if step == 'regime' else 'exercise'}"
    else:
        what = f"your {entry} is what comes out if you {' and also '.join([form.how, *partners])}"
    if certain:
        sentences = [f"{what[0].upper()}{what[1:]}.", form.why or mistake.why, form.fix or mistake.fix]
    else:
        request = (
            f"Enter {_called(task, settle)} as well, and that will settle it."
            if settle
            else "Check your working to see if that is what happened."
        )
        sentences = [
            f"{'One' if first else 'Another'} possibility: {what}.",
            form.fix or mistake.fix,
            request,
        ]
    return " ".join(filter(None, sentences))


def _unexplained(task: Task, ledger: Ledger, step: str) -> str:
    entries = ledger.entries
    entry, value = _quoted(task, entries, step), entries[step].value
    if step == "mode":
        rule = f"The flow is forced below Ri = {FORCED_BELOW}, free above {FREE_ABOVE}, and mixed between."
        return f"Your {entry} does not follow from Ri. {rule}"
    if step in CHOICES:
        return (
            f"Your {entry} does not go with this case, or with the rest of your work. "
            "Check its shape and its range on the correlation sheet, and name the one that you used."
        )
    if value < 0 and step in ("Q", "q", "q_x", "F_D"):
        reason = (
            "a drag force is a magnitude"
            if step == "F_D"
            else "heat flows out of this surface, from hot to cold"
        )
        return f"Your {entry} has a minus sign, but {reason}. Enter it as a positive number."
    opening = f"Your {entry} is the first step that departs from the plan, and no known mistake explains it."
    key = task.solution.working
    if step == "T_s" and ledger.plan.outline.iterated:
        return f"{opening} Put it back into the plan, and repeat until it gives the stated heat."
    if abs(value - key[step]) <= NEARLY_RIGHT * task.tolerances.allowed(step, key):
        return f"{opening} Keep at least three digits at every step, and use this exercise's own properties."
    hidden = ledger.explanation.tracer.feeders(ledger.plan, step) - {step}
    wanted = [_called(task, name) for name in task.solution.guided if name in hidden][-2:]
    request = f"Enter {' and '.join(wanted)} as well, so that the slip can be traced." if wanted else ""
    return f"{opening} {UNEXPLAINED.fix} {request}".strip()
