import html
import re
from xml.etree import ElementTree

import pytest
from django.template import Context, Template

from convection.quantities import HELP_TOPICS, QUANTITIES
from convection.situations import SITUATIONS
from exercises import library
from exercises.editor import document
from exercises.editor.starters import starter
from exercises.figure_givens import IN_FIGURE
from exercises.presentation.figure import Scene, draw_figure
from exercises.presentation.topics import TOPICS, page_of
from exercises.questions import draw_variant, freeze, load_question

WALL = """
title = "A wall"
situation = "vertical_plate"
fluid = "air"
correlations = ["vertical_power_turbulent"]
statement = "A wall {{L}} high."
[given]
L = "400 cm"
W = "10 m"
T_s = "60 °C"
T_inf = "10 °C"
"""
PRINTED = "[properties]\nk = 0.02685\nnu = 16.5e-6\nPr = 0.7\nbeta = 3.25e-3\n"


def question_from(source, tables=None):
    frozen = freeze(source, tables)
    return load_question(frozen, draw_variant(frozen, 1))


def shown(tag, question):
    return Template(f"{{% load exercise_tags %}}{{% {tag} question %}}").render(
        Context({"question": question})
    )


def words(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", markup)).split())


@pytest.mark.parametrize("situation", SITUATIONS)
def test_the_figure_labels_and_describes_every_given_that_the_statement_may_leave_out(situation):
    question = question_from(document.write(starter(situation)))
    figure = ElementTree.fromstring(re.search(r"<svg.*</svg>", shown("problem", question))[0])
    for given in question.givens:
        if given.name in IN_FIGURE and given.name not in ("facing", "flow"):
            assert given.text in "".join(figure.itertext())
            assert given.text in figure.get("aria-label")


@pytest.mark.parametrize(
    ("T_s", "flow", "upward"),
    [(350, "assisting", True), (350, "opposing", False), (250, "assisting", False), (250, "opposing", True)],
)
def test_the_flow_past_a_vertical_plate_runs_the_way_that_its_name_says(T_s, flow, upward):
    figure = draw_figure(Scene("mixed_vertical_plate", "air", {}, {"T_s": T_s, "T_inf": 300, "flow": flow}))
    tail, tip = re.search(r'"stroke flow" d="M\S+ (\S+)L\S+ ([^"]+)"', figure).groups()
    assert (float(tip) < float(tail)) == upward
    assert ("sketch-hot" in figure) == (T_s > 300)


def test_markup_in_a_fluids_name_stays_text_in_the_figure():
    figure = ElementTree.fromstring(draw_figure(Scene("forced_sphere", '<b x="1">', {}, {})))
    assert '<b x="1">' in "".join(figure.itertext())
    assert '<b x="1">' in figure.get("aria-label")


def test_the_worked_solution_has_the_numbers_of_the_textbook_wall():
    # The 4 m by 10 m wall, worked separately with g = 9.81: Ra = 2.623e11, Nu = 640.1, h = 4.297, Q = 8594 W.
    text = words(shown("solution", question_from(WALL + PRINTED)))
    for expected in (
        "L = 400 cm = 4 m",
        "2.623 × 10 11",
        "turbulent",
        "= 640.1",
        "640.1 × 0.02685 4 = 4.297",
        "| 60 − 10 | = 8594 W",
    ):
        assert expected in text


def test_a_look_up_shows_the_two_rows_around_the_film_temperature():
    text = words(shown("solution", question_from(WALL)))
    assert re.search(r"From the table at 35 °C.* 31.85 305 .* 36.85 310 ", text)
    assert "β = 1 T ref = 1 308.15" in text


def test_a_solution_in_us_units_is_worked_in_them():
    text = words(shown("solution", question_from('units = "US"' + WALL + PRINTED)))
    # 4 m is 13.12 ft, 60 °C is 140 °F, and 8594 W is 29 320 Btu/h.
    for expected in ("= 13.12 ft", "| 140 − 50 | = 29 320 Btu/h"):
        assert expected in text


def test_an_unknown_surface_temperature_is_found_in_rounds():
    question = question_from(WALL.replace('T_s = "60 °C"', 'Q = "8594 W"') + PRINTED)
    rounds = re.findall(r'<th scope="row">\d</th><td>([\d.]+)</td>', shown("solution", question))
    assert len(rounds) > 2
    assert abs(float(rounds[0]) - 60) > 5
    assert float(rounds[-1]) == pytest.approx(60, abs=0.1)


def test_the_sheet_hides_the_regime_and_offers_no_rival_to_an_accepted_correlation():
    text = words(shown("reference", question_from(WALL)))
    assert "laminar power law" in text and "turbulent power law" in text
    assert "Churchill" not in text


def test_the_table_shown_is_the_courses_own():
    table = "T,rho,cp,mu,nu,k,Pr,beta\n280,,,,1.411e-5,0.02511,0.711,\n340,,,,1.999e-5,0.02922,0.699,\n"
    question = question_from(WALL.replace('fluid = "air"', 'table = "Book air"'), {"Book air": table})
    text = words(shown("reference", question))
    assert "Book air" in text and "10⁻⁶ m²/s" in text
    assert "6.85 280 14.11 0.02511 0.7110 66.85 340 19.99 0.02922 0.6990" in text


@pytest.mark.parametrize("rows", [2, 121], ids=["kept", "too long to keep"])
def test_two_courses_tables_of_one_name_are_each_shown_to_their_own(rows):
    source = WALL.replace('fluid = "air"', 'table = "Book air"')
    for k, other in [("0.02511", "0.02622"), ("0.02622", "0.02511")] * 2:
        lines = [f"{280 + 60 * row / (rows - 1)},,,,1.411e-5,{k},0.711," for row in range(rows)]
        table = "\n".join(["T,rho,cp,mu,nu,k,Pr,beta", *lines])
        text = words(shown("reference", question_from(source, {"Book air": table})))
        assert (text.count(k), text.count(other)) == (rows, 0)


def test_each_student_sees_the_rows_and_units_of_their_own_problem():
    hot = WALL.replace("60 °C", "300 °C")
    for source, shows, lacks in [
        (WALL, "°C", " 550 "),
        (hot, " 550 ", "°F"),
        ('units = "US"' + WALL, "°F", "°C"),
    ]:
        text = words(shown("reference", question_from(source)))
        assert shows in text and lacks not in text


def test_printed_properties_take_the_tables_place():
    question = question_from(WALL + PRINTED)
    assert "0.02685 W/(m·K)" in words(shown("problem", question))
    assert "Property table" not in shown("reference", question)


def test_the_problem_and_its_sheets_hold_no_value_of_the_key():
    question = question_from(WALL)
    page = words(shown("problem", question) + shown("reference", question)).split()
    key = question.model_entries()
    assert not {key[step].split(" ×")[0] for step in ("T_ref", "Ra", "Nu", "h", "Q", "beta")} & set(page)


def test_every_library_exercise_shows_whole():
    for entry in library.entries():
        question = question_from(library.read(entry.name))
        problem, solution = words(shown("problem", question)), words(shown("solution", question))
        assert "{{" not in problem + solution and "undefined" not in solution + shown("reference", question)
        if entry.kind == "calculation":
            numeric = [field for field in question.fields if not field.optional and not field.options]
            assert all(field.symbol_html[6:-7] in shown("solution", question) for field in numeric[-1:]), (
                entry
            )
        elif entry.kind == "concept":
            assert solution.count("✓ Right") == sum(option.right for option in question.options)


def test_every_step_leads_to_a_help_page_that_needs_no_sign_in(client):
    assert set(HELP_TOPICS) < set(TOPICS)
    for name in [*TOPICS, *QUANTITIES]:
        assert client.get(f"/help/{name}/", follow=True).status_code == 200
    assert client.get("/help/nothing/").status_code == 404


def test_the_help_pages_typeset_and_link_only_to_each_other():
    for topic in TOPICS.values():
        page = page_of(topic)
        assert "$" not in page and "\\" not in page
        assert set(re.findall(r'href="\.\./(.*?)/"', page)) <= set(TOPICS)


@pytest.mark.parametrize(
    ("row", "unit", "value"),
    [
        ("41 300", "", 41300),
        ("0.0000171", "", 1.71e-5),
        ("5.96", "", 5.96),
        ("0.00325", "", 0.00325),
        ("a heat rate", "W", 11040),
        ("a coefficient", "W/(m²·K)", 5.96),
        ("a temperature", "K", 313.15),
        ("a time", "s", 69),
    ],
)
def test_every_way_of_typing_that_the_help_offers_is_read(row, unit, value):
    from tutor.reading import read_quantity

    cell = re.search(f"<td>{row}</td>\n<td>(.*)</td>", page_of(TOPICS["answers"]))[1]
    readings = [
        read_quantity(html.unescape(text), unit).value for text in re.findall("<code>(.*?)</code>", cell)
    ]
    assert len(readings) > 1
    assert readings == pytest.approx([value] * len(readings), rel=2e-3)
