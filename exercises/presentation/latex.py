"""LaTeX to the MathML that browsers draw."""

import re
from functools import lru_cache
from html import escape, unescape
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

MAX_LENGTH = 1000
MAX_DEPTH = 20

MATHML_TAGS = {
    *("math", "mi", "mn", "mo", "mtext", "mspace", "mrow", "mfrac", "msqrt", "mroot", "mstyle", "mpadded"),
    *("msub", "msup", "msubsup", "munder", "mover", "munderover", "mtable", "mtr", "mtd", "mphantom"),
}
MATHML_ATTRIBUTES = {
    *("display", "displaystyle", "mathvariant", "stretchy", "fence", "form", "accent", "linethickness"),
    *("width", "lspace", "rspace", "minsize", "maxsize", "movablelimits"),
}

# The converter expands macros, so a definition could make a short formula enormous.
_DEFINITION = re.compile(r"\\(?:[gex]?def|let|(?:re)?new[a-z]*|providecommand|Declare[A-Za-z]*)(?![a-z])")
_CLOSE_SET = ("&#x0007C;", "&#x0002F;")  # bars and slashes, which browsers would space like a plus
_CHARACTER_CODE = re.compile(r"&#x[0-9A-Fa-f]{1,6};")
# The dimensionless groups are each one upright symbol, not a product of two letters.
_GROUPS = ("Nu", "Re", "Pr", "Gr", "Ra", "Ri", "Bi")
_GROUP = re.compile(
    r"\\(?:text[a-z]*|mathrm|operatorname)\{[^{}]*\}|\\[A-Za-z]+"
    rf"|(?<![A-Za-z])({'|'.join(_GROUPS)})(?![A-Za-z])"
)


class BadLatex(ValueError):
    """Its text says why, as the end of a sentence."""


@lru_cache(maxsize=2048)
def to_mathml(latex: str, block: bool = False) -> str:
    _check_size(latex)
    grouped = _GROUP.sub(_as_one_symbol, latex)
    try:
        root = convert_to_element(grouped, display="block" if block else "inline")
    except (
        Exception
    ) as error:  # The converter has no base class for its errors, and also lets IndexError out.
        raise BadLatex("something is missing after a command, a ^ or a _") from error
    for element in root.iter():
        if element.tag == "mi" and re.fullmatch(r"\\[A-Za-z]+", element.text or ""):
            raise BadLatex(f"{element.text} is not a known command")
    return _serialise(root)


def _as_one_symbol(match: re.Match[str]) -> str:
    if not match[1]:
        return match[0]
    # LaTeX drops spaces, and "Gr Pr" would run together.
    before = re.search(r"[0-9}] +$", match.string[: match.start()])
    after = re.match(r" +[A-Za-z]", match.string[match.end() :])
    return "".join(["{", r"\," if before else "", rf"\text{{{match[1]}}}", r"\," if after else "", "}"])


def _check_size(latex: str) -> None:
    if len(latex) > MAX_LENGTH:
        raise BadLatex(f"it is longer than {MAX_LENGTH:,} characters")
    if _DEFINITION.search(latex):
        raise BadLatex("commands can't be defined here")
    depth = 0
    for brace in re.findall(r"\\.|[{}]", latex):
        depth += {"{": 1, "}": -1}.get(brace, 0)
        if depth > MAX_DEPTH:
            raise BadLatex(f"its braces are nested more than {MAX_DEPTH} deep")
        if depth < 0:
            break
    if depth:
        raise BadLatex("its braces { } don't pair up")


def _serialise(element: Element) -> str:
    """The converter's own output leaves < and > unescaped inside \\text."""
    tag = element.tag if element.tag in MATHML_TAGS else "mrow"
    if tag == "mtext" and element.text in _GROUPS:
        tag = "mi"
    if tag == "mo" and element.text in _CLOSE_SET:
        element.attrib |= {"lspace": "0", "rspace": "0"}
    attributes = "".join(
        f' {name}="{escape(value)}"' for name, value in element.attrib.items() if name in MATHML_ATTRIBUTES
    )
    text = escape(_CHARACTER_CODE.sub(lambda code: unescape(code[0]), element.text or ""))
    return f"<{tag}{attributes}>{text}{''.join(map(_serialise, element))}</{tag}>"
