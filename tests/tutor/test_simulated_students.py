"""A small seeded slice of benchmarks/marking. Its bounds leave room for so small a sample."""

import pytest

from benchmarks.marking.cohort import Cohort
from benchmarks.marking.measure import mark_group
from benchmarks.marking.problems import SHAPES
from convection.mistakes import MISTAKES
from convection.situations import SITUATIONS
from tutor.reports import solve_problem


@pytest.fixture
def cohort():
    return Cohort(seed=7, exercises=190)


def test_the_simulation_covers_every_situation_and_mistake(cohort):
    assert set(SHAPES) == set(SITUATIONS)
    assert set(cohort.mistakes) == set(MISTAKES)


def test_the_key_agrees_with_arithmetic_written_apart_from_it(cohort):
    for exercise in cohort.exercises:
        solution = solve_problem(exercise.problem.as_json())
        found = solution | solution["values"]
        # A student stops iterating for T_s sooner than the product does.
        share, kelvin = (0.02, 0.3) if "T_s" in exercise.key else (1e-6, 1e-6)
        for step, value in exercise.key.items():
            if step.startswith("T_"):
                assert found[step] == pytest.approx(value + 273.15, abs=kelvin), exercise.problem
            else:
                expected = value if isinstance(value, str) else pytest.approx(value, rel=share, abs=0)
                assert found[step] == expected, (step, exercise.problem)


def test_careful_students_lose_nothing(cohort):
    assert [outcome.as_case() for outcome in mark_group(cohort, "honest", 200) if outcome.penalised] == []


@pytest.mark.parametrize(
    ("group", "misses"), [("one slip, whole plan", 2), ("one slip, results", 7), ("two slips", 7)]
)
def test_slips_that_show_are_named(cohort, group, misses):
    outcomes = mark_group(cohort, group, 52)
    assert sum(not outcome.named_first for outcome in outcomes) <= misses
    assert sum(outcome.falsely_certain for outcome in outcomes) <= 1


def test_guessing_earns_neither_marks_nor_a_diagnosis(cohort):
    assert sum(outcome.marking["score"] for outcome in mark_group(cohort, "ones", 30)) / 30 < 0.05
    assert sum(outcome.falsely_certain for outcome in mark_group(cohort, "random", 30)) <= 3
