"""An author's Markdown, with mathematics between dollar signs, as safe HTML and MathML."""

import html
import re
from functools import lru_cache
from typing import Any

import nh3
from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

MAX_FORMULA_LENGTH = 1000

_HTML_TAGS = (
    "a blockquote br code div em h3 h4 h5 h6 hr li ol p pre span strong table tbody td th thead tr ul"
)
_MATH_TAGS = (
    "math menclose mfrac mi mn mo mover mpadded mphantom mroot mrow mspace msqrt mstyle msub msubsup msup "
    "mtable mtd mtext mtr munder munderover"
)
_MATH_ATTRIBUTES = (
    "accent columnalign display displaystyle fence form linethickness lspace mathvariant maxsize minsize "
    "movablelimits rspace scriptlevel stretchy width"
)
_CLEANER = nh3.Cleaner(
    tags={*_HTML_TAGS.split(), *_MATH_TAGS.split()},
    attributes={
        "a": {"href", "title"},
        "ol": {"start"},
        **{tag: set(_MATH_ATTRIBUTES.split()) for tag in _MATH_TAGS.split()},
    },
    url_schemes={"http", "https", "mailto"},
)
# A macro that expands to itself twice would take exponential time.
_MACRO = re.compile(
    r"\\(?:(?:re)?new(?:command|environment)|providecommand|[egx]?def|let|Declare\w*)(?![a-zA-Z])"
)


class BadMathematics(ValueError):
    pass


@lru_cache(maxsize=1024)
def render(markdown: str) -> str:
    tokens = _PARSER.parse(markdown)
    for token in tokens:
        # The page owns the first two levels of heading.
        if token.type in ("heading_open", "heading_close"):
            token.tag = f"h{min(int(token.tag[1]) + 2, 6)}"
    return _CLEANER.clean(_PARSER.renderer.render(tokens, _PARSER.options, {}))


@lru_cache(maxsize=4096)
def render_inline(markdown: str) -> str:
    return _CLEANER.clean(_PARSER.renderInline(markdown))


def plain(markdown: str) -> str:
    """The words alone, for places that show no markup."""
    text = nh3.clean(render_inline(markdown), tags=set())
    return " ".join(html.unescape(text).split())


def unreadable_mathematics(markdown: str) -> list[tuple[str, str]]:
    """Each formula that can't be typeset, with the reason."""
    found = []
    for block in _PARSER.parse(markdown):
        for token in (block, *(block.children or ())):
            if token.type.startswith("math"):
                try:
                    _mathml(token.content.strip(), block=False)
                except BadMathematics as error:
                    found.append((token.content.strip(), str(error)))
    return found


def _mathml(latex: str, *, block: bool) -> str:
    if len(latex) > MAX_FORMULA_LENGTH:
        raise BadMathematics(f"it is longer than {MAX_FORMULA_LENGTH} characters")
    if _MACRO.search(latex):
        raise BadMathematics("macros are not supported")
    try:
        mathml = convert(latex, display="block" if block else "inline")
    except Exception as error:  # The converter's errors share no base class.
        raise BadMathematics("check its braces, subscripts and powers") from error
    unknown = re.search(r"<mi>(\\[a-zA-Z]+)</mi>", mathml)
    if unknown:
        raise BadMathematics(f"{unknown[1]} is not a known command")
    return mathml


def _typeset(latex: str, options: dict[str, Any]) -> str:
    try:
        return _mathml(latex, block=options["display_mode"])
    except BadMathematics:
        return f"<code>{html.escape(latex)}</code>"


_PARSER = (
    MarkdownIt("commonmark", {"html": False})
    .enable("table")
    .disable("image")
    .use(dollarmath_plugin, allow_labels=False, allow_space=False, allow_digits=False, renderer=_typeset)
)
