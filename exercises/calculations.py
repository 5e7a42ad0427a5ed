"""Freezes, draws and loads calculation exercises. What a version needs is worked out once in each process."""

from collections.abc import Mapping
from functools import lru_cache

from convection.errors import ProblemError
from convection.fluids import Table
from exercises.blueprint import Blueprint, Givens, asked_steps
from exercises.files import parse_published
from exercises.kinds import Json
from exercises.kinds.calculation import CalculationQuestion
from exercises.schema import CalculationFile
from exercises.tables import freeze_table, thaw_table


def frozen_parts(file: CalculationFile, tables: Mapping[str, str]) -> Json:
    table = freeze_table(file, tables)
    _, sample = Blueprint(file, thaw_table(table)).sample()
    return {
        "situation": file.situation,
        "targets": list(dict.fromkeys(file.targets)),
        "table": table,
        "ask": asked_steps(file, sample),
    }


def blueprint_of(frozen: Json) -> Blueprint:
    return _blueprint(frozen["source"], thaw_table(frozen["table"]), tuple(frozen["ask"]))


def load_calculation(frozen: Json, givens: Givens, later: CalculationFile | None) -> CalculationQuestion:
    blueprint = blueprint_of(frozen)
    if later is not None and later.situation == blueprint.file.situation:
        for file in _under_later_rules(blueprint, later):
            regraded = Blueprint(file, blueprint.table, blueprint.ask)
            try:
                task = regraded.task(givens)
            except ProblemError:
                continue
            if not task.solution.fitting[0].misfit:
                return CalculationQuestion(regraded, givens, task)
    return CalculationQuestion(blueprint, givens, blueprint.task(givens))


@lru_cache(maxsize=512)
def _blueprint(source: str, table: Table | None, ask: tuple[str, ...]) -> Blueprint:
    file = parse_published(source)
    assert isinstance(file, CalculationFile)
    return Blueprint(file, table, ask)


def _under_later_rules(blueprint: Blueprint, later: CalculationFile) -> list[CalculationFile]:
    """The exercise with as many of the later rules as may suit an earlier variant, most first.

    A later version may have moved to givens that the earlier variant doesn't have, or to correlations that
    don't cover it. The student is then still marked on physics that fits what they were shown.
    """
    file = blueprint.file
    scoring = {
        "tolerance": {
            step: share for step, share in later.tolerance.items() if step in ("default", *blueprint.ask)
        },
        "weights": {step: weight for step, weight in later.weights.items() if step in blueprint.ask},
    }
    correlations = {
        "correlations": later.correlations,
        "own_correlation": file.own_correlation | later.own_correlation,
    }
    formulas = {
        "own_step": {
            name: later.own_step.get(name, step).model_copy(update={"unit": step.unit, "label": step.label})
            for name, step in file.own_step.items()
        },
        "own_mistake": later.own_mistake,
    }
    changes = (scoring | correlations | formulas, scoring | correlations, scoring | formulas, scoring)
    return [file.model_copy(update=change) for change in changes]
