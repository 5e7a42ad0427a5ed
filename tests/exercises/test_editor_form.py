import tomllib

import pytest
from django.http import QueryDict
from hypothesis import given, settings
from hypothesis import strategies as st

from exercises import library
from exercises.editor import document, drafts, form
from exercises.editor.starters import STARTERS, starter
from exercises.files import parse_exercise
from exercises.questions import freeze
from exercises.sweep import sweep
from tests.support.editor import Editor

WALL = '''# From the 2019 exam.
title = "A wall"  # keep it short
situation = "vertical_plate"
fluid = "air"
correlations = ["vertical_power_turbulent", "vertical_power_laminar"]
statement = """
A wall {{L}} high."""

[given]
# Tall enough to be turbulent.
L = { from = "2 m", to = "6 m", step = "0.1 m" }  # the height
W = { choose = ["4 m", "8 m"] }
T_s = "60 °C"
T_inf = "10 °C"
'''


@pytest.fixture
def open_editor(instructor, client_of):
    client = client_of(instructor)
    return lambda source=WALL: Editor(client, drafts.create(instructor.course.bank, source, instructor.user))


def data_of(editor):
    return tomllib.loads(editor.source)


@pytest.mark.parametrize("name", STARTERS)
def test_every_starter_can_be_published_as_it_is(name):
    assert sweep(freeze(document.write(starter(name))), 50).errors == []


def test_an_untouched_form_changes_no_library_file():
    for entry in library.entries():
        source, posted = library.read(entry.name), QueryDict(mutable=True)
        for section in form.sections_of(tomllib.loads(source), {}):
            for box in (box for row in section.rows for box in row.inputs):
                posted.setlist(box.name, ["", *sorted(box.ticked)] if box.widget == "checks" else [box.value])
        assert form.apply(source, posted, {}) == source, entry.name


def test_an_edit_changes_its_own_line_and_keeps_every_comment(open_editor):
    editor = open_editor().press(changes={"given.L.to": "20 ft", "title": "A tall wall"})
    assert editor.source == WALL.replace('"6 m"', '"20 ft"').replace('"A wall"', '"A tall wall"')


def test_the_text_and_the_form_are_one_exercise(open_editor):
    editor = open_editor().press("view:text", {"given.T_s.value": "70 °C"})
    assert 'T_s = "70 °C"' in editor.source
    editor.press("view:form", {"source": editor.source.replace('"8 m"', '"9 m", "12 m"')})
    assert editor.value("given.W.choose") == "4 m; 9 m; 12 m"


def test_a_fault_is_shown_at_its_box_with_what_was_typed(open_editor):
    editor = open_editor().press(changes={"given.L.to": "6 kg", "tolerance": "lots"})
    assert (editor.value("given.L.to"), editor.value("tolerance")) == ("6 kg", "lots")
    assert {"f.given.L.to", "f.tolerance"} <= editor.controls.invalid
    assert "f.title" not in editor.controls.invalid


def test_an_emptied_box_stays_on_the_page(open_editor):
    editor = open_editor().press(changes={"given.L.from": "", "given.T_s.value": "", "given.W.choose": ""})
    assert {"f.given.L.from", "f.given.T_s.value", "f.given.W.choose"} <= editor.controls.invalid
    editor.press(changes={"given.L.from": "2 m", "given.T_s.value": "60 °C", "given.W.choose": "4 m, 8 m"})
    assert data_of(editor) == tomllib.loads(WALL)


def test_text_that_is_not_toml_stays_in_view_with_its_line(open_editor):
    broken = WALL.replace('T_s = "60 °C"', "T_s = 60 °C")
    editor = open_editor().press("view:text").press("view:form", {"source": broken})
    assert editor.source == broken
    assert "Line 13" in editor.text and "f.title" not in editor.controls.values


def test_a_given_that_neither_statement_nor_figure_shows_is_a_fault(open_editor):
    editor = open_editor().press(changes={"given.pressure.mode": "fixed"})
    assert "{{pressure}}" in editor.faults[0].message
    assert not editor.press(changes={"statement": "A wall at {{pressure}}."}).faults


def test_a_given_keeps_its_values_when_it_is_drawn_another_way(open_editor):
    editor = open_editor().press(
        changes={"given.L.mode": "choose", "given.W.mode": "fixed", "given.sides.word": "2"}
    )
    assert data_of(editor)["given"] | {"T_s": 0, "T_inf": 0} == {
        "L": {"choose": ["2 m", "6 m"]},
        "W": "4 m",
        "sides": 2,
        "T_s": 0,
        "T_inf": 0,
    }


@pytest.mark.parametrize(
    "name", [name for name in STARTERS if "given" in starter(name) and name != "buoyancy"]
)
def test_a_starter_stays_valid_whatever_is_known_of_its_surface(name):
    source = document.write(starter(name))
    for known in ("Q", "q", "T_i", "T_s"):
        source = form.apply(source, QueryDict(f"f.surface={known}"), {})
        assert known in parse_exercise(source).given
        assert f"{{{{{known}}}}}" in source


def test_changing_the_situation_keeps_the_givens_that_still_apply(open_editor):
    editor = open_editor().press(changes={"situation": "forced_cylinder"})
    data = data_of(editor)
    assert (data["correlations"], data["given"]["T_s"]) == (["churchill_bernstein"], "60 °C")
    assert set(data["given"]) == {"V", "D", "L", "T_s", "T_inf"}
    assert data["statement"] == "A wall {{L}} high." and not editor.faults


def test_ticking_steps_adds_to_a_preset_or_replaces_it(open_editor):
    editor = open_editor().press(changes={"ask.way": "results"})
    assert editor.controls.values["f.ask.steps"] == ["", "Nu", "h", "Q"]
    data = data_of(editor.press(changes={"ask.steps": ["Nu", "h", "Q", "R"]}))
    assert (data["ask"], data["also_ask"]) == ("results", ["R"])
    data = data_of(editor.press(changes={"ask.steps": ["Q", "R", "h"]}))
    assert data["ask"] == ["h", "Q", "R"] and "also_ask" not in data


def test_marking_rules_constraints_and_printed_properties(open_editor):
    editor = open_editor().press(
        "add:constraints", {"tolerance": "3 %", "weights.Q.weight": "2,5", "weights.h.tolerance": "1.5"}
    )
    editor.press(
        "add:constraints",
        {"constraints.regime.one_of": ["turbulent"], "properties.k": "0.027", "units": "US"},
    )
    added = list(data_of(editor)["constraints"])[-1]
    editor.press(changes={f"constraints.{added}.name": "Q"}).press(changes={"constraints.Q.max": "5 kW"})
    data = data_of(editor)
    assert (data["tolerance"], data["weights"]) == ({"default": 0.03, "h": 0.015}, {"Q": 2.5})
    assert data["constraints"] == {"regime": "turbulent", "Q": {"max": "5 kW"}}
    assert (data["properties"], data["units"], editor.faults) == ({"k": 0.027}, "US", [])


def test_an_own_step_is_added_renamed_and_removed_with_its_weight(open_editor):
    editor = (
        open_editor().press("add:own_given").press("add:own_step", {"statement": "Energy costs {{price}}."})
    )
    step = {"name": "cost", "unit": "€", "formula": "Q * year * price", "constants": "year = 8760 h"}
    editor.press(
        changes={f"own_step.energy.{key}": text for key, text in step.items()}
        | {"weights.energy.weight": "3"}
    )
    assert not editor.faults and data_of(editor)["weights"] == {"cost": 3}
    key = editor.context["preview"].question.task.solution.values
    assert key["cost"] == pytest.approx(key["Q"] / 1000 * 8760 * 0.25)
    assert not data_of(editor.press("remove:own_step.cost")).keys() & {"own_step", "weights"}


def test_an_own_correlation_and_an_own_mistake_reach_the_feedback(open_editor):
    editor = open_editor().press("add:own_correlation").press("add:own_mistake")
    correlation = {
        "name": "book",
        "label": "The book's",
        "formula": "0.13 Ra^(1/3)",
        "range.from": "1e9",
        "range.to": "1e13",
    }
    mistake = {"formula": "3 * L * W", "message": "The wall has one face."}
    editor.press(
        changes={f"own_correlation.own_correlation.{key}": text for key, text in correlation.items()}
        | {f"own_mistake.own_mistake.{key}": text for key, text in mistake.items()}
    )
    key = editor.context["preview"].question.task.solution.values
    assert key["Nu"] == pytest.approx(0.13 * key["Ra"] ** (1 / 3))
    editor.press("act", {"mistake": "own_mistake"})
    assert "The wall has one face." in editor.context["result"]["findings"][0]["message"]


def test_a_concept_questions_options_are_added_and_removed(open_editor):
    editor = open_editor(document.write(starter("concept"))).press("add:option")
    assert {"f.option.3.text", "f.option.3.reason"} <= editor.controls.invalid
    editor.press(
        "remove:option.2",
        {"option.3.text": r"$\nu$ falls", "option.3.reason": "Yes.", "option.3.right": ["on"]},
    )
    options = parse_exercise(editor.source).options
    assert [(option.text[:9], option.right) for option in options] == [
        ("The movin", True),
        (r"$\nu$ fal", True),
    ]


def test_a_symbolic_question_is_checked_for_dimensions_and_can_be_tried(open_editor):
    editor = open_editor(document.write(starter("symbolic"))).press(changes={"answer.formula": "Nu * k / D"})
    assert editor.controls.invalid == {"f.answer.formula"}
    editor.press(changes={"symbols.L.name": "D"}).press("mark", {"answer-answer": "k / (D / Nu)"})
    assert editor.context["result"]["score"] == 1


@pytest.mark.parametrize(
    "source",
    [
        'situation = 3\ngiven = "x"\nask = 1\nweights = [1]\ncorrelations = {a = 1}\nown_step = [2]',
        'situation = "free_sphere"\ntargets = [{a = 1}]\ncorrelations = [[1]]\n'
        'constraints = {regime = 4, "a b" = [1]}\n'
        '[given]\nD = [1]\n"" = 1979-05-27\n[own_given]\np = 1',
        'situation = "free_sphere"\nfluid = "air"\ntable = [1]\n'
        '[given]\nD = { choose = 1 }\nfacing = { from = 1 }\nL = "1 m"',
        'kind = "concept"\noption = [1, "a"]\nseveral = "no"',
        'kind = "symbolic"\nanswer = "h"\nsymbols = {a = {b = 1}}\nmistake = 2',
    ],
)
def test_a_file_of_the_wrong_shape_still_opens_and_takes_edits(open_editor, source):
    editor = open_editor(source)
    assert editor.faults and editor.press().source == source
    boxes = [
        name
        for name in editor.controls.values
        if name.startswith("f.") and name not in editor.controls.offered
    ]
    assert data_of(editor.press(changes=dict.fromkeys(boxes, "7")))["title"] == "7"


def test_a_file_far_past_the_limits_gets_its_faults_but_no_form(open_editor):
    editor = open_editor(WALL + "[constraints]\n" + "".join(f"c{number} = 1\n" for number in range(3000)))
    assert editor.faults and not editor.context["sections"]


@settings(max_examples=150)
@given(st.text(st.sampled_from([*"\"'\\\n\t\r\b #[]{}$a°", "\x7f", "\u2028", "😀"])))
def test_any_text_is_written_to_the_file_exactly(text):
    changed = tomllib.loads(WALL) | {"statement": text, "own_step": {text: {"constants": {text: text}}}}
    rewritten = document.rewrite(WALL, changed)
    assert tomllib.loads(rewritten) == changed
    assert "# Tall enough" in rewritten


@pytest.fixture
def editor(open_editor):
    return open_editor()


@pytest.mark.parametrize("typed", ["2", "2 K", "2 °C", "3.6 °F"])
def test_a_temperatures_tolerance_is_typed_shown_and_applied_in_kelvin(editor, typed):
    editor.press(changes={"weights.T_ref.tolerance": typed, "weights.h.tolerance": "5"})
    assert data_of(editor)["tolerance"] == {"T_ref": 2, "h": 0.05}
    assert editor.value("weights.T_ref.tolerance") == "2" and editor.text.count("Tolerance, in K") == 1
    question = editor.context["preview"].question
    film = question.task.solution.values["T_ref"]
    for off, verdict in ((1.9, "correct"), (2.1, "wrong")):
        assert question.mark({"T_ref": f"{film + off} K"})["steps"]["T_ref"]["verdict"] == verdict


@pytest.mark.parametrize("typed", ["0.2", "0.2 K", "5 %", "0"])
def test_a_temperatures_tolerance_that_would_not_apply_is_refused_at_its_box(editor, typed):
    editor.press("publish", {"weights.T_ref.tolerance": typed})
    assert editor.controls.invalid == {"f.weights.T_ref.tolerance"} and "at least 0.5" in editor.text
    assert editor.value("weights.T_ref.tolerance") == typed and "not published" in editor.text


def test_a_file_with_under_half_a_kelvin_keeps_its_meaning_and_is_told_so(editor):
    editor.press("view:text").press("view:form", {"source": WALL + "\n[tolerance]\nT_ref = 0.05\n"})
    assert editor.value("weights.T_ref.tolerance") == "0.05" and "0.5 K applies" in editor.text
    question = editor.context["preview"].question
    near = question.task.solution.values["T_ref"] + 0.45
    assert question.mark({"T_ref": f"{near} K"})["steps"]["T_ref"]["verdict"] == "correct"
    assert "0.5 K applies" in editor.press("pane:check").context["sweep"].warnings[0]


def test_the_tolerance_of_an_unknown_surface_temperature_is_a_share_and_of_an_own_one_in_kelvin(editor):
    own = '\n[own_step.T_mid]\nlabel = "Midway"\nunit = "°C"\nformula = "(T_s + T_inf) / 2"\n'
    editor.press("view:text").press("view:form", {"source": library.read("transformer-case") + own})
    editor.press(changes={"weights.T_s.tolerance": "3", "weights.T_mid.tolerance": "3"})
    tolerance = data_of(editor)["tolerance"]
    assert (tolerance["T_s"], tolerance["T_mid"]) == (0.03, 3) and "in % of its difference" in editor.text
