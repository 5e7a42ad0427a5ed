import numpy as np
import pytest

from convection.survey import Survey
from convection.tolerances import Tolerances
from tests.problems import GIVENS, POWER_LAWS, WALL, problem, values, with_givens
from tutor.problems import read_problem


def survey(data, **givens):
    return Survey(read_problem(data), {name: np.array(draws, float) for name, draws in givens.items()})


@pytest.mark.parametrize("surface", [{}, {"T_s": None, "q": 400}], ids=["given", "unknown"])
@pytest.mark.parametrize("situation", GIVENS)
def test_arrays_give_the_same_key_as_floats(situation, surface):
    data, size = problem(situation, x=None, **surface), "D" if "D" in GIVENS[situation] else "L"
    draws = [0.03, 0.2, 3.0]
    key = survey(data, **{size: draws}).key
    for step in ("T_ref", "Nu", "Q"):
        expected = [values(with_givens(data, **{size: draw}))[step] for draw in draws]
        assert key[step] == pytest.approx(expected, rel=1e-6)


def faults_of(found, index):
    return {reason for reason, mask in found.faults.items() if mask[index]}


def test_it_says_why_a_draw_is_unfit():
    # Ra is 4.09e9·L³ on this wall, and Gr 5.85e9·L³.
    found = survey(WALL, L=[4, 0.66, 0.56, 20, -1])
    assert [faults_of(found, index) for index in range(5)] == [
        set(),
        {"near_boundary"},
        {"gr_ra_disagree"},
        {"out_of_range"},
        {"nonsense"},
    ]
    assert found.sound.tolist() == [True, False, False, False, False]


def test_it_keeps_water_liquid_and_away_from_its_greatest_density():
    found = survey(
        problem("free_sphere", "water", D=0.02), T_inf=[290, 280, 290, 369], T_s=[330, 330, 380, 372]
    )
    assert [faults_of(found, index) for index in range(4)] == [
        set(),
        {"cold_water"},
        {"freezing_or_boiling"},
        {"off_table"},
    ]


def test_a_jump_within_one_correlation_is_a_boundary_too():
    data = problem("forced_cylinder", correlations=["hilpert"], D=0.1) | {"properties": {"nu": 1e-5}}
    assert survey(data, V=[0.45, 1]).faults["near_boundary"].tolist() == [True, False]


def test_it_finds_the_heat_that_has_two_roots():
    height = (1e9 * 16.5e-6**2 / (9.8 * 3.25e-3 * 50 * 0.7)) ** (1 / 3)
    flux = 102.5 * 0.02685 / height * 50
    assert survey(with_givens(WALL, T_s=None, L=height, q=1), q=[flux, flux / 2]).faults[
        "two_roots"
    ].tolist() == [True, False]


def test_a_missing_film_temperature_hides_in_h_on_a_laminar_plate_and_shows_in_nu():
    found = survey(problem("forced_plate", T_s=400), V=[1, 2, 3])
    assert not found.shows("no_film_temperature", ["h", "Q"], Tolerances()).any()
    assert found.shows("no_film_temperature", ["Nu"], Tolerances()).all()


def test_a_mistake_is_worked_on_every_draw():
    (form,) = survey(WALL | {"correlations": POWER_LAWS}, L=[4, 0.2]).mistaken("grashof_as_rayleigh")
    assert form["Nu"] == pytest.approx([720.7, 0.59 * (3.7436e11 / 20**3) ** 0.25], rel=1e-3)
