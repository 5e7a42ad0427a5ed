"""The rules of marking, mostly on the course's warm wall."""

import pytest

from convection.fluids import fluid_table
from tests.problems import WALL, grade, named, problem, values, verdicts, with_givens
from tutor.entries import unreadable
from tutor.marking import mark
from tutor.tasks import read_task

GR = 9.8 * 3.25e-3 * 50 * 64 / 16.5e-6**2
NU = 0.1 * (GR * 0.7) ** (1 / 3)


def results(Nu):
    h = Nu * 0.02685 / 4
    return {"Nu": Nu, "h": h, "Q": h * 40 * 50}


def test_the_notes_own_slip_costs_one_step():
    answers = {"Ra": "3.743 x 10^11", "Nu": "720.7", "h": "4.84 W/m2K", "Q": "9.675 kW"}
    marking = grade(WALL, answers)
    assert marking["score"] == 0.75
    assert verdicts(marking) == {"Ra": "wrong", "Nu": "carried", "h": "carried", "Q": "carried"}
    assert marking["steps"]["Q"]["read"] == pytest.approx(9675)
    (finding,) = marking["findings"]
    assert finding.items() >= {"mistake": "grashof_as_rayleigh", "step": "Ra", "certain": True}.items()
    assert "3.743 × 10¹¹" in finding["message"]
    assert grade(WALL, answers, carried=0.5)["score"] == 0.375
    assert grade(WALL, answers, weights={"Ra": 3})["score"] == 0.5
    assert grade(WALL, answers, weights={"Ra": 0})["score"] < 1


@pytest.mark.parametrize(
    ("factor", "verdict"), [(1.02, "correct"), (0.98, "correct"), (1.024, "wrong"), (0.976, "wrong")]
)
def test_the_tolerance_is_inclusive(factor, verdict):
    assert verdicts(grade(WALL, {"Nu": NU * factor})) == {"Nu": verdict}


def test_a_step_can_have_its_own_tolerance():
    marking = grade(WALL, {"Gr": GR * 1.04, "A": 40 * 1.008}, tolerance={"Gr": 0.05, "A": 0.005})
    assert verdicts(marking) == {"Gr": "correct", "A": "wrong"}


def test_a_small_key_has_no_absolute_tolerance():
    assert verdicts(grade(WALL, {"nu": 17.5e-6})) == {"nu": "wrong"}


def test_a_net_force_of_zero_has_a_stated_one():
    afloat = {
        "situation": "buoyancy",
        "properties": {"rho": 1000},
        "given": {"volume": 0.01, "rho_solid": 1000},
    }
    assert [grade(afloat, {"F_net": force})["score"] for force in (0, 0.1, -0.1, 1)] == [1, 1, 1, 0]


def test_tolerances_do_not_stack():
    right = results(NU * 1.019)
    assert grade(WALL, right | {"h": right["h"] * 1.009, "Q": right["Q"] * 1.009})["score"] == 1
    marking = grade(WALL, right | {"h": right["h"] * 1.018, "Q": right["Q"] * 1.018})
    assert verdicts(marking) == {"Nu": "correct", "h": "wrong", "Q": "carried"}
    assert named(marking) == ["unexplained"]


def test_a_blank_step_earns_nothing_and_later_ones_are_still_judged():
    marking = grade(WALL, results(NU) | {"Nu": " "}, ask="results")
    assert marking["steps"]["Nu"].items() >= {"verdict": "blank", "read": None}.items()
    assert (marking["score"], marking["findings"]) == (pytest.approx(2 / 3), [])


def test_an_unreadable_entry_hands_the_submission_back_unless_it_is_to_count_as_blank():
    task, entries = read_task(WALL | {"ask": "results"}), {"Nu": "640", "h": "4.3 W/mK", "Q": "1"}
    handed_back = mark(task, entries)
    assert (handed_back["score"], handed_back["findings"], verdicts(handed_back)) == (
        None,
        [],
        {"h": "unreadable"},
    )
    assert unreadable(task, entries) == {"h": handed_back["steps"]["h"]["message"]}
    forced = mark(task, entries, unreadable_as_blank=True)
    assert (verdicts(forced), forced["unreadable"]) == ({"Nu": "correct", "h": "blank", "Q": "wrong"}, ["h"])


@pytest.mark.parametrize(("typed", "read"), [("35", 308.15), ("308", 308), ("95 °F", 308.15), ("50", 323.15)])
def test_a_bare_temperature_is_celsius_unless_it_is_right_only_as_kelvin(typed, read):
    assert grade(WALL, {"T_ref": typed})["steps"]["T_ref"]["read"] == pytest.approx(read)


def test_us_fields_read_and_quote_bare_numbers_in_their_own_unit():
    marking = grade(WALL, {"T_ref": "95", "A": "861.1"}, units="US")
    assert verdicts(marking) == {"T_ref": "correct", "A": "wrong"}
    assert "861.1 ft²" in marking["findings"][0]["message"]


def test_a_minus_sign_is_right_only_where_heat_flows_in():
    heat = -results(NU)["Q"]
    inward = grade(with_givens(WALL, T_s="10 °C", T_inf="60 °C"), {"Q": heat})
    assert (inward["score"], inward["steps"]["Q"]["read"]) == (1, pytest.approx(heat))
    outward = grade(WALL, {"Q": heat})
    assert outward["score"] == 0
    assert "minus sign" in outward["findings"][0]["message"]


def test_watts_per_metre_are_taken_only_on_a_unit_width():
    assert grade(with_givens(WALL, W=1), {"Q": "859 W/m"})["score"] == 1
    assert grade(WALL, {"Q": "859 W/m"})["score"] is None


def test_one_submission_follows_one_correlation():
    data = problem("forced_cylinder", "water", V=2)
    one, other = (values(data | {"correlations": [name]}) for name in ("churchill_bernstein", "hilpert"))
    assert grade(data, {step: other[step] for step in ("Nu", "h", "Q")})["score"] == 1
    assert verdicts(grade(data, {"Nu": one["Nu"], "h": other["h"], "Q": other["Q"]})) == {
        "Nu": "wrong",
        "h": "correct",
        "Q": "correct",
    }


@pytest.mark.parametrize(("for_nu", "for_pr"), [(310, 310), (315, 315), (312.5, 315), (310, 312.5)])
def test_each_property_entered_may_come_from_either_row_or_from_between(for_nu, for_pr):
    read = fluid_table("engine_oil").read
    nu, Pr = read("nu", for_nu), read("Pr", for_pr)
    Nu = 0.664 * (3 * 0.8 / nu) ** 0.5 * Pr ** (1 / 3)
    data = problem("forced_plate", "engine_oil", T_s=325, T_inf=300)
    marking = grade(data, {"nu": nu, "Pr": Pr, "Nu": Nu * 1.015}, ask=["Nu"])
    assert (set(verdicts(marking).values()), marking["findings"]) == ({"correct"}, [])


def test_the_dominant_part_alone_is_fair_only_outside_the_mixed_mode():
    for V, score in ((0.23, 1), (0.5, 0)):
        data = problem("mixed_vertical_plate", V=V)
        assert values(data)["Nu"] > 1.03 * values(data)["Nu_free"]
        assert grade(data, {"Nu": values(data)["Nu_free"]})["score"] == score


def test_a_wrong_mode_is_followed_through():
    data = problem("mixed_vertical_plate")
    Nu = values(data)["Nu_forced"]
    marking = grade(data, {"mode": "forced", "Nu": Nu, "h": Nu * values(data)["k"] / 0.3})
    assert verdicts(marking) == {"mode": "wrong", "Nu": "carried", "h": "carried"}


def test_a_correlation_out_of_its_range_is_followed_through():
    data = problem("forced_cylinder", V=200) | {"properties": {"nu": 2e-5, "k": 0.03, "Pr": 0.7}}
    marking = grade(data, {"correlation": "hilpert", "Nu": 0.027 * 5e5**0.805 * 0.7 ** (1 / 3)})
    assert verdicts(marking) == {"correlation": "wrong", "Nu": "carried"}


def test_a_slip_in_optional_working_costs_the_first_marked_step():
    marking = grade(WALL, {"Ra": GR * 0.7 * 1.9} | results(NU * 1.9 ** (1 / 3)), ask="results")
    assert verdicts(marking) == {"Ra": "wrong", "Nu": "wrong", "h": "carried", "Q": "carried"}
    assert marking["steps"]["Ra"]["optional"]
    assert marking["score"] == pytest.approx(2 / 3)


def test_optional_working_that_moves_no_marked_step_costs_nothing():
    marking = grade(WALL, results(NU) | {"T_ref": "10 °C"}, ask="results")
    assert (marking["score"], named(marking)) == (1, ["no_film_temperature"])


def test_an_unexplained_nu_carries_half_unless_the_work_is_shown():
    assert grade(WALL, results(NU * 1.37))["score"] == pytest.approx(1 / 3)
    assert grade(WALL, results(NU * 1.37) | {"Ra": GR * 0.7}, ask="results")["score"] == pytest.approx(2 / 3)


@pytest.mark.parametrize("Nu", [0, -NU, NU * 47, NU / 47])
def test_nothing_follows_from_an_absurd_entry(Nu):
    marking = grade(WALL, results(Nu))
    assert (marking["score"], named(marking)) == (0, ["unexplained"])


def test_typing_one_everywhere_earns_nothing():
    data = problem("free_sphere", "water", D=0.3, T_s=292)
    assert grade(data, dict.fromkeys(["k", "Pr", "L_c", "Gr", "Ra", "Nu", "h", "A", "R"], "1"))["score"] == 0


def test_an_iterated_surface_temperature_is_judged_on_its_excess():
    data = with_givens(WALL, T_s=None, Q=results(NU)["Q"])
    assert [grade(data, {"T_s": 333.15 + off})["score"] for off in (0.99, -0.99, 1.4)] == [1, 1, 0]


def test_a_guessed_surface_temperature_carries_half():
    data, excess = with_givens(WALL, T_s=None, Q=results(NU)["Q"]), 61.3
    worked = results(NU * (excess / 50) ** (1 / 3))
    marking = grade(data, {"T_s": 283.15 + excess, "Nu": worked["Nu"], "h": worked["h"]}, ask="results")
    assert verdicts(marking) == {"T_s": "wrong", "Nu": "carried", "h": "carried"}
    assert marking["score"] == pytest.approx(1 / 3)
