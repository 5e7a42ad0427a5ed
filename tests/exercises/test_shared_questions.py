"""A process keeps each open question, so one use must leave no trace on the next."""

import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from exercises import library, versions
from exercises.models import Variant
from exercises.questions import draw_variant, freeze, load_question


@pytest.mark.parametrize("name", [entry.name for entry in library.entries()])
def test_a_question_in_use_by_many_threads_marks_as_a_fresh_one_does(name):
    frozen = freeze(library.read(name))
    drawn, chance = draw_variant(frozen, seed=3), random.Random(name)
    first, shared = load_question(frozen, drawn), load_question(frozen, drawn)
    tries = [first.model_entries(mistake) for mistake in [None, *list(first.mistakes)[:4]]]
    tries += [entries | {chance.choice(list(entries)): "7.5"} for entries in tries]
    expected = [load_question(frozen, drawn).mark(entries) for entries in tries]
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(shared.mark, tries * 2)) == expected * 2
    assert shared.model_entries() == tries[0]


def test_a_question_is_kept_by_its_givens_and_its_rules(make, course):
    version = make.version(course)
    one, other = (versions.draw(version, seed) for seed in (1, 2))
    version.exercise.source += "\n[tolerance]\nh = 0.2\n"
    lenient = versions.publish(version.exercise)
    question = versions.question_of(one)
    assert versions.question_of(Variant(version=version, drawn=dict(one.drawn))) is question
    assert versions.question_of(other).model_entries() != question.model_entries()
    near = {"h": str(1.15 * float(question.model_entries()["h"]))}
    for rules, verdict in ((None, "wrong"), (lenient, "correct"), (version, "wrong")):
        assert versions.question_of(one, rules).mark(near)["steps"]["h"]["verdict"] == verdict


FIXED_WALL = """
title = "A wall"
situation = "vertical_plate"
fluid = "air"
correlations = ["vertical_power_laminar", "vertical_power_turbulent"]
statement = "A wall, {{L}} by {{W}}, is at {{T_s}} in air at {{T_inf}}."
given = { L = "4 m", W = WIDTH, T_s = "60 °C", T_inf = "10 °C" }
"""


@pytest.mark.parametrize(
    ("source", "fresh"),
    [
        (library.read("warm-wall"), True),
        (library.read("golf-ball"), False),
        (library.read("h-from-nusselt"), False),
        (FIXED_WALL.replace("WIDTH", '"10 m"'), False),
        (FIXED_WALL.replace("WIDTH", '{ from = "4 m", to = "4 m", step = "1 m" }'), False),
        (FIXED_WALL.replace("WIDTH", '{ choose = ["4 m", "10 m"] }'), True),
        (FIXED_WALL.replace("WIDTH", '{ choose = ["4 m", "10 m"] }') + 'constraints.W.max = "5 m"', False),
    ],
    ids=["ranges", "concept", "symbolic", "fixed", "range of one", "two choices", "constrained to one"],
)
def test_only_a_calculation_whose_draws_differ_has_fresh_variants(make, course, source, fresh):
    assert versions.has_fresh_variants(make.version(course, source=source)) is fresh
