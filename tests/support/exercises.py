"""Exercises for tests: library files with small changes, and their questions."""

import json
from pathlib import Path

from exercises import library
from exercises.questions import draw_variant, freeze, load_question


def edited(name, *changes, add=""):
    """A file of the library or of the tests' data, with each (old, new) pair replaced."""
    path = Path(__file__).parents[1] / "data" / f"{name}.toml"
    text = path.read_text(encoding="utf-8") if path.exists() else library.read(name)
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    return text + add


def stored(value):
    """As a database gives it back: through JSON, with its keys in another order."""
    return json.loads(json.dumps(value, sort_keys=True, allow_nan=False))


def question_of(text, seed=1, tables=None):
    frozen = stored(freeze(text, tables))
    return load_question(frozen, stored(draw_variant(frozen, seed)))


def mistakes_found(marking):
    return [finding["mistake"] for finding in marking["findings"]]


def verdicts(marking):
    return {name: step["verdict"] for name, step in marking["steps"].items()}
