"""An author's Markdown as safe HTML, with LaTeX between dollars as MathML and `{{name}}` filled in."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from html import escape
from typing import Any

import nh3
from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from mdit_py_plugins.dollarmath import dollarmath_plugin

from exercises.presentation.latex import MATHML_ATTRIBUTES, MATHML_TAGS, BadLatex, to_mathml

MAX_LENGTH = 20_000

_PLACEHOLDER = re.compile(r"\{\{\s*([A-Za-z][A-Za-z0-9_]*)\s*\}\}")
_HTML_TAGS = {
    *(
        "p",
        "br",
        "hr",
        "em",
        "strong",
        "s",
        "code",
        "pre",
        "blockquote",
        "a",
        "ul",
        "ol",
        "li",
        "span",
        "div",
    ),
    *("h2", "h3", "h4", "h5", "h6", "table", "thead", "tbody", "tr", "th", "td"),
}
_CLEANER = nh3.Cleaner(
    tags=_HTML_TAGS | MATHML_TAGS,
    attributes={"a": {"href", "title"}, "ol": {"start"}, "div": {"tabindex"}}
    | dict.fromkeys(MATHML_TAGS, MATHML_ATTRIBUTES),
    allowed_classes={"span": {"given"}, "div": {"formula"}},
    url_schemes={"http", "https", "mailto"},
)


def render(text: str, givens: Mapping[str, str] | None = None) -> str:
    return _render(text, tuple((givens or {}).items()), inline=False)


def render_inline(text: str, givens: Mapping[str, str] | None = None) -> str:
    """The same with no paragraph around it, for an option or a label."""
    return _render(text, tuple((givens or {}).items()), inline=True)


def placeholders(text: str) -> list[str]:
    return list(dict.fromkeys(_PLACEHOLDER.findall(text)))


def math_faults(text: str) -> list[str]:
    """A sentence for each formula that would be shown as its source."""
    faults = []
    for block in _PARSER.parse(text[:MAX_LENGTH]):
        for token in (block, *(block.children or ())):
            if token.type.startswith("math_"):
                try:
                    to_mathml(token.content)
                except BadLatex as error:
                    faults.append(f"The formula ${token.content.strip()[:40]}$ can't be typeset: {error}.")
    return faults


@lru_cache(maxsize=512)
def _render(text: str, givens: tuple[tuple[str, str], ...], inline: bool) -> str:
    if len(text) > MAX_LENGTH:
        return escape(text)
    to_html = _PARSER.renderInline if inline else _PARSER.render
    return _CLEANER.clean(to_html(text, {"givens": dict(givens)})).strip()


def _read_placeholder(state: StateInline, silent: bool) -> bool:
    match = _PLACEHOLDER.match(state.src, state.pos, state.posMax)
    if not match:
        return False
    if not silent:
        token = state.push("given", "", 0)
        token.content, token.markup = match[1], match[0]
    state.pos = match.end()
    return True


def _show_given(_: Any, tokens: Sequence[Token], index: int, options: Any, env: dict[str, Any]) -> str:
    token = tokens[index]
    if token.content not in env["givens"]:
        return escape(token.markup)
    return f'<span class="given">{escape(env["givens"][token.content])}</span>'


def _show_code(_: Any, tokens: Sequence[Token], index: int, options: Any, env: dict[str, Any]) -> str:
    token = tokens[index]
    code = f"<code>{escape(_fill(token.content, env['givens']))}</code>"
    return code if token.type == "code_inline" else f"<pre>{code}</pre>"


def _show_math(_: Any, tokens: Sequence[Token], index: int, options: Any, env: dict[str, Any]) -> str:
    token = tokens[index]
    block = token.type.startswith("math_block")
    # A value goes in as a stand-in word, so that none of its characters is read as LaTeX.
    values = [value for name in placeholders(token.content) if (value := env["givens"].get(name))]
    marks = {name: f"\\text{{GIVEN{values.index(v)}X}}" for name, v in env["givens"].items() if v in values}
    try:
        html = to_mathml(_fill(token.content, marks), block=token.type != "math_inline")
    except BadLatex:
        html = f"<code>{escape(_fill(token.content, env['givens']))}</code>"
    for number, value in enumerate(values):
        html = html.replace(f"GIVEN{number}X", escape(value))
    return f'<div class="formula" tabindex="0">{html}</div>' if block else html


def _show_heading(_: Any, tokens: Sequence[Token], index: int, options: Any, env: dict[str, Any]) -> str:
    """The page has the only first-level heading."""
    token = tokens[index]
    return f"<{'/' if token.nesting < 0 else ''}{'h2' if token.tag == 'h1' else token.tag}>"


def _fill(text: str, values: Mapping[str, str]) -> str:
    return _PLACEHOLDER.sub(lambda match: values.get(match[1], match[0]), text)


def _make_parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False}).enable(["table", "strikethrough"]).disable("image")
    parser.use(
        dollarmath_plugin, allow_labels=False, allow_space=False, allow_digits=False, double_inline=True
    )
    parser.inline.ruler.before("emphasis", "given", _read_placeholder)
    for show, kinds in (
        (_show_given, ["given"]),
        (_show_code, ["code_inline", "code_block", "fence"]),
        (_show_math, ["math_inline", "math_inline_double", "math_block"]),
        (_show_heading, ["heading_open", "heading_close"]),
    ):
        for kind in kinds:
            parser.add_render_rule(kind, show)
    return parser


_PARSER = _make_parser()
