"""Brings typed or pasted mathematics down to one plain spelling, without changing what it means.

Unicode normalisation alone is not safe here: it turns 10⁴ into 104 and 1½ into 11/2.
"""

import re
import unicodedata

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻¯˗⁽⁾˙ᐟ", "0123456789+---()./")
_SUPERSCRIPT_RUN = re.compile("(?:\\^|\\*\\*)?([-+]?[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻¯˗⁽⁾˙ᐟ]*[⁰¹²³⁴⁵⁶⁷⁸⁹⁾])")
_SUBSCRIPT_RUN = re.compile("[₀-₉ₐ-ₜᵢᵣᵤᵥ]+")
_VULGAR_FRACTION = re.compile("(?:([0-9]+) ?)?([¼-¾⅐-⅞])")
_FAKE_DEGREE = re.compile("(?<![⁰¹²³⁴⁵⁶⁷⁸⁹])⁰(?= ?[CF]\\b)")

_LOOK_ALIKES = {
    "-": "−‐‑‒–—―﹣➖",
    "×": "✕✖⨯⨉╳",
    "*": "∗⁎✱",
    "·": "⋅∙•‧・⸱",
    "/": "÷∕⁄",
    "°": "º˚ᵒ∘◦",
    "'": "’‘′´`ʼ٬",
    '"': "”“″",
    "^": "ˆ∧",
    "≈": "≃≅≒∼",
    "μ": "µ",
    "Δ": "∆",
    ".": "٫。",
    "x": "х",
    "X": "ХΧ",
    "e": "е",
    "E": "ЕΕᴇ⏨",
    "K": "КΚ",
    "k": "к",
    "C": "С",
    "m": "м",
    "N": "Ν",
    "": "\u034f\u115f\u1160\u3164\uffa0\u2800",
}
_PLAIN = {ord(twin): plain for plain, twins in _LOOK_ALIKES.items() for twin in twins}

_LATEX_WRAPPER = re.compile(
    r"\\(?:text(?:rm|it|bf|normal)?|math(?:rm|it|bf|sf)|operatorname|mbox) ?\{([^{}]*)\}"
)
_LATEX_DELIMITERS = re.compile(r"\$\$?([^$]+)\$\$?|\\\((.+)\\\)|\\\[(.+)\\\]")
_LATEX_DEGREE = re.compile(
    r"(?:\{\})?\^ ?(?:\{ ?\\circ ?\}|\\circ|\{o\}|o(?= ?[CF]))|\\(?:text)?degree|\\circ"
)
_LATEX_COMMAND = re.compile(r"\\([A-Za-z]+|.)")
_LATEX_SIGNS = {
    **dict.fromkeys([",", ";", ":", " ", "quad", "qquad"], " "),
    **dict.fromkeys(["!", "left", "right", "displaystyle", "big", "Big", "rm"], ""),
    **dict.fromkeys(["approx", "simeq", "sim"], "≈"),
    **dict.fromkeys(["lvert", "rvert", "vert"], "|"),
    **{"times": "×", "cdot": "·", "div": "/", "%": "%", "$": "$", "infty": "∞", "_": "_", "mu": "μ"},
}


def plain(text: str) -> str:
    """The text with look-alikes, invisible characters and LaTeX decoration gone, and powers written ^(…)."""
    if not (text.isascii() and text.isprintable()):
        text = _without_unicode(text)
    text = " ".join(text.split())
    if "\\" in text or "$" in text or "{" in text or "^o" in text:
        text = " ".join(_without_latex(text).split())
    return text


def is_blank(text: str) -> bool:
    if "!" <= text[:1] <= "~":
        return False
    return all(c.isspace() or _is_invisible(c) or _PLAIN.get(ord(c)) == "" for c in text)


def _is_invisible(character: str) -> bool:
    return unicodedata.category(character) in ("Cf", "Cc") or "\ufe00" <= character <= "\ufe0f"


def _without_unicode(text: str) -> str:
    # U+2062 is the "invisible times" that equation editors put between factors.
    text = text.replace("\u2062", "*")
    text = "".join(" " if c.isspace() else c for c in text if c.isspace() or not _is_invisible(c))
    text = _FAKE_DEGREE.sub("°", text.translate(_PLAIN))
    text = _SUPERSCRIPT_RUN.sub(lambda run: f"^({run[1].translate(_SUPERSCRIPTS)})", text)
    text = _SUBSCRIPT_RUN.sub(lambda run: "_" + unicodedata.normalize("NFKC", run[0]), text)
    text = _VULGAR_FRACTION.sub(_spell_fraction, text)
    return "".join(c if c.isascii() else _compatible(c) for c in text).translate(_PLAIN)


def _spell_fraction(match: re.Match[str]) -> str:
    fraction = unicodedata.normalize("NFKC", match[2]).replace("⁄", "/")
    return f"({match[1]}+{fraction})" if match[1] else f"({fraction})"


def _compatible(character: str) -> str:
    category = unicodedata.category(character)
    if category == "Nd":
        return str(unicodedata.decimal(character))
    if category == "Cs":
        return "\ufffd"
    # Circled and other ornamental digits stay as they are, to be refused.
    return character if category == "No" else unicodedata.normalize("NFKC", character)


def _without_latex(text: str) -> str:
    if enclosed := _LATEX_DELIMITERS.fullmatch(text):
        text = enclosed[1] or enclosed[2] or enclosed[3]
    if "\\" in text:
        text = re.sub(r"(?<=[\w}])~", " ", text)
    text = _LATEX_DEGREE.sub("°", text).replace("{,}", ",")
    for _ in range(3):
        text = _LATEX_WRAPPER.sub(r" \1", re.sub(r"\^\{(-?\d+)\}", r"^(\1)", text))
    return _LATEX_COMMAND.sub(lambda command: _LATEX_SIGNS.get(command[1], command[0]), text)
