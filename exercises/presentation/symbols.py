"""The name of a quantity, typeset: `T_inf` is T with the subscript ∞, and `nu` is ν."""

from html import escape

_GREEK = dict(
    zip(
        "alpha beta gamma delta epsilon eta theta kappa lambda mu nu pi rho sigma tau phi psi omega Delta".split(),  # noqa: SIM905
        "αβγδεηθκλμνπρστφψωΔ",
        strict=True,
    )
)
_SPELLINGS = {
    "cp": ("c", "p"),
    "cp_solid": ("c", "p,solid"),
    "Cf": ("C", "f"),
    "Cf_x": ("C", "f,x"),
    "pressure": ("P", ""),
}


def symbol_parts(name: str) -> tuple[str, str]:
    """The letter and its subscript, which may be empty."""
    if name in _SPELLINGS:
        return _SPELLINGS[name]
    base, _, subscript = name.partition("_")
    if not base:
        return name, ""
    return _GREEK.get(base, base), "∞" if subscript == "inf" else subscript.replace("_", ",")


def symbol_mathml(name: str) -> str:
    """One MathML element, for use inside a formula."""
    base, subscript = symbol_parts(name)
    letter = f"<mi>{escape(base)}</mi>"
    return f"<msub>{letter}<mi>{escape(subscript)}</mi></msub>" if subscript else letter


def symbol_html(name: str) -> str:
    return f"<math>{symbol_mathml(name)}</math>"
