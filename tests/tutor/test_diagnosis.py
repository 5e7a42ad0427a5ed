"""Naming the slip. The slips here are worked apart from the product's plans and mistakes."""

import json
import math
import re

import pytest

from convection.fluids import fluid_table
from convection.mistakes import MISTAKES
from convection.quantities import HELP_TOPICS
from convection.working import mistaken_values, possible_mistakes
from tests.problems import (
    GIVENS,
    POWER_LAWS,
    SOLID,
    WALL,
    grade,
    named,
    problem,
    values,
    verdicts,
    with_givens,
)
from tutor.tasks import read_task

AIR, WATER = fluid_table("air").read, fluid_table("water").read
FILM = 322.15
PLATE = problem("forced_plate")
TUBE = problem("forced_cylinder", "water", ["churchill_bernstein"], V=0.1)
BALL = problem("forced_sphere", "water", V=0.2, T_s=None, T_i=364.15, T_end=344.15, **SOLID)
PIPE = problem("free_cylinder", "water")
FACE = problem("horizontal_plate", correlations=["horizontal_up_laminar", "horizontal_down"])
DRAUGHT = problem("mixed_vertical_plate")


def churchill_bernstein(Re, Pr, ratio):
    return (
        0.3
        + 0.62 * Re**0.5 * Pr ** (1 / 3) / (1 + ratio ** (2 / 3)) ** 0.25 * (1 + (Re / 282e3) ** 0.625) ** 0.8
    )


# Each is a problem, the step that slips, and its value from the right earlier ones.
SLIPS = {
    "no_film_temperature": (PLATE, "nu", lambda v: AIR("nu", 290.15)),
    "film_temperature_formula": (PLATE, "T_ref", lambda v: 81 + 17 / 2 + 273.15),
    "film_for_free_stream": (BALL, "T_ref", lambda v: FILM),
    "celsius_in_beta": (FACE, "beta", lambda v: 1 / 49),
    "ideal_gas_beta": (PIPE, "beta", lambda v: 1 / FILM),
    "dynamic_viscosity": (TUBE, "nu", lambda v: WATER("mu", FILM)),
    "pressure_ignored": (with_givens(PLATE, pressure="3 atm"), "nu", lambda v: AIR("nu", FILM)),
    "wrong_length": (PLATE, "L_c", lambda v: 0.3),
    "unit_not_converted": (with_givens(PLATE, V="10.8 km/h"), "Re", lambda v: 10.8 * 0.8 / v["nu"]),
    "grashof_as_rayleigh": (PIPE, "Ra", lambda v: v["Gr"]),
    "wrong_regime": (WALL, "Nu", lambda v: 0.59 * v["Ra"] ** 0.25),
    "wrong_orientation": (FACE, "Nu", lambda v: 0.27 * v["Ra"] ** 0.25),
    "wrong_geometry": (BALL, "Nu", lambda v: churchill_bernstein(v["Re"], v["Pr"], 0.4 / v["Pr"])),
    "other_correlation": (TUBE, "Nu", lambda v: 0.193 * v["Re"] ** 0.618 * v["Pr"] ** (1 / 3)),
    "local_for_mean": (PLATE, "Nu", lambda v: v["Nu"] / 2),
    "prandtl_dropped": (PLATE, "Nu", lambda v: 0.664 * v["Re"] ** 0.5),
    "exponent_slip": (WALL, "Nu", lambda v: 0.1 * v["Ra"] / 3),
    "viscosity_ratio": (BALL, "Nu", lambda v: 2 + (v["Nu"] - 2) * (v["mu_s"] / v["mu"]) ** 0.5),
    "root_not_squared": (PIPE, "Nu", lambda v: v["Nu"] ** 0.5),
    "misprinted_correlation": (TUBE, "Nu", lambda v: churchill_bernstein(v["Re"], v["Pr"], 0.4 * v["Pr"])),
    "solid_conductivity": (BALL, "h", lambda v: v["Nu"] * 399 / 0.02),
    "wrong_area": (TUBE, "A", lambda v: 0.05 * 2),
    "wrong_temperature_difference": (PLATE, "Q", lambda v: v["h"] * v["A"] * (64 + 273)),
    "log_base": (BALL, "t", lambda v: v["t"] / math.log(10)),
    "wrong_mixing": (DRAUGHT, "Nu", lambda v: v["Nu_forced"] + v["Nu_free"]),
    "power_of_ten": (WALL, "h", lambda v: v["h"] * 100),
}


def test_every_mistake_has_a_case_and_a_help_page():
    assert SLIPS.keys() == MISTAKES.keys()
    assert {mistake.topic for mistake in MISTAKES.values()} <= HELP_TOPICS.keys()


@pytest.mark.parametrize("mistake", SLIPS)
def test_it_names_the_slip_from_the_work_that_leads_up_to_it(mistake):
    data, step, slipped = SLIPS[mistake]
    right, guided = values(data), (*read_task(data).solution.guided, "t")
    earlier = {
        name: right[name] for name in guided[: guided.index(step)] if name in right and name != "T_ref"
    }
    marking = grade(data, earlier | {step: f"{slipped(right):.4g}" + " K" * (step == "T_ref")})
    assert verdicts(marking) == dict.fromkeys(earlier, "correct") | {step: "wrong"}
    assert (named(marking)[0], marking["findings"][0]["step"]) == (mistake, step)


def wall_results(at=FILM, regime="turbulent", with_pr=True, sides=1):
    Ra = 9.81 / at * 64 * 3**3 / AIR("nu", at) ** 2 * (AIR("Pr", at) if with_pr else 1)
    Nu = 0.1 * Ra ** (1 / 3) if regime == "turbulent" else 0.59 * Ra**0.25
    h = Nu * AIR("k", at) / 3
    return {"Nu": f"{Nu:.4g}", "h": f"{h:.4g}", "Q": f"{h * sides * 3 * 0.6 * 64:.4g}"}


TALL_WALL = problem("vertical_plate", correlations=POWER_LAWS, L=3, sides=1)


@pytest.mark.parametrize(
    ("slip", "mistake"),
    [
        ({"at": 290.15}, "no_film_temperature"),
        ({"regime": "laminar"}, "wrong_regime"),
        ({"with_pr": False}, "grashof_as_rayleigh"),
    ],
)
def test_it_names_a_slip_from_the_results_alone(slip, mistake):
    marking = grade(TALL_WALL, wall_results(**slip), ask="results")
    assert (named(marking)[0], marking["score"]) == (mistake, pytest.approx(2 / 3))


def test_two_slips_cost_two_steps():
    marking = grade(TALL_WALL, wall_results(at=290.15, sides=2), ask="results")
    assert named(marking) == ["no_film_temperature", "wrong_area"]
    assert verdicts(marking) == {"Nu": "wrong", "h": "carried", "Q": "wrong"}


def test_two_slips_behind_one_entry_are_only_possibilities():
    marking = grade(TALL_WALL, wall_results(at=290.15, regime="laminar"), ask="results")
    assert {"no_film_temperature", "wrong_regime"} <= set(named(marking))
    assert not any(
        finding["certain"] for finding in marking["findings"] if finding["mistake"] == "wrong_regime"
    )


def test_where_two_mistakes_fit_it_offers_both_and_asks_for_the_step_that_settles_it():
    first, second = grade(WALL, {"Nu": "720.7", "h": "4.84", "Q": "9675"})["findings"]
    assert (first["mistake"], second["mistake"]) == ("grashof_as_rayleigh", "other_correlation")
    assert (first["certain"], second["certain"], first["settle"]) == (False, False, "Ra")
    assert "Enter Ra" in first["message"]


def test_a_slip_that_changes_the_regime_takes_the_correlation_with_it_at_no_further_cost():
    data = with_givens(WALL, W=0.2) | {"correlations": ["vertical_power_turbulent"]}
    Ra = 2.6205e11 / 20**3
    answers = {"L_c": 0.2, "Ra": Ra, "regime": "laminar", "correlation": POWER_LAWS[0], "Nu": 0.59 * Ra**0.25}
    marking = grade(data, answers)
    assert (named(marking), marking["score"]) == (["wrong_length"], 0.8)


def test_a_slip_inside_the_iteration_costs_the_surface_temperature_alone():
    data = with_givens(WALL, T_s=None, Q=9675)  # the heat at 60 °C, with Gr for Ra
    marking = grade(data, {"T_s": "60", "Ra": "3.743e11", "Nu": "720.7", "h": "4.84"})
    assert verdicts(marking) == {"T_s": "wrong", "Ra": "carried", "Nu": "carried", "h": "carried"}
    assert named(marking) == ["grashof_as_rayleigh"]


def test_a_named_slip_stands_beside_an_unexplained_one():
    marking = grade(WALL, {"Gr": "3.743e11", "Ra": "3.743e11", "Nu": "720.7", "h": "4.84", "Q": "13100"})
    assert [(f["mistake"], f["step"]) for f in marking["findings"]] == [
        ("grashof_as_rayleigh", "Ra"),
        ("unexplained", "Q"),
    ]


OWN = {
    "given": {"price": {"label": "Price", "value": "0.25 €/kWh"}},
    "steps": {
        "cost": {"label": "Cost", "unit": "€", "formula": "Q * day * price", "constants": {"day": "24 h"}}
    },
    "correlations": {
        "steep": {
            "label": "Steep",
            "formula": "0.13 * Ra^(1/3)",
            "range": {"of": "Ra", "from": 1e9, "to": 1e13},
        }
    },
    "mistakes": {
        "hourly": {"step": "cost", "formula": "cost / 24", "message": "That is the cost of one hour."}
    },
}


def test_an_authors_own_step_correlation_and_mistake_are_treated_like_the_rest():
    data = WALL | {"own": OWN, "correlations": ["steep"]}
    Q = 9675 * 1.3
    marking = grade(data, {"Ra": 3.743e11, "Nu": 720.7 * 1.3, "Q": Q, "cost": Q / 1000 * 24 * 0.25})
    assert (named(marking), marking["score"]) == (["grashof_as_rayleigh"], 0.75)
    (finding,) = grade(data, {"Q": 8591 * 1.3, "cost": 8.591 * 1.3 * 0.25})["findings"]
    assert (finding["mistake"], finding["certain"]) == ("hourly", True)
    assert finding["message"].endswith("That is the cost of one hour.")


def numbers_in(text):
    text = text.translate(str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-", "\u202f")).replace(" × 10", "e")
    return [float(number) for number in re.findall(r"\d+\.?\d*(?:e[-+]?\d+)?", text)]


@pytest.mark.parametrize("situation", GIVENS)
def test_every_possible_mistake_is_explained_and_no_marking_holds_the_key(situation):
    data = problem(situation, T_s=361.35, T_inf=291.85)
    solution = read_task(data).solution
    for mistake in possible_mistakes(solution):
        worked = mistaken_values(solution, mistake.name)[0]
        answers = {step: worked[step] for step in solution.guided if step in worked}
        marking = grade(data, answers)
        wrong = [step for step, verdict in verdicts(marking).items() if verdict == "wrong"]
        assert len(wrong) <= 1, mistake.name
        assert (mistake.name in named(marking)) == bool(wrong), mistake.name
        typed = [answer for answer in answers.values() if not isinstance(answer, str)]
        text = json.dumps(marking, ensure_ascii=False)
        shown = [n for n in numbers_in(text) if not any(math.isclose(n, own, rel_tol=1e-4) for own in typed)]
        for step in answers.keys() & solution.values.keys() - {"L_c", "A"}:  # round sizes, such as 0.3
            assert not any(math.isclose(n, solution.values[step], rel_tol=1e-3) for n in shown), (
                mistake.name,
                step,
            )


def test_a_horizontal_plates_correlation_is_recognised_on_a_wall():
    Nu = 0.15 * 2.6205e11 ** (1 / 3)
    marking = grade(WALL, {"Ra": 2.6205e11, "Nu": Nu, "h": Nu * 0.02685 / 4})
    assert (named(marking)[0], verdicts(marking)["h"]) == ("wrong_geometry", "carried")


def test_a_slip_in_bare_kelvin_is_named_though_celsius_lies_nearer_to_the_key():
    data = problem("forced_sphere", T_s="18 °C", T_inf="170 °C")
    marking = grade(data, {"T_ref": "291", "nu": AIR("nu", 291), "k": AIR("k", 291)})
    assert (named(marking), marking["steps"]["T_ref"]["read"]) == (["no_film_temperature"], 291)


def test_a_small_difference_worked_in_kelvin_with_273_is_followed_through():
    data = problem("free_cylinder", T_s=None, T_inf="20 °C", Q=values(problem("free_cylinder"))["Q"] / 12)
    nu = AIR("nu", 294.5)
    Gr = 1000 * 9.81 / 294.5 * (296 - 293) * 0.08**3 / nu**2
    marking = grade(data, {"T_s": "296 K", "T_ref": "294.5 K", "nu": nu, "Gr": Gr})
    assert "power_of_ten" in named(marking)


def test_a_slip_is_named_where_273_moves_a_small_unknown_difference():
    given = {"T_inf": "40 °C", "D": 0.059, "L": 9.2, "Q": 4080}
    data = {"situation": "free_cylinder", "fluid": "engine_oil", "given": given}
    Gr = 1000 * 9.81 * 7e-4 * (320 - 313) * 0.059**3 / 1.988e-4**2
    answers = {"T_s": "320 K", "T_ref": "316.5 K", "nu": 1.988e-4, "k": 0.1437, "Pr": 2396, "beta": 7e-4}
    Nu = (0.6 + 0.387 * (Gr * 2396) ** (1 / 6) / (1 + (0.559 / 2396) ** (9 / 16)) ** (8 / 27)) ** 2
    answers |= {"L_c": 0.059, "Gr": Gr, "Ra": Gr * 2396, "Nu": Nu, "h": Nu * 0.1437 / 0.059, "A": 1.705}
    assert named(grade(data, answers)) == ["power_of_ten"]


def test_celsius_in_beta_is_named_just_above_freezing_with_273():
    data = problem("vertical_plate", T_s="8 °C", T_inf="-2 °C")
    assert named(grade(data, {"T_ref": "276 K", "beta": 1 / 3})) == ["celsius_in_beta"]
