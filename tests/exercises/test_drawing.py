"""The conditions are checked here from the textbook's boundaries, and not by the code that draws."""

import pytest

from exercises import library, seeds
from exercises.faults import CannotDraw
from exercises.questions import draw_variant, freeze, load_question
from exercises.sweep import sweep
from tests.support.exercises import edited

ONLY_H_AND_Q = ('ask = "guided"', 'ask = ["h", "Q"]')
NO_TARGETS = ("targets =", "# targets =")


def keys(text, count=25):
    frozen = freeze(text)
    return [load_question(frozen, draw_variant(frozen, seed)).task.solution.values for seed in range(count)]


def test_a_seed_gives_the_same_variant_in_every_release():
    # The first 16 bytes of SHA-256("abc"), from FIPS 180-2.
    assert seeds.pick(2**128, "abc") == 0xBA7816BF8F01CFEA414140DE5DAE2223
    variant = draw_variant(freeze(library.read("warm-wall")), 1)
    assert variant == {"given": {"L": "4.1 m", "W": "4 m", "T_s": "55 °C", "T_inf": "19 °C"}}


def test_a_range_gives_each_of_its_steps_in_the_unit_of_its_start():
    text = edited("warm-wall", ('"2 m", to = "6 m", step = "0.1 m"', '"7 ft", to = "8 ft", step = "3 in"'))
    frozen = freeze(text)
    drawn = {draw_variant(frozen, seed)["given"]["L"] for seed in range(30)}
    assert drawn == {"7 ft", "7.25 ft", "7.5 ft", "7.75 ft", "8 ft"}


def test_draws_keep_clear_of_the_transition():
    values = keys(
        edited(
            "warm-wall",
            ('"2 m", to = "6 m", step = "0.1 m"', '"0.4 m", to = "0.9 m", step = "1 cm"'),
            NO_TARGETS,
        )
    )
    assert {key["Ra"] > 1e9 for key in values} == {True, False}
    assert all(abs(key["Ra"] / 1e9 - 1) >= 0.25 and (key["Gr"] > 1e9) == (key["Ra"] > 1e9) for key in values)


def test_draws_meet_the_constraints():
    values = keys(
        edited("warm-wall", add='[constraints]\nQ = { min = "2 kW", max = "3 kW" }\nL = { max = "3 m" }')
    )
    assert all(2000 <= key["Q"] <= 3000 and key["L"] <= 3 for key in values)


def test_a_target_shows_on_every_draw():
    # A square plate hides a swap of length and width.
    changes = ('"3 ft", to = "4 ft"', '"1.5 ft", to = "2 ft"'), ('"wrong_area", ', "")
    assert any(key["L"] == key["W"] for key in keys(edited("plastic-sheet", *changes, NO_TARGETS)))
    assert all(key["L"] != key["W"] for key in keys(edited("plastic-sheet", *changes)))


def test_words_are_drawn_too():
    text = edited("horizontal-plate", ('"up"', '{ choose = ["up", "down"] }'))
    assert {key["facing"] for key in keys(text, 10)} == {"up", "down"}


@pytest.mark.parametrize(
    ("text", "cause", "remedy"),
    [
        (edited("warm-wall", add='[constraints]\nregime = "laminar"'), "regime is laminar", "Loosen"),
        (
            edited("warm-wall", ('"2 m", to = "6 m"', '"30 m", to = "60 m"')),
            "No accepted correlation",
            "size",
        ),
        (edited("warm-wall", ("wrong_regime", "log_base")), "log_base can't be made", "`targets`"),
        (edited("plate-heater-in-water", ('"50 °C", to = "70', '"105 °C", to = "110')), "boil", "100 °C"),
        (
            edited("plastic-sheet", ONLY_H_AND_Q, ("wrong_area", "no_film_temperature")),
            "would not show",
            "Ask",
        ),
    ],
    ids=["constraint", "range", "impossible target", "boiling", "hidden target"],
)
def test_when_nothing_can_be_drawn_the_error_says_why_and_what_to_change(text, cause, remedy):
    frozen = freeze(text)
    with pytest.raises(CannotDraw) as raised:
        draw_variant(frozen, 1)
    (error,) = sweep(frozen, draws=100).errors
    assert all(cause in message and remedy in message for message in (str(raised.value), error))


def test_the_sweep_warns_that_h_and_q_hide_the_film_temperature_and_that_nu_shows_it():
    hidden = sweep(freeze(edited("plastic-sheet", ONLY_H_AND_Q)))
    report = next(report for report in hidden.mistakes if report.name == "no_film_temperature")
    assert (report.shows, report.add_step, hidden.ok) == (0, "Nu", True)
    assert any(
        "no_film_temperature" in w and "never show. Asking Nu fixes that" in w for w in hidden.warnings
    )
    fixed = sweep(freeze(edited("plastic-sheet", ('ask = "guided"', 'ask = ["Nu", "h", "Q"]'))))
    assert not any("no_film_temperature" in warning for warning in fixed.warnings)


def test_the_sweep_finds_mistakes_that_look_alike_and_the_step_that_settles_it():
    # Ra^(1/3) with Gr for Ra is 12% high, and so is Churchill–Chu from the right Ra.
    result = sweep(freeze(edited("warm-wall", ('"guided"', '"results"'), NO_TARGETS)))
    report = next(report for report in result.mistakes if report.name == "grashof_as_rayleigh")
    assert "other_correlation" in report.confused_with
    assert (report.told_apart < 0.7, report.add_step) == (True, "Ra")


def test_the_sweep_counts_rejections_and_spreads():
    result = sweep(freeze(edited("warm-wall", add='[constraints]\nW = { min = "9 m" }')))
    (rejection,) = result.rejections
    assert rejection.share == pytest.approx(2 / 3, abs=0.05)
    assert result.accepted == round(1000 * (1 - rejection.share))
    assert "W is at least 9 m" in result.warnings[0]
    area = next(spread for spread in result.spreads if spread.step == "A")
    assert (area.low, area.high, sum(area.counts)) == (20, 60, result.accepted)


def test_the_sweep_warns_when_students_would_share_answers():
    fixed = ('to = "6 m"', 'to = "2 m"'), ('"90 °C"', '"45 °C"'), ('"25 °C"', '"5 °C"')
    result = sweep(freeze(edited("warm-wall", *fixed)))
    assert result.shared_answer == pytest.approx(1 / 3, abs=0.02)
    assert result.distinct_givens == 0
    assert ["givens of their own" in result.warnings[0], "copied" in result.warnings[1]] == [True, True]


def test_the_sweep_warns_of_a_large_biot_number():
    text = edited("drink-can", ('"3 W/(m·K)"', '"0.6 W/(m·K)"'), ("Bi = { max = 0.08 }", ""))
    assert any(warning.startswith("Bi reaches 0.1") for warning in sweep(freeze(text), draws=100).warnings)
