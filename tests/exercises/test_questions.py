import json
import math
import re
from collections import Counter
from itertools import combinations

import pytest

from exercises import library
from exercises.questions import draw_variant, freeze, load_question
from tests.support.exercises import edited, mistakes_found, question_of, stored, verdicts

WALL = {"given": {"L": "4 m", "W": "10 m", "T_s": "60 °C", "T_inf": "10 °C"}}
PRINTED = '\n[properties]\nk = 0.02685\nnu = 16.5e-6\nPr = 0.7\nbeta = "3.25e-3 1/K"\n'
RESULTS = ('"guided"', '"results"')
NO_TARGETS = ("targets =", "# targets =")
# The course's own worked example, with those properties.
WALL_ANSWERS = {"Nu": "639.9", "h": "4.296", "Q": "8.591 kW"}
BOOK_AIR = {
    "Book air": "T,rho,cp,mu,nu,k,Pr,beta\n"
    "250,1.2,1007,1.98e-5,1.65e-5,0.02685,0.7,\n400,1.2,1007,1.98e-5,1.65e-5,0.02685,0.7,\n"
}


def tick_all(right, options, several=True):
    """A concept question whose options are shown in the order written."""
    text = f'kind = "concept"\ntitle = "t"\nstatement = "s"\nseveral = {json.dumps(several)}\n'
    for key in options:
        text += f'[[option]]\ntext = "Option {key}"\nright = {json.dumps(key in right)}\n'
        text += f'reason = "Because of *{key}*."\n'
    return load_question(freeze(text), {"order": list(range(len(options)))})


def wall(*changes, add=PRINTED):
    return stored(freeze(edited("warm-wall", RESULTS, NO_TARGETS, *changes, add=add)))


class TestCalculation:
    def test_results_are_marked_and_the_working_is_optional(self):
        question = load_question(wall(), stored(WALL))
        assert [field.name for field in question.fields if not field.optional] == ["Nu", "h", "Q"]
        assert {"L_c", "Ra", "regime", "A"} <= {field.name for field in question.fields if field.optional}
        assert question.mark(WALL_ANSWERS)["score"] == 1
        assert [shown.text for shown in question.givens] == ["4 m", "10 m", "60 °C", "10 °C"]

    def test_an_unreadable_entry_is_handed_back(self):
        question = load_question(wall(), WALL)
        assert question.echo("Q", "8,6 kW").text.startswith("8.6 kW")
        assert not question.echo("Q", "3 m").ok
        assert not question.echo("no such step", "3").ok
        assert list(question.unreadable(WALL_ANSWERS | {"Q": "3 m", "csrf": "x"})) == ["Q"]
        assert question.mark(WALL_ANSWERS | {"Q": "3 m"})["score"] is None

    def test_us_fields_take_bare_numbers_in_us_units(self):
        question = load_question(wall(("ask =", 'units = "US"\nask =')), WALL)
        assert {field.name: field.unit for field in question.fields}["Q"] == "Btu/h"
        assert question.mark({"Nu": "640", "h": str(4.296 / 5.678), "Q": str(8591 * 3.412)})["score"] == 1

    def test_a_courses_table_is_frozen_with_the_version(self):
        text = edited("warm-wall", RESULTS, NO_TARGETS, ('fluid = "air"', 'table = "Book air"'))
        question = load_question(stored(freeze(text, BOOK_AIR)), WALL)
        assert question.task.solution.values["Q"] == pytest.approx(8591, rel=0.002)

    def test_a_built_in_table_is_frozen_too(self):
        frozen = wall(add="")
        frozen["table"]["csv"] = BOOK_AIR["Book air"]
        assert load_question(frozen, WALL).task.solution.values["k"] == pytest.approx(0.02685)

    def test_a_regrade_takes_the_later_tolerances_weights_and_correlations(self):
        def score(entries, *changes):
            return load_question(wall(), WALL, rules=wall(*changes)).mark(entries)["score"]

        rough = WALL_ANSWERS | {"Q": "8930"}
        assert score(rough) == pytest.approx(2 / 3, abs=1e-3)
        assert score(rough, ("ask =", "tolerance = 0.05\nask =")) == 1
        assert score(rough, ("ask =", "weights = { Q = 2 }\nask =")) == 0.5
        by_churchill_chu = {"Nu": "716", "h": "4.81", "Q": "9610"}
        assert score(by_churchill_chu) < 1
        assert score(by_churchill_chu, ('_turbulent"', '_turbulent", "churchill_chu"')) == 1

    def test_a_regrade_keeps_what_the_student_saw(self):
        later = wall(
            (', "vertical_power_turbulent"', ""), ('"results"', '["Ra"]\nweights = { Ra = 3 }'), add=""
        )
        assert load_question(wall(), WALL, rules=later).mark(WALL_ANSWERS)["score"] == 1


class TestOwnAdditions:
    def test_an_own_step_is_worked_in_its_unit_and_followed_through(self):
        given = {"D": "114 mm", "L": "10 m", "T_s": "150 °C", "T_inf": "20 °C"}
        variant = {"given": given | {"hours": "4000 h", "price": "0.1 €/kWh"}}
        question = load_question(freeze(library.read("steam-pipe")), variant)
        entries = question.model_entries()
        watts = float(entries["h"]) * math.pi * 0.114 * 10 * 130
        assert question.mark(entries | {"cost": f"€{watts * 0.4:.0f}"})["score"] == 1
        marking = question.mark(entries | {"Q": f"{watts * 1.37:.0f}", "cost": f"{watts * 1.37 * 0.4:.0f}"})
        assert (verdicts(marking)["Q"], verdicts(marking)["cost"]) == ("wrong", "carried")

    def test_an_own_correlation_gives_the_key_and_gets_diagnosis(self):
        question = question_of(edited("own-correlation"))
        key = question.task.solution.values
        assert key["Nu"] == pytest.approx(0.13 * key["Ra"] ** (1 / 3))
        marking = question.mark(
            {"Gr": str(key["Gr"]), "Ra": str(key["Gr"]), "Nu": str(0.13 * key["Gr"] ** (1 / 3))}
        )
        assert mistakes_found(marking) == ["grashof_as_rayleigh"]

    def test_an_own_mistake_is_named_with_its_message(self):
        question = question_of(edited("own-correlation"))
        key = question.task.solution.values
        entries = question.model_entries() | {"A": str(math.pi * key["A"]), "Q": str(math.pi * key["Q"])}
        (finding,) = question.mark(entries)["findings"]
        assert finding["mistake"] == "girth_as_diameter"
        assert "already contains π" in finding["message"]


class TestConcept:
    def test_the_right_option_moves_about_and_its_key_says_nothing(self):
        questions = [question_of(library.read("golf-ball"), seed) for seed in range(30)]
        assert {question.model_entries()["answer"] for question in questions} == set("abcd")
        assert {tuple(key for key, _ in question.fields[0].options) for question in questions} == {
            tuple("abcd")
        }

    def test_a_wrong_choice_gets_its_own_reason_and_no_other(self):
        question = question_of(library.read("golf-ball"))
        for chosen in question.options:
            marking = question.mark({"answer": chosen.key})
            assert marking["score"] == ("turns turbulent" in chosen.text)
            told = [option for option in question.options if option.reason in json.dumps(marking)]
            assert told == ([] if chosen.right else [chosen])

    def test_with_several_only_the_exact_set_counts(self):
        question = question_of(library.read("no-slip"))
        right = [option.key for option in question.options if "free stream" not in option.text]
        assert question.mark({"answer": ",".join(reversed(right))})["score"] == 1
        markings = [question.mark({"answer": keys}) for keys in ("a,b,c,d", right[0], "a,b")]
        assert {marking["score"] for marking in markings} == {0}

    @pytest.mark.parametrize(
        ("ticks", "words"),
        [
            ("a,b,c", "1 of your ticks is wrong, and no right option is missing."),
            ("a,b,c,d,e", "3 of your ticks are wrong, and no right option is missing."),
            ("a", "None of your ticks is wrong, but 1 right option is missing."),
            ("a,c", "1 of your ticks is wrong, and 1 right option is missing."),
            ("c", "Your tick is wrong, and 2 right options are missing."),
        ],
    )
    def test_a_wrong_set_is_told_how_many_are_wrong_and_missing(self, ticks, words):
        (found,) = tick_all("ab", "abcde").mark({"answer": ticks})["findings"]
        assert found["message"].startswith(words) and found["mistake"] == "unexplained"

    @pytest.mark.parametrize("options", ["ab", "abc", "abcd"])
    def test_what_a_wrong_set_is_told_always_fits_another_answer_too(self, options):
        sets = [keys for size in range(len(options)) for keys in combinations(options, size + 1)]
        questions = {right: tick_all(right, options) for right in sets}
        for ticks in sets:
            markings = [
                questions[right].mark({"answer": ",".join(ticks)}) for right in sets if right != ticks
            ]
            told = Counter(marking["findings"][0]["message"] for marking in markings)
            assert min(told.values()) > 1

    def test_only_a_right_answer_gets_its_reasons_and_they_are_no_findings(self):
        one, several = tick_all("b", "abc", several=False), tick_all("ab", "abc")
        assert one.why_right({"answer": "b"}) == ["Because of <em>b</em>."]
        assert several.why_right({"answer": "b,a"}) == [
            "<strong>Option a</strong> Because of <em>a</em>.",
            "<strong>Option b</strong> Because of <em>b</em>.",
        ]
        assert one.mark({"answer": "b"})["findings"] == several.mark({"answer": "a,b"})["findings"] == []
        for ticks in ("", "a", "a,b,c", "z"):
            assert one.why_right({"answer": ticks}) == several.why_right({"answer": ticks}) == []

    @pytest.mark.parametrize("entry", ["z", "a,b"])
    def test_what_is_no_option_costs_no_try(self, entry):
        question = question_of(library.read("golf-ball"))
        assert question.mark({"answer": entry})["score"] is None
        assert verdicts(question.mark({"answer": entry}, unreadable_as_blank=True)) == {"answer": "blank"}

    def test_a_regrade_follows_an_option_to_its_new_place(self):
        def version(*options):
            rows = (
                f'[[option]]\ntext = "{text}"\nright = {right}\nreason = "r"\n' for text, right in options
            )
            return freeze('kind = "concept"\ntitle = "t"\nstatement = "s"\n' + "".join(rows))

        first = version(("Up", "true"), ("Down", "false"))
        for later in (
            version(("Down", "true"), ("Up", "false")),
            version(("Up", "false"), ("Downward", "true")),
        ):
            question = load_question(first, draw_variant(first, 3), rules=later)
            scores = {
                option.text: question.mark({"answer": option.key})["score"] for option in question.options
            }
            assert scores == {"Up": 0, "Down": 1}


class TestSymbolic:
    @pytest.mark.parametrize("entry", ["k Nu / L", "h = Nu*k*L^-1", "(Nu/L)·k", "sqrt(Nu^2 k^2)/L"])
    def test_any_equivalent_form_is_right(self, entry):
        question = question_of(library.read("h-from-nusselt"))
        assert question.mark({"answer": entry})["score"] == 1
        assert "<math" in question.echo("answer", entry).mathml

    @pytest.mark.parametrize(
        ("entry", "mistake"),
        [("L Nu/k", "wrong_formula"), ("Nu k", "wrong_dimensions"), ("2 Nu k/L", "unexplained")],
    )
    def test_a_wrong_formula_is_explained(self, entry, mistake):
        marking = question_of(library.read("h-from-nusselt")).mark({"answer": entry})
        assert (marking["score"], mistakes_found(marking)) == (0, [mistake])

    @pytest.mark.parametrize("entry", ["Nu*k/D", "Nu*(k", "9^9^9^9", "k+" * 5000 + "k"], ids=range(4))
    def test_what_cannot_be_read_costs_no_try(self, entry):
        question = question_of(library.read("h-from-nusselt"))
        assert list(question.unreadable({"answer": entry})) == ["answer"]
        assert question.mark({"answer": entry})["score"] is None

    def test_nothing_typed_is_blank(self):
        assert verdicts(question_of(library.read("h-from-nusselt")).mark({})) == {"answer": "blank"}


@pytest.mark.parametrize(
    ("step", "symbol"), [("nu", "ν"), ("beta", "β"), ("rho", "ρ"), ("mu", "μ"), ("cp", "c_p")]
)
def test_feedback_calls_a_quantity_by_its_symbol(step, symbol):
    question = question_of(edited("warm-wall", NO_TARGETS, ('"guided"', f'["{step}", "Nu"]')))
    wrong = 1.37 * float(question.task.solution.values[step])
    messages = [each["message"] for each in question.mark({step: repr(wrong)})["findings"]]
    messages.append(question.echo(step, "3 m").text)
    assert f"our {symbol} = " in messages[0] and f"Give {symbol} in" in messages[-1]


def test_no_finding_of_the_library_spells_out_a_greek_letter_or_a_steps_code():
    spelt = re.compile(r"\b(nu|mu|mu_s|rho|beta|alpha|tau|cp|Cf|Cf_x|correlation_free)\b")
    for entry in library.entries():
        question = question_of(library.read(entry.name))
        for mistake in question.mistakes if entry.kind == "calculation" else ():
            for found in question.mark(question.model_entries(mistake))["findings"]:
                assert not spelt.search(found["message"]), (entry.name, found["message"])
