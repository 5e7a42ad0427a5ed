import random
import re
from pathlib import Path

import pytest

from exercises import library
from exercises.faults import InvalidExercise
from exercises.files import MAX_BYTES, decode_exercise, parse_exercise
from exercises.questions import freeze
from exercises.sweep import sweep
from tests.support.exercises import edited, question_of

WALL = library.read("warm-wall")
MANUAL = (Path(__file__).parents[2] / "docs" / "exercise-file.md").read_text(encoding="utf-8")


def faults_of(text):
    with pytest.raises(InvalidExercise) as raised:
        parse_exercise(text)
    return raised.value.faults


@pytest.mark.parametrize("text", re.findall(r"```toml\n(.*?)```", MANUAL, re.S), ids=lambda text: text[:30])
def test_the_manuals_examples_can_be_published_and_solved(text):
    assert sweep(freeze(text), draws=200).ok
    question = question_of(text)
    assert question.mark(question.model_entries())["score"] == 1


def test_all_faults_come_at_once_with_field_line_and_nearest_name():
    text = edited(
        "warm-wall",
        ('"air"', '"aire"'),
        ("ask =", "asks ="),
        ("wrong_regime", "wrong_regim"),
        ("{{W}}", "{{w}}"),
        ('"6 m"', '"6 kg"'),
        ('"90 °C", step', '"90 °C", stepp'),
    )
    expected = [
        (3, "fluid", "“air”"),
        (5, "asks", "“ask”"),
        (6, "targets", "“wrong_regime”"),
        (8, "statement", "“W”"),
        (12, "given.L.to", "length"),
        (14, "given.T_s.stepp", "“step”"),
    ]
    faults = faults_of(text)
    assert [(fault.line, fault.field) for fault in faults] == [(line, field) for line, field, _ in expected]
    assert all(words in fault.message for fault, (_, _, words) in zip(faults, expected, strict=True))


@pytest.mark.parametrize(
    ("name", "old", "new", "field", "words"),
    [
        ("warm-wall", "title", "format = 2\ntitle", "format", "Upgrade"),
        ("warm-wall", "title", 'kind = "calculaton"\ntitle', "kind", "“calculation”"),
        ("warm-wall", "vertical_plate", "vertical plate", "situation", "“vertical_plate”"),
        ("warm-wall", "correlations", "#", "correlations", "List the correlations"),
        ("warm-wall", "vertical_power_laminar", "hilpert", "correlations", "not for vertical_plate"),
        ("warm-wall", 'fluid = "air"', 'table = "Book air"', "table", "no property table"),
        ("warm-wall", 'fluid = "air"', "", "fluid", "Name a fluid"),
        ("warm-wall", '"2 m"', '"-2 m"', "given.L", "more than zero"),
        ("warm-wall", '"2 m"', '"7 m"', "given.L.to", "below"),
        ("warm-wall", '"2 m"', '"2"', "given.L.from", "Add the unit"),
        ("warm-wall", '"0.1 m"', '"0 m"', "given.L.step", "more than zero"),
        ("warm-wall", '"0.1 m"', '"1e-9 m"', "given.L.step", "at most"),
        ("warm-wall", ', step = "0.1 m"', "", "given.L.step", "missing"),
        ("warm-wall", '"8 m"', '"800 cm"', "given.W.choose", "one unit"),
        ("warm-wall", '"5 °C"', "5", "given.T_inf.from", "kelvin"),
        ("warm-wall", "[given]", '[given]\npressure = "80 kPa"', "statement", "{{pressure}}"),
        ("warm-wall", "[given]", "[given]\ntolerance = 0.03", "given.tolerance", "top of the file"),
        ("warm-wall", "[given]", '[given]\nQ = "3 kW"', "given.Q", "both fix"),
        (
            "warm-wall",
            "[given]",
            '[constraints]\nregime = "lamnar"\n[given]',
            "constraints.regime",
            "“laminar”",
        ),
        (
            "warm-wall",
            "[given]",
            '[constraints]\nQ = { min = "3 m" }\n[given]',
            "constraints.Q.min",
            "length",
        ),
        ("warm-wall", '"guided"', '["Re"]', "ask", "not a step"),
        ("warm-wall", '"guided"', '["h"]\nweights = { Ra = 2 }', "weights.Ra", "not asked"),
        ("warm-wall", '"guided"', '"guided"\ntolerance = 2', "tolerance", "0.02 for 2%"),
        ("warm-wall", "heat that", r"$\beta$ that", "statement", "backslash"),
        ("warm-wall", "heat that", "$x^$ that", "statement", "typeset"),
        ("warm-wall", '"0.1 m"', "0.1 m", "", "quotes"),
        ("steam-pipe", "Q * hours * price", "Q * price", "own_step.cost.formula", "dimensions"),
        ("steam-pipe", "Q * hours * price", "Q * hour * price", "own_step.cost.formula", "hours"),
        ("steam-pipe", "* price", "* price * ln(T_inf / T_s - 1)", "own_step.cost.formula", "no finite"),
        ("steam-pipe", "Q * hours * price", "open('x')", "own_step.cost.formula", ""),
        ("steam-pipe", "own_step.cost", "own_step.Q", "own_step.Q", "taken"),
        ("steam-pipe", "{{price}}", "a lot", "statement", "{{price}}"),
        (
            "own-correlation",
            "0.13 * Ra^(1/3)",
            "0.13 * Nu",
            "own_correlation.mcadams.formula",
            "not known yet",
        ),
        ("own-correlation", "0.13 * Ra^(1/3)", "Re^0.5", "own_correlation.mcadams.formula", "Re"),
        (
            "own-correlation",
            "pi * W * L",
            "Q / h / T_s",
            "own_mistake.girth_as_diameter.formula",
            "before A",
        ),
        ("golf-ball", "right = true", "", "option", "No option is right"),
        ("golf-ball", 'kind = "concept"', "", "kind", "concept"),
        ("no-slip", "title", "several = false\ntitle", "several", "3 options are right"),
        ("h-from-nusselt", "Nu * k / L", "Nu * k", "answer.formula", "dimensions"),
        ("h-from-nusselt", "Nu * L / k", "k / L * Nu", "mistake.1.formula", "no mistake"),
        ("h-from-nusselt", 'L = "m"', 'L = "blorp"', "symbols.L", "unit"),
    ],
)
def test_one_slip_is_one_fault_at_its_field(name, old, new, field, words):
    (fault,) = faults_of(edited(name, (old, new)))
    assert fault.field == field
    assert words in fault.message


def test_lines_are_counted_past_long_strings_and_lists_of_tables():
    text = edited(
        "golf-ball", ("Why does", "[[option]]\nx = 'y' # why\ndoes"), ('reason = "The dimples r', 'r = "')
    )
    fault = next(fault for fault in faults_of(text) if fault.field == "option.3.r")
    assert text.split("\n")[fault.line - 1].startswith("r = ")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_a_file_from_any_editor_is_the_same_exercise(encoding, newline):
    assert freeze(decode_exercise(WALL.replace("\n", newline).encode(encoding))) == freeze(WALL)


def test_no_break_spaces_from_a_web_page_count_as_spaces():
    assert freeze(WALL.replace(" = ", "\u00a0=\u202f")) == freeze(WALL)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        (WALL + "#" * MAX_BYTES, "100 kB"),
        ("a = " + "[" * 5000, "nested"),
        ("a = " + "{ a = " * 300 + "1" + " }" * 300, "nested"),
        ("a = " + "9" * 5000, "too long"),
        ("kind = 0x" + "f" * 5000, "too long"),
        ("a." * 2000 + "a = 1", "too many parts"),
        ("'a' . " * 2000 + '"a" = 1', "too many parts"),
        ("[" + "a." * 2000 + "a]", "too many parts"),
        ("[[" + "a." * 2000 + "a]]", "too many parts"),
        ("a = { " + "a." * 2000 + "a = 1 }", "too many parts"),
        ("[[a]]\n" * 5000, "too many entries"),
        ("".join(f"a{n} = 1\n" for n in range(5000)), "too many entries"),
        ("a = [" + "1," * 20_000 + "]", "too many entries"),
        (WALL + "\n" * 50_000, "too many lines"),
    ],
    ids=lambda value: value[:12],
)
def test_a_file_past_the_limits_is_refused(text, words):
    assert words in faults_of(text)[0].message


def test_dots_and_brackets_in_text_and_comments_count_for_nothing():
    noise = "a." * 50 + "[{" * 50
    assert noise in freeze(f"# {noise}\n" + WALL.replace("A warm wall", noise))["title"]


def test_any_value_in_any_field_gives_a_fault_or_an_exercise_that_sweeps():
    values = [
        '""',
        '"x"',
        "0",
        "-1",
        "2",
        "1e300",
        "nan",
        "true",
        "[]",
        '["x"]',
        "[1]",
        "{}",
        "{a=1}",
        "1979-05-27",
    ]
    names = ["steam-pipe", "own-correlation", "chip-under-fan", "printed-properties-plate", "no-slip"]
    names += ["h-from-nusselt", "aluminium-blank", "downdraught-panel"]
    chance = random.Random(1)
    outcomes = set()
    for _ in range(120):
        text = edited(chance.choice(names))
        field = chance.choice(list(re.finditer(r'(?<== )("[^"\n]+"|\[.*\]|\{.*\}|[\w.]+)', text)))
        try:
            sweep(freeze(text[: field.start()] + chance.choice(values) + text[field.end() :]), draws=10)
            outcomes.add("valid")
        except InvalidExercise as invalid:
            assert invalid.faults
            outcomes.add("invalid")
    assert outcomes == {"valid", "invalid"}
