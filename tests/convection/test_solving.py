"""Expected values are worked here from printed properties, apart from the plans."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from convection.fluids import fluid_table
from convection.working import iteration, worked_steps
from tests.problems import GIVENS, POWER_LAWS, SOLID, WALL, problem, values, with_givens
from tutor.reports import solve_problem
from tutor.tasks import read_task

AIR = {"rho": 1.1, "nu": 1.8e-5, "k": 0.028, "Pr": 0.7, "beta": 0.003}
PR_THIRD = 0.7 ** (1 / 3)


def printed(situation, correlations=None, **givens):
    return problem(situation, correlations=correlations, **givens) | {"properties": AIR}


def assert_values(data, **expected):
    found = values(data)
    assert {step: found[step] for step in expected} == pytest.approx(expected)


@pytest.mark.parametrize(
    ("V", "tripped", "correlation", "Cf"),
    [
        (1.8, None, "plate_laminar", 1.328 / 1e5**0.5),
        (1.8, True, "plate_turbulent", 0.074 / 1e5**0.2),
        (9, None, "plate_turbulent", 0.074 / 5e5**0.2),
        (18, False, "plate_mixed", 0.074 / 1e6**0.2 - 1742 / 1e6),
        (360, None, "plate_mixed", 0.074 / 2e7**0.2 - 1742 / 2e7),
    ],
)
def test_a_plate_takes_its_correlation_and_friction_from_re_and_the_trip(V, tripped, correlation, Cf):
    data = printed("forced_plate", V=V, L=1, W=2, sides=2, tripped=tripped)
    solution = solve_problem(data)
    assert (solution["correlation"], solution["warnings"]) == (correlation, [])
    assert solution["regime"] == ("laminar" if correlation == "plate_laminar" else "turbulent")
    assert_values(data, Cf=Cf, F_D=Cf * 1.1 * V**2 / 2 * 4, x_cr=9 / V)


def test_local_values_follow_the_regime_at_x():
    Nu_x = 0.332 * 2e5**0.5 * PR_THIRD
    assert_values(
        printed("forced_plate", V=18, L=1, x=0.2), Nu_x=Nu_x, q_x=Nu_x * 0.14 * 64, Cf_x=0.664 / 2e5**0.5
    )
    assert_values(
        printed("forced_plate", V=18, L=1, x=1), Nu_x=0.0296 * 1e6**0.8 * PR_THIRD, Cf_x=0.0592 / 1e6**0.2
    )


def test_the_local_nu_at_the_top_of_a_wall_is_three_quarters_of_the_mean():
    found = values(printed("vertical_plate", ["vertical_similarity"], x=0.25))
    assert found["Nu_x"] == pytest.approx(0.75 * found["Nu"])


def test_drag_is_on_the_frontal_area():
    assert_values(printed("forced_cylinder"), A_N=0.1, F_D=1.2 * 0.1 * 1.1 * 8, A=0.1 * math.pi)


@pytest.mark.parametrize(
    ("situation", "size", "per_area"),
    [
        ("free_sphere", {}, 0.02),
        ("free_cylinder", {"L": None}, 0.02),
        ("vertical_plate", {"thickness": 0.01}, 0.005),
    ],
)
def test_cooling_time_comes_from_volume_over_area(situation, size, per_area):
    data = printed(situation, T_s=None, T_i=390.15, T_end=315.15, **SOLID, **size)
    h = values(data)["h"]
    assert_values(data, T_s=352.65, Bi=h * per_area / 399, t=8933 * 387 * per_area / h * math.log(4))


def test_a_thick_body_warns_of_its_biot_number():
    data = printed("free_sphere", T_s=None, T_i=390, T_end=315, **SOLID | {"k_solid": 0.5})
    assert "Bi" in solve_problem(data)["warnings"][0]


@pytest.mark.parametrize(
    ("T_s", "facing", "correlation"),
    [
        (350, "up", "horizontal_up_laminar"),
        (250, "down", "horizontal_up_laminar"),
        (350, "down", "horizontal_down"),
        (250, "up", "horizontal_down"),
    ],
)
def test_a_horizontal_face_has_a_plume_or_is_stable(T_s, facing, correlation):
    solution = solve_problem(printed("horizontal_plate", T_s=T_s, facing=facing, L=None, W=None, D=0.4))
    assert (solution["correlation"], solution["values"]["L_c"]) == (correlation, 0.1)


@pytest.mark.parametrize("flow", ["assisting", "opposing"])
def test_mixed_convection_on_a_wall_combines_cubes(flow):
    forced = 0.664 * (0.15 / 1.8e-5) ** 0.5 * PR_THIRD
    free = 0.59 * (9.81 * 0.003 * 64 * 0.3**3 / 1.8e-5**2 * 0.7) ** 0.25
    Nu = abs(forced**3 + (free**3 if flow == "assisting" else -(free**3))) ** (1 / 3)
    data = printed("mixed_vertical_plate", flow=flow)
    assert_values(data, Nu=Nu, Ri=9.81 * 0.003 * 64 * 0.3 / 0.25)
    assert (
        solve_problem(data).items()
        >= {"mode": "mixed", "correlation_free": POWER_LAWS[0], "regime": None}.items()
    )


def test_a_horizontal_plate_brings_its_free_part_to_the_forced_length():
    length = 0.12 / 1.4
    free = 0.54 * (9.81 * 0.003 * 64 * length**3 / 1.8e-5**2 * 0.7) ** 0.25
    forced = 0.664 * (0.24 / 1.8e-5) ** 0.5 * PR_THIRD
    Nu = (forced**3.5 + (free * 0.4 / length) ** 3.5) ** (1 / 3.5)
    assert_values(printed("mixed_horizontal_plate"), L_free=length, Nu_free=free, Nu=Nu)


def test_a_sphere_in_mixed_flow_reads_its_viscosities_at_both_ends_and_the_rest_between():
    read = fluid_table("water").read
    expected = {"mu": read("mu", 290.15), "mu_s": read("mu", 354.15), "nu": read("nu", 322.15)}
    assert_values(problem("mixed_sphere", "water"), **expected)


def test_buoyancy_is_positive_downward():
    data = {
        "situation": "buoyancy",
        "properties": {"rho": 1000},
        "given": {"volume": 2, "immersed": 0.5, "rho_solid": 400},
    }
    assert_values(data, F_B=9810, F_net=-1962)


def test_pressure_scales_a_gas_table_but_not_a_liquid_or_printed_values():
    usual = values(problem("forced_cylinder"))
    assert_values(
        problem("forced_cylinder", pressure="2 atm"), nu=usual["nu"] / 2, rho=usual["rho"] * 2, k=usual["k"]
    )
    assert_values(printed("forced_cylinder", pressure="2 atm"), nu=1.8e-5, rho=1.1)
    assert_values(
        problem("forced_cylinder", "water", pressure="2 atm"), nu=fluid_table("water").read("nu", 322.15)
    )


def test_a_missing_property_is_derived_before_it_is_looked_up():
    data = problem("free_sphere") | {"properties": {"mu": 2e-5, "rho": 1.25}}
    assert_values(data, nu=1.6e-5, beta=1 / 322.15, k=fluid_table("air").read("k", 322.15))


def test_steps_that_lack_a_given_are_left_out():
    solution = solve_problem(with_givens(WALL, W=None))
    assert "Q" not in solution["values"]
    assert solution["left_out"] == {"A": "W", "Q": "W"}
    assert solution["values"]["q"] == pytest.approx(4.296 * 50, rel=1e-3)


def test_outside_every_range_it_takes_the_nearest_and_names_its_range():
    solution = solve_problem(with_givens(WALL, L=40))
    assert solution["correlation"] == "vertical_power_turbulent"
    assert "Ra 1e9 to 1e13" in solution["warnings"][0]


def test_a_limit_on_pr_only_warns():
    solution = solve_problem(problem("forced_plate", "engine_oil", V=300))
    assert solution["correlation"] == "plate_turbulent"
    assert "Pr 0.6 to 60" in solution["warnings"][0]


@pytest.mark.parametrize(
    "situation", [name for name in GIVENS if "sphere" not in name or name == "free_sphere"]
)
def test_a_cooled_surface_mirrors_a_heated_one(situation):
    facing = {"facing": "down"} if "horizontal" in situation else {}
    cooled = values(problem(situation, T_s=290.15, T_inf=354.15, **facing))
    assert cooled["Q"] == pytest.approx(values(problem(situation))["Q"])


@settings(max_examples=40)
@given(
    st.sampled_from(list(GIVENS)),
    st.sampled_from(["air", "engine_oil"]),
    st.floats(8, 50),
    st.booleans(),
    st.sampled_from("Qq"),
)
def test_the_surface_temperature_found_from_a_heat_gives_that_heat_back(
    situation, fluid, excess, cooled, heat
):
    data = problem(situation, fluid, T_inf=340, T_s=340 - excess if cooled else 340 + excess)
    wanted = values(data)[heat]
    found = values(with_givens(data, T_s=None, **{heat: -wanted if cooled else wanted}))
    assert found[heat] == wanted
    assert (found["T_s"] < 340) == cooled
    assert found["h"] * abs(found["T_s"] - 340) == pytest.approx(found["q"], rel=1e-6)


def test_a_heat_inside_a_jump_of_nu_has_no_root_or_two():
    # Ra is 1e9 at 50 K. There Nu falls from 104.9 to 100 on a wall; on a level face it rises at 1e7.
    height = (1e9 * 16.5e-6**2 / (9.8 * 3.25e-3 * 50 * 0.7)) ** (1 / 3)
    wall = with_givens(WALL, T_s=None, L=height, q=102.5 * 0.02685 / height * 50)
    assert "Two surface temperatures" in solve_problem(wall)["warnings"][0]
    length = height / 100 ** (1 / 3)
    level = {"T_inf": 283.15, "g": 9.8, "D": 4 * length, "facing": "up", "q": 31.3 * 0.02685 / length * 50}
    face = WALL | {
        "situation": "horizontal_plate",
        "given": level,
        "correlations": ["horizontal_up_laminar", "horizontal_up_turbulent"],
    }
    assert "no surface temperature" in solve_problem(face)["error"]


@pytest.mark.parametrize("fluid", ["air", "engine_oil"])
def test_the_worked_iteration_goes_from_a_guess_to_the_answer(fluid):
    solution = read_task(
        problem("free_cylinder", fluid, T_s=None, Q=300 if fluid == "air" else 4000)
    ).solution
    first, *_, last = iteration(solution)
    assert abs(first["T_s"] - solution.values["T_s"]) > 1
    assert last["T_next"] == pytest.approx(solution.values["T_s"], abs=0.05)


@pytest.mark.parametrize("situation", GIVENS)
def test_each_worked_formula_gives_its_value_when_sympy_evaluates_it(situation):
    correlations = ["zukauskas"] if situation == "forced_cylinder" else None
    steps = worked_steps(read_task(problem(situation, correlations=correlations)).solution)
    formulas = [step for step in steps if step.kind == "formula"]
    assert len(formulas) > 7
    for step in formulas:
        numbers = {symbol: step.inputs[symbol.name] for symbol in step.formula.free_symbols}
        assert float(step.formula.subs(numbers).doit()) == pytest.approx(step.value)
