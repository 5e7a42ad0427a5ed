"""The course's four examples and 18 from textbooks. Each textbook case in worked.jsonl names its source."""

import json
from pathlib import Path

import pytest

from tutor.reports import solve_problem

CASES = [
    json.loads(line)
    for line in (Path(__file__).parents[1] / "data/worked.jsonl").read_text("utf-8").splitlines()
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_it_reproduces_the_worked_case(case):
    values = solve_problem(case)["values"]
    assert {step: values[step] for step in case["expect"]} == pytest.approx(case["expect"], rel=0.003)
