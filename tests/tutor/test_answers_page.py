"""The manual's examples of typed answers do what it says."""

import re
from pathlib import Path

import pytest

from tutor.reading import Unreadable, read_given, read_quantity

PAGE = (Path(__file__).parents[2] / "docs" / "answers.md").read_text("utf-8")


def examples(heading):
    section = PAGE.split(f"## {heading}\n")[1].split("\n## ")[0]
    rows = re.findall(r"^\| (`.*?`) \| (.*?) \|", section, re.M)
    assert rows
    return [(typed, meaning) for cell, meaning in rows for typed in re.findall("`(.*?)`", cell)]


@pytest.mark.parametrize(("typed", "meaning"), examples("Numbers") + examples("Units"))
def test_an_example_is_read_as_stated(typed, meaning):
    number, _, unit = meaning.partition(" ")
    assert read_quantity(typed, unit).value == pytest.approx(float(number), rel=1e-5)


@pytest.mark.parametrize("typed", [typed for typed, _ in examples("What is handed back")])
def test_an_example_is_handed_back(typed):
    with pytest.raises(Unreadable):
        read_given(typed)
