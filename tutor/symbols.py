"""How a symbol's name is printed, and the spellings by which it is recognised."""

import re
from html import escape

GREEK = {
    "alpha": "α",
    "beta": "β",
    "gamma": "γ",
    "delta": "δ",
    "epsilon": "ε",
    "zeta": "ζ",
    "eta": "η",
    "theta": "θ",
    "kappa": "κ",
    "lambda": "λ",
    "mu": "μ",
    "nu": "ν",
    "xi": "ξ",
    "pi": "π",
    "rho": "ρ",
    "sigma": "σ",
    "tau": "τ",
    "phi": "φ",
    "chi": "χ",
    "psi": "ψ",
    "omega": "ω",
    "Gamma": "Γ",
    "Delta": "Δ",
    "Theta": "Θ",
    "Phi": "Φ",
    "Omega": "Ω",
}
_RUN_TOGETHER = {"cp": ("c", "p"), "cv": ("c", "v"), "Cf": ("C", "f")}
_DIFFERENCE = re.compile(r"(?:d|[dD]elta_?)(T|p|P)(?:_(\w+))?")
_INFINITY = ("inf", "infty", "infinity", "oo", "∞")
_GROUPS = ("Re", "Nu", "Gr", "Ra")


def parts(name: str) -> tuple[str, str]:
    """The letter and the subscript, as printed."""
    if difference := _DIFFERENCE.fullmatch(name):
        return "Δ" + difference[1], difference[2] or ""
    base, *subscripts = name.split("_")
    if numbered := re.fullmatch(r"(\D+)(\d+)", base):
        base, subscripts = numbered[1], [numbered[2], *subscripts]
    if base in _RUN_TOGETHER:
        base, first = _RUN_TOGETHER[base]
        subscripts = [first, *subscripts]
    return GREEK.get(base, base), ",".join("∞" if s in _INFINITY else GREEK.get(s, s) for s in subscripts)


def symbol_text(name: str) -> str:
    base, subscript = parts(name)
    return base + (subscript if subscript in ("", "∞") else f"_{subscript}")


def symbol_fragment(name: str) -> str:
    base, subscript = parts(name)
    letter = f"<mi>{escape(base)}</mi>"
    if not subscript:
        return letter
    tag = "mn" if subscript.isdigit() else "mi"
    upright = ' mathvariant="normal"' if subscript == "∞" else ""
    return f"<msub>{letter}<{tag}{upright}>{escape(subscript)}</{tag}></msub>"


def symbol_mathml(name: str) -> str:
    return f"<math>{symbol_fragment(name)}</math>"


def other_spellings(name: str) -> set[str]:
    """Ways to type the name besides the name itself: ν for nu; T∞, Tinf and T_infty for T_inf."""
    base, subscript = parts(name)
    bases = {base} | {word for word, letter in GREEK.items() if letter == base}
    if base.startswith("Δ") and base != "Δ":
        bases |= {prefix + base[1:] for prefix in ("d", "Delta", "delta", "Delta_", "delta_")}
    subscripts = set(_INFINITY) if subscript == "∞" else {subscript.replace(",", s) for s in ("", "_")}
    found = {b + joint + s if s else b for b in bases for s in subscripts for joint in ("", "_")}
    found |= {name.replace("_", "")}
    if name in _GROUPS:
        found |= {f"{name}_L", f"{name}_D"}
    if name == "nu":
        found |= {"υ", "v"}
    return found - {name}
