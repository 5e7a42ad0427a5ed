from collections import Counter
from functools import cache

import pytest

from convection.correlations import CORRELATIONS
from convection.mistakes import MISTAKES
from convection.situations import SITUATIONS
from exercises import library
from exercises.calculations import blueprint_of
from exercises.drawing import draw_groups, rules_of
from exercises.files import parse_exercise
from exercises.questions import freeze
from exercises.sweep import sweep
from tests.support.exercises import mistakes_found, question_of

CALCULATIONS = [entry.name for entry in library.entries() if entry.kind == "calculation"]
OTHERS = [entry.name for entry in library.entries() if entry.kind != "calculation"]


@cache
def frozen(name):
    return freeze(library.read(name))


@pytest.mark.parametrize("name", CALCULATIONS)
def test_a_calculation_sweeps_clean_and_a_class_gets_different_givens(name):
    result = sweep(frozen(name), draws=150)
    assert (result.errors, result.warnings) == ([], [])
    targeted = {report.name: report.shows for report in result.mistakes if report.targeted}
    assert targeted == dict.fromkeys(frozen(name)["targets"], 1)
    (group,) = draw_groups(rules_of(blueprint_of(frozen(name))), 0, range(200))
    accepted = [
        tuple(draw.values()) for draw, ok in zip(group.draws.values(), group.accepted, strict=True) if ok
    ]
    assert len(set(accepted[:100])) >= 95


@pytest.mark.parametrize("name", CALCULATIONS)
def test_model_answers_earn_full_marks_and_each_target_is_caught(name):
    question = question_of(library.read(name))
    marking = question.mark(question.model_entries())
    assert (marking["score"], marking["findings"]) == (1, [])
    for target in frozen(name)["targets"]:
        marking = question.mark(question.model_entries(target))
        assert marking["score"] < 1
        assert target in mistakes_found(marking)


@pytest.mark.parametrize("name", OTHERS)
def test_a_question_takes_its_answer_and_explains_each_foreseen_wrong_one(name):
    question = question_of(library.read(name))
    assert question.mark(question.model_entries())["score"] == 1
    for mistake in question.mistakes:
        marking = question.mark(question.model_entries(mistake))
        assert marking["score"] == 0
        assert marking["findings"][0]["message"]


def test_the_library_covers_the_course():
    kinds = Counter(entry.kind for entry in library.entries())
    assert kinds["calculation"] >= 40 and kinds["concept"] >= 30 and kinds["symbolic"] >= 6
    files = [parse_exercise(library.read(name)) for name in CALCULATIONS]
    assert {file.situation for file in files} == set(SITUATIONS)
    assert {name for file in files for name in file.correlations} >= set(CORRELATIONS)
    assert {target for file in files for target in file.targets} >= set(MISTAKES)
    further = "q R alpha Cf tau F_D x_cr Re_x Gr_x Nu_x h_x q_x Cf_x A_N Bi t T_s Ri mode F_B F_net"
    assert {step for name in CALCULATIONS for step in frozen(name)["ask"]} >= set(further.split())
    forms = {(file.ask, file.units) for file in files if isinstance(file.ask, str)}
    assert forms == {(ask, units) for ask in ("guided", "results") for units in ("SI", "US")}


def test_the_ready_course_uses_each_exercise_once_and_ends_with_a_quiz_from_a_pool():
    *homework, quiz = assignments = library.course().assignments
    names = [name for assignment in assignments for name in assignment.exercises]
    assert len(set(names)) == len(names)
    assert set(names) <= {*CALCULATIONS, *OTHERS}
    assert [assignment.week for assignment in assignments] == [1, 2, 3, 4]
    assert {assignment.kind for assignment in homework} == {"homework"}
    assert quiz.kind == "quiz" and 0 < quiz.pick < len(quiz.exercises)


def test_a_name_is_never_a_path():
    with pytest.raises(KeyError):
        library.read("../course")
