"""Breaks a long formula into pieces that can wrap, as no browser breaks a line of MathML."""

from xml.etree.ElementTree import Element, fromstring, tostring

# Widths are in em, as the widest of the usual fonts has them. problem.css shows a formula of each of these
# classes whole where there is room for it, and in its pieces elsewhere.
_CLASSES = ((48, "longest"), (32, "longer"), (17, "long"))
_WIDEST_PIECE = 13
_OPERATORS = ("+", "−", "×")
_BRACKETS = ("(", ")", "[", "]", "|")


def breakable(fragment: str) -> str:
    """The MathML fragment as HTML, for a line that wraps."""
    whole, row = _math(fragment), fromstring(f"<mrow>{fragment}</mrow>")
    width = _width(row)
    length = next((name for least, name in _CLASSES if width > least), "")
    if not length:
        return whole
    pieces = [""]
    before = "="
    for atom in _atoms(row):
        if atom.text in (*_OPERATORS, "/") and before not in ("=", "(", "["):
            pieces.append("")
            atom = _sign(atom.text, lspace="0.2em", rspace="0.2em")
        pieces[-1] += tostring(atom, encoding="unicode")
        before = atom.text or ""
    broken = "".join(map(_math, pieces))
    return f'<span class="{length}">{whole}<span class="pieces">{broken}</span></span>'


def _math(fragment: str) -> str:
    return f'<math displaystyle="true">{fragment}</math>'


def _atoms(node: Element) -> list[Element]:
    """What says the same as the node when set side by side, each part narrow enough if that can be."""
    if _width(node) <= _WIDEST_PIECE:
        return [node]
    if node.tag == "mrow":
        return _opened(node)
    if node.tag == "mfrac":
        return _fraction(*node)
    if node.tag == "msqrt":
        return _raised(
            _bracketed(_element("mrow", *node)), fromstring("<mrow><mn>1</mn><mi>/</mi><mn>2</mn></mrow>")
        )
    if node.tag == "msup":
        return _raised(_opened(node[0]), node[1])
    return [node]


def _opened(node: Element) -> list[Element]:
    """The atoms of a row, however narrow it is."""
    return [a for child in node for a in _atoms(_in_a_line(child, node))] if node.tag == "mrow" else [node]


def _in_a_line(child: Element, row: Element) -> Element:
    """Brackets can't stretch over two lines, and a line that begins with a factor needs its sign."""
    if child.tag == "mspace" and row[-1].tag != "mtext":
        return _sign("×")
    if child.text and child.text in _BRACKETS:
        return _sign(child.text, lspace="0", rspace="0")
    return child


def _fraction(above: Element, below: Element) -> list[Element]:
    """The last factor keeps the divisor beneath it. Failing that, the fraction is written with a slash."""
    signs = {child.text for child in above if child.tag == "mo"}
    is_product = above.tag == "mrow" and signs <= {"×"} and above[-1].tag != "mtext"
    if is_product and (above[-2].text == "×" or above[-2].tag == "mspace"):
        last = _element("mfrac", above[-1], below)
        return [*_opened(_element("mrow", *above[:-1])), *_atoms(last)]
    return [*_bracketed(above), _sign("/"), *_bracketed(below)]


def _bracketed(node: Element) -> list[Element]:
    if node.tag not in ("mrow", "mfrac"):
        return _atoms(node)
    return _opened(_element("mrow", _sign("["), node, _sign("]")))


def _raised(base: list[Element], exponent: Element) -> list[Element]:
    return [*base[:-1], _element("msup", base[-1], exponent)]


def _element(tag: str, *children: Element) -> Element:
    element = Element(tag)
    element.extend(children)
    return element


def _sign(text: str, **spacing: str) -> Element:
    sign = Element("mo", spacing, stretchy="false")
    sign.text = text
    return sign


def _width(node: Element) -> float:
    widths = [_width(child) for child in node]
    if node.tag in ("mfrac", "mtable"):
        return max(widths) + 0.3
    if node.tag in ("msup", "msub"):
        return widths[0] + 0.75 * widths[1]
    if node.text:
        is_operator = node.text in (*_OPERATORS, "=")
        return 1.3 if is_operator else sum(0.35 if c in ".\u202f\u00a0|" else 0.65 for c in node.text)
    return sum(widths) + {"mspace": 0.2, "msqrt": 1, "mtd": 0.8}.get(node.tag, 0)
