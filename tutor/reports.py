"""A problem's JSON in, and its solution or marking out."""

from collections.abc import Callable
from typing import Any

from convection.errors import ProblemError, shorten
from convection.fluids import Table
from convection.quantities import PROPERTIES
from convection.refusals import missing
from tutor.json_fields import as_object, wrong_type
from tutor.tasks import Task, check_step, read_task

OpenTable = Callable[[str], Table]
Report = dict[str, Any]


def solve_problem(data: object, open_table: OpenTable | None = None) -> Report:
    return _report(data, open_table, _solution_json)


def grade_problem(data: object, open_table: OpenTable | None = None) -> Report:
    return _report(data, open_table, _marking_json)


def _solution_json(task: Task, data: dict[str, Any]) -> Report:
    solution = task.solution
    lacking = solution.plan.left_out.get("h", ())
    # Two temperatures and no `ask` mean that heat transfer is wanted, so a missing property is an oversight.
    if lacking and set(lacking) <= set(PROPERTIES) and "direction" in task.problem.inputs and not task.ask:
        raise missing(solution.plan, "h", "h")
    report: Report = {"regime": solution.regime, "correlation": solution.correlation}
    if task.problem.situation.mixed:
        report |= {"mode": solution.mode, "correlation_free": solution.correlation_free}
    left_out = {
        step: lacks for step, lacks in solution.left_out.items() if step in ("Nu", "h", "A", "Q", "F_net")
    }
    report |= {"warnings": solution.warnings, "values": solution.values}
    return report | ({"left_out": left_out} if left_out else {})


def _marking_json(task: Task, data: dict[str, Any]) -> Report:
    from tutor.marking import mark  # solving has no need of the mistakes

    answers = as_object("answers", data.get("answers"))
    entries = {
        check_step(f"answers.{shorten(step)}", step, task.solution): _as_typed(f"answers.{step}", answer)
        for step, answer in answers.items()
    }
    if not task.ask:
        raise ProblemError("answers", "is missing or empty, and there is no ask, so there is nothing to mark")
    return mark(task, entries)


def _as_typed(field: str, answer: object) -> str:
    if answer is None or isinstance(answer, str):
        return answer or ""
    if isinstance(answer, bool) or not isinstance(answer, int | float):
        raise wrong_type(field, "text as the student typed it", answer)
    return "1e999" if abs(answer) > 1e300 else repr(answer)


def _report(
    data: Any, open_table: OpenTable | None, build: Callable[[Task, dict[str, Any]], Report]
) -> Report:
    identity = {"id": data["id"]} if isinstance(data, dict) and "id" in data else {}
    try:
        return identity | build(read_task(data, table=_own_table(data, open_table)), data)
    except ProblemError as error:
        return identity | {"error": str(error)}


def _own_table(data: object, open_table: OpenTable | None) -> Table | None:
    path = data.get("table") if isinstance(data, dict) else None
    if not isinstance(path, str) or open_table is None:
        return None
    try:
        return open_table(path)
    except ProblemError:
        raise
    except (OSError, ValueError) as error:
        raise ProblemError("table", str(error)) from None
