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
