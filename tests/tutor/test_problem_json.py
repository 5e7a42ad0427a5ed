"""A problem that makes no sense gets a message that names the field, and nothing else ever happens."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from convection.quantities import PROPERTIES, QUANTITIES
from convection.situations import SITUATIONS
from tests.problems import GIVENS, SOLID, WALL, problem, with_givens
from tutor.problems import KEYS
from tutor.reports import grade_problem, solve_problem

COOLING = problem("free_sphere", T_s=None, T_i=390, T_end=315, **SOLID)
REFUSED = [
    ([], "problem: must be a JSON object"),
    (WALL | {"tolerence": 0.1}, "did you mean 'tolerance'"),
    (WALL | {"situation": "vertical plate"}, "did you mean 'vertical_plate'"),
    (WALL | {"fluid": "oil"}, "fluid: unknown fluid"),
    (WALL | {"given": [1]}, "given: must be an object"),
    (with_givens(WALL, Tinf=300), "did you mean 'T_inf'"),
    (with_givens(WALL, V=3), "given.V: vertical_plate has no V"),
    (with_givens(WALL, L=-4), "given.L: must be greater than zero"),
    (with_givens(WALL, L=True), "given.L: must be a number"),
    (with_givens(WALL, L=float("nan")), "given.L: must be a finite number"),
    (with_givens(WALL, L=10**400), "given.L: must be a finite number"),
    (with_givens(WALL, L=1e200), "given.L: is too large"),
    (with_givens(WALL, L="4 kg"), "given.L: "),
    (with_givens(WALL, T_s="60"), "given.T_s: '60' needs its unit"),
    (with_givens(WALL, T_s="10 °C"), "given.T_s: equals T_inf"),
    (with_givens(WALL, T_inf=-5), "given.T_inf: is not above absolute zero"),
    (with_givens(WALL, sides=3), "given.sides: must be 1 or 2"),
    (with_givens(WALL, x=5), "given.x: lies beyond"),
    (with_givens(WALL, Q=100), "given.Q: T_s and Q both"),
    (with_givens(WALL, T_s=None, Q=0), "given.Q: is zero"),
    (with_givens(WALL, T_s=None, Q=-1e7), "given.Q: no surface temperature"),
    (with_givens(WALL, T_s=None, W=None, Q=100), "given.W: is missing"),
    (with_givens(WALL, W=None) | {"ask": ["Q"]}, "given.W: is missing"),
    (with_givens(WALL, x=3) | {"ask": ["Nu_x"]}, "given.x: the layer is turbulent"),
    (with_givens(COOLING, T_end=280), "given.T_end: is never reached"),
    (with_givens(COOLING, T_end=400), "given.T_end: is never reached"),
    (problem("free_sphere", T_s=5000), "given.T_s: T_ref, the mean of T_s and T_inf, is 2645.1 K, outside"),
    (problem("forced_sphere", "water", T_s=380), "given.T_s: T_s is 380 K, outside the table of water"),
    (problem("free_sphere", "water", T_s=None, Q=1e6), "given.Q: "),
    (problem("free_sphere", "water", T_s=277, T_inf=275), "beta is not positive"),
    (problem("forced_plate", correlations=["plate_mixed"]), "plate_mixed gives a Nu that is not positive"),
    (problem("forced_plate", correlations=["plate_laminar"], tripped=True), "correlations: none suits"),
    (problem("horizontal_plate", D=1), "given.D: "),
    (problem("horizontal_plate", facing="left"), "given.facing: "),
    (WALL | {"correlations": ["whitaker"]}, "whitaker is not for vertical_plate"),
    (WALL | {"fluid": None, "properties": {"nu": 1e-5, "Pr": 1, "beta": 0.003}}, "properties.k: is missing"),
    (WALL | {"properties": {"k": 0}}, "properties.k: must be greater than zero"),
    (WALL | {"ask": ["Re"]}, "ask: Re is not a step"),
    (WALL | {"ask": "guide"}, "did you mean 'guided'"),
    (WALL | {"tolerance": 2}, "tolerance: must be a share"),
    (WALL | {"ask": ["Q"], "weights": {"Q": 0}}, "weights: every asked step"),
    (WALL | {"carried": 1.5}, "carried: "),
]


@pytest.mark.parametrize(("data", "message"), REFUSED, ids=[message[:40] for _, message in REFUSED])
def test_it_names_the_field_and_the_cause(data, message):
    assert message in solve_problem(data)["error"]


def test_an_answer_must_be_text_for_a_step():
    assert "did you mean 'Nu'" in grade_problem(WALL | {"answers": {"Nuu": "1"}})["error"]
    assert "answers.Nu: must be text" in grade_problem(WALL | {"answers": {"Nu": [1]}})["error"]
    assert "answers: is missing" in grade_problem(WALL)["error"]


def test_the_users_own_keys_are_left_alone_and_id_is_echoed():
    own = {"id": 7, "note": [], "source": "a book", "expect": {"x": None}}
    assert solve_problem(WALL | own)["id"] == solve_problem(own)["id"] == 7


NUMBERS = st.one_of(
    st.floats(), st.floats(1e-15, 1e15), st.floats(1e-3, 2), st.floats(200, 500), st.sampled_from([0, 1, -1])
)
ANYTHING = st.recursive(
    st.one_of(st.none(), st.booleans(), NUMBERS, st.sampled_from([*QUANTITIES, "", "3 mm", "up", "guided"])),
    lambda inner: (
        st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(list(QUANTITIES)), inner, max_size=2)
    ),
    max_leaves=3,
)


def assert_plain_json(data):
    for report in (solve_problem(data), grade_problem(data)):
        assert json.dumps(report, allow_nan=False)
        assert len(report.keys() & {"error", "values", "score"}) == 1


@settings(max_examples=70)
@given(st.sampled_from([key for key in KEYS if key != "id"]), ANYTHING)
def test_any_json_under_any_key_gives_a_result_or_an_error(key, value):
    assert_plain_json(WALL | {"answers": {"Nu": "640"}} | {key: value})


@settings(max_examples=70)
@given(st.sampled_from(list(GIVENS)), st.sampled_from(["air", "water", "engine_oil"]), st.data())
def test_any_numbers_give_a_result_or_an_error(situation, fluid, data):
    names = st.sampled_from(SITUATIONS[situation].givens)
    changed = data.draw(st.dictionaries(names, st.none() | NUMBERS, max_size=3))
    printed = data.draw(st.dictionaries(st.sampled_from(PROPERTIES), NUMBERS, max_size=1))
    steps = st.sampled_from(["T_ref", "nu", "L_c", "Nu", "h", "Q"])
    answers = data.draw(st.dictionaries(steps, NUMBERS.map(str), min_size=1, max_size=3))
    assert_plain_json(problem(situation, fluid, **changed) | {"properties": printed, "answers": answers})
