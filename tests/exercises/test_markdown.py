from html.parser import HTMLParser

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exercises.presentation.markdown import MAX_LENGTH, math_faults, placeholders, render, render_inline


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.text = [], [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.text += data


def test_givens_are_filled_in_and_their_underscores_are_not_emphasis():
    page = Page(render("From {{T_s}} to {{ T_inf }}, *slowly*.", {"T_s": "60 °C", "T_inf": "10 °C"}))
    assert page.text == "From 60 °C to 10 °C, slowly."
    assert page.tags.count("em") == 1


def test_a_given_inside_mathematics_is_not_read_as_latex():
    page = Page(render(r"$c = \frac{{{price}}}{2}$", {"price": r"$5 & 10% \x <b>"}))
    assert r"$5 & 10% \x <b>" in page.text
    assert "mfrac" in page.tags and "b" not in page.tags


def test_an_unknown_placeholder_stays_as_typed():
    assert render_inline("{{L}} and {{nope}}", {"L": "2 m"}).endswith("and {{nope}}")
    assert placeholders("{{L}} {{ W }} {{L}} {{1}}") == ["L", "W"]


@pytest.mark.parametrize(
    "text", ["<script>alert(1)</script>", "a <b>bold</b> b", "T < 5 & h > 2", "It costs $5, or $10 at night."]
)
def test_markup_and_prices_stay_text(text):
    page = Page(render(text))
    assert (page.tags, page.text) == (["p"], text)


@pytest.mark.parametrize(
    "text",
    [
        "[a](javascript:alert(1))",
        "![a](picture.png)",
        r"$\text{<img src=x>}$",
        r"$\href{javascript:alert(1)}{x}$",
        r"$\style{color:red}{x}$",
        "| a |\n|--:|\n| 1 |",
    ],
)
def test_nothing_can_run_load_or_restyle(text):
    page = Page(render(text))
    assert "img" not in page.tags
    assert not [pair for pair in page.attributes if pair[0] in ("style", "src") or "script" in pair[1]]


def test_the_page_keeps_the_only_top_heading():
    assert render("# Part one") == "<h2>Part one</h2>"


@pytest.mark.parametrize(
    ("latex", "cause"),
    [
        (r"\betta", r"\betta is not a known command"),
        (r"\frac{a}{b", "don't pair up"),
        ("x^", "missing"),
        ("{" * 30 + "x" + "}" * 30, "nested"),
        ("x+" * 600 + "x", "longer"),
        (r"\newcommand{\a}{xx}\a", "can't be defined"),
    ],
)
def test_bad_mathematics_is_named_and_shown_as_its_source(latex, cause):
    (fault,) = math_faults(f"See ${latex}$.")
    assert cause in fault
    assert Page(render(f"${latex}$")).text == latex


def test_text_past_the_limit_is_not_parsed():
    assert Page(render("*a* <b>" * MAX_LENGTH)).tags == []


@settings(max_examples=150)
@given(
    st.lists(st.sampled_from([*"$${}\\_^*[]()<>&`\n |#", "{{L}}", r"\frac", r"\text", r"\left", "x", "<i>"]))
)
def test_any_text_renders_without_the_authors_own_tags(pieces):
    assert "i" not in Page(render("".join(pieces), {"L": "<i>"})).tags
