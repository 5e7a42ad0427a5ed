"""How widely the answers vary from student to student."""

import math

import numpy as np

from convection.quantities import CHOICES
from exercises.drawing import Group
from exercises.sweep.results import Spread
from tutor.tasks import Task
from tutor.units import from_si

BINS = 20
CLASS_SIZE = 100
LOGARITHMIC_FROM = 30  # the ratio of the largest answer to the smallest


def accepted_values(groups: list[Group], name: str) -> np.ndarray:
    return np.concatenate([group.values(name)[group.accepted] for group in groups])


def spreads(groups: list[Group], task: Task) -> list[Spread]:
    return [_spread(step, accepted_values(groups, step), task) for step in task.ask if step not in CHOICES]


def shared_answer(groups: list[Group], step: str) -> float:
    """The chance that one student's right answer would be marked right for another."""
    values = accepted_values(groups, step)
    widths = []
    for group in groups:
        around = group.survey.problem.inputs | group.survey.key
        widths.append(
            np.broadcast_to(group.rules.tolerances.allowed(step, around), len(group.draws))[group.accepted]
        )
    width, ordered = np.concatenate(widths), np.sort(values)
    within = np.searchsorted(ordered, values + width, "right") - np.searchsorted(
        ordered, values - width, "left"
    )
    return float((within - 1).mean() / (len(values) - 1)) if len(values) > 1 else 1.0


def distinct_givens(groups: list[Group]) -> int:
    """How many students of a class can expect givens that nobody else has."""
    share = np.concatenate([group.accepted for group in groups]).mean()
    variants = max(
        1.0, share * math.prod(float(len(pool)) for pool in groups[0].rules.blueprint.pools.values())
    )
    return round(CLASS_SIZE * (1 - 1 / variants) ** (CLASS_SIZE - 1))


def _spread(step: str, in_si: np.ndarray, task: Task) -> Spread:
    unit, quantity = task.unit_of(step), task.quantity(step)
    values = from_si(in_si, unit, difference=quantity.difference)
    low, median, high = map(float, np.quantile(values, (0, 0.5, 1)))
    logarithmic = not quantity.is_temperature and 0 < low * LOGARITHMIC_FROM < high
    if math.isclose(low, high):
        return Spread(step, unit, low, median, high, [low, high], [len(values)], False)
    edges = (np.geomspace if logarithmic else np.linspace)(low, high, BINS + 1)
    return Spread(
        step, unit, low, median, high, edges.tolist(), np.histogram(values, edges)[0].tolist(), logarithmic
    )
