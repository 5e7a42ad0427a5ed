"""Runs the examples of docs/authoring.md."""

import math
import re
from pathlib import Path

import pytest

from exercises.editor.preview import preview_of
from exercises.sweep import sweep
from tutor.files import read_property_table

TUTORIAL = (Path(__file__).parents[2] / "docs" / "authoring.md").read_text("utf-8")
LAMP, STEP, CORRELATION, MISTAKE, CONCEPT, SYMBOLIC = re.findall(r"```toml\n(.*?)```", TUTORIAL, re.DOTALL)
WITH_NU = LAMP.replace('["h", "Q"]', '["Nu", "h", "Q"]')


def preview(source, tables=None):
    shown = preview_of(source, tables or {}, seed=1)
    assert shown.question, shown.faults or shown.cannot_draw
    return shown


def test_the_lamp_gets_the_quoted_warning_and_asking_nu_ends_it():
    assert re.search("^> (.*)", TUTORIAL, re.MULTILINE)[1] in sweep(preview(LAMP).frozen).warnings
    assert sweep(preview(WITH_NU).frozen).warnings == []


def test_the_own_step_follows_a_slip_through():
    question = preview(WITH_NU + STEP).question
    key = question.task.solution.values
    assert key["cost"] == pytest.approx(key["Q"] / 1000 * 4000 * 0.30)
    assert question.mark(question.model_entries("wrong_area"))["steps"]["cost"]["verdict"] == "carried"


def test_the_own_correlation_gives_the_key():
    key = preview(
        LAMP.replace('["whitaker"]', '["ranz_marshall"]') + CORRELATION
    ).question.task.solution.values
    assert key["Nu"] == pytest.approx(2 + 0.6 * math.sqrt(key["Re"]) * key["Pr"] ** (1 / 3))


def test_the_own_mistake_is_named_though_its_step_is_not_asked():
    question = preview(WITH_NU + MISTAKE).question
    entries = question.model_entries() | {"Q": f"{question.task.solution.values['Q'] / 2:.3g}"}
    assert question.mark(entries)["findings"][0]["mistake"] == "half_globe"


def test_the_table_serves_an_exercise():
    table = read_property_table(re.search(r"```csv\n(.*?)```", TUTORIAL, re.DOTALL)[1], "Book").as_csv()
    source = LAMP.replace('fluid = "air"', 'table = "Book"').replace('["whitaker"]', '["ranz_marshall"]')
    key = preview(source + CORRELATION, {"Book": table}).question.task.solution.values
    share = (key["T_ref"] - 273.15) / 50
    assert key["k"] == pytest.approx(0.0244 + share * (0.0281 - 0.0244), rel=1e-3)


def test_the_questions_without_numbers_are_marked():
    concept = preview(CONCEPT).question
    scores = {option.text: concept.mark({"answer": option.key})["score"] for option in concept.options}
    assert scores == {"The fluid's": 1, "The solid's": 0}
    assert preview(SYMBOLIC).question.mark({"answer": "D^-2 / pi / h"})["score"] == 1
