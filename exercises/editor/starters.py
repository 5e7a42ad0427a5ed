"""What a new exercise starts as: a small one that already works, so that every edit shows at once."""

from copy import deepcopy
from typing import Any

from exercises.editor.document import Data, table_at


def _range(start: str, to: str, step: str) -> Data:
    return {"from": start, "to": to, "step": step}


# What a given becomes when it is switched on.
_EXAMPLES: dict[str, Any] = {
    "T_s": _range("60 °C", "120 °C", "1 K"),
    "T_inf": _range("10 °C", "30 °C", "1 K"),
    "T_i": _range("90 °C", "130 °C", "1 K"),
    "T_end": _range("45 °C", "60 °C", "1 K"),
    "V": _range("2 m/s", "8 m/s", "0.1 m/s"),
    "L": _range("0.25 m", "0.5 m", "0.01 m"),
    "W": _range("0.4 m", "0.8 m", "0.05 m"),
    "D": _range("20 mm", "80 mm", "1 mm"),
    "x": _range("0.1 m", "0.2 m", "0.01 m"),
    "Q": _range("5 W", "10 W", "0.1 W"),
    "q": _range("300 W/m²", "600 W/m²", "10 W/m²"),
    "thickness": "3 mm",
    "rho_solid": "2700 kg/m³",
    "cp_solid": "900 J/(kg·K)",
    "k_solid": "237 W/(m·K)",
    "C_D": 1.0,
    "pressure": "200 kPa",
    "g": "9.81 m/s²",
    "n": 3,
    "volume": _range("1 L", "9 L", "0.01 L"),
    "immersed": 1,
    "facing": "up",
    "flow": "assisting",
    "sides": 1,
    "tripped": False,
}
_SLOW = {"V": _range("0.3 m/s", "0.8 m/s", "0.01 m/s")}
_VERTICAL = ["vertical_power_laminar", "vertical_power_turbulent"]
_HORIZONTAL = ["horizontal_up_laminar", "horizontal_up_turbulent", "horizontal_down"]

# Its title, its givens besides the temperatures, and its correlations.
_SITUATIONS: dict[str, tuple[str, str, list[str]]] = {
    "forced_plate": ("A plate in a flow", "V L W", ["plate_laminar", "plate_mixed"]),
    "forced_cylinder": ("A cylinder in a flow", "V D L", ["churchill_bernstein"]),
    "forced_sphere": ("A sphere in a flow", "V D", ["whitaker"]),
    "vertical_plate": ("A vertical plate in still fluid", "L W", _VERTICAL),
    "horizontal_plate": ("A horizontal plate in still fluid", "L W facing", _HORIZONTAL),
    "free_cylinder": ("A cylinder in still fluid", "D L", ["churchill_chu_cylinder"]),
    "free_sphere": ("A sphere in still fluid", "D", ["churchill_sphere"]),
    "mixed_vertical_plate": ("A vertical plate in a slow flow", "V L W flow", ["plate_laminar", *_VERTICAL]),
    "mixed_horizontal_plate": (
        "A horizontal plate in a slow flow",
        "V L W facing",
        ["plate_laminar", *_HORIZONTAL],
    ),
    "mixed_cylinder": (
        "A cylinder in a slow flow",
        "V D L",
        ["churchill_bernstein", "churchill_chu_cylinder"],
    ),
    "mixed_sphere": ("A sphere in a slow flow", "V D", ["whitaker", "churchill_sphere"]),
    "buoyancy": ("An immersed body", "volume rho_solid", []),
}

# What is known of the surface decides what the student finds.
SURFACES = {
    "T_s": ("T_s",),
    "Q": ("Q",),
    "q": ("q",),
    "T_i": ("T_i", "T_end", "rho_solid", "cp_solid", "k_solid", "thickness"),
}

CONCEPT: Data = {
    "kind": "concept",
    "title": "Blowing on a hot drink",
    "statement": "Why does a hot drink cool faster when you blow across it?",
    "option": [
        {
            "text": "The moving air raises the convection coefficient $h$.",
            "right": True,
            "reason": "A forced flow thins the boundary layer, so heat crosses it more easily.",
        },
        {
            "text": "Moving air has a higher conductivity $k$.",
            "reason": "Conductivity is a property of the air, and doesn't depend on its speed.",
        },
    ],
}
SYMBOLIC: Data = {
    "kind": "symbolic",
    "title": "From Nu to h",
    "statement": "Give $h$ in terms of $Nu$, $k$ and $L$.",
    "answer": {"name": "h", "unit": "W/(m²·K)", "formula": "Nu * k / L"},
    "symbols": {"Nu": "", "k": "W/(m·K)", "L": "m"},
}
STARTERS = (*_SITUATIONS, "concept", "symbolic")


def starter(name: str) -> Data:
    """A new exercise of a situation, or a new concept or symbolic question."""
    if name not in _SITUATIONS:
        return deepcopy({"concept": CONCEPT, "symbolic": SYMBOLIC}[name])
    title, givens, correlations = _SITUATIONS[name]
    floats = name == "buoyancy"
    data: Data = {"title": title, "situation": name, "fluid": "water" if floats else "air"}
    if correlations:
        data["correlations"] = list(correlations)
    names = [*givens.split(), *([] if floats else ["T_s"]), "T_inf"]
    data |= {"ask": "guided", "statement": "", "given": {given: example(given, name) for given in names}}
    data["statement"] = plain_statement(data)
    return data


def example(given: str, situation: str) -> Any:
    if given == "Q" and "sphere" not in situation:
        return _range("30 W", "60 W", "1 W")
    return deepcopy((_EXAMPLES | (_SLOW if situation.startswith("mixed") else {})).get(given, ""))


def plain_statement(data: Data) -> str:
    """A statement that names every given, for the author to turn into a story."""
    situation, given = str(data.get("situation")), table_at(data, "given")

    def say(**phrases: str) -> list[str]:
        return [phrase.replace("@", f"{{{{{name}}}}}") for name, phrase in phrases.items() if name in given]

    if situation == "buoyancy":
        return (
            "A body with a volume of {{volume}} and a density of {{rho_solid}} is held "
            "in {{fluid}} at {{T_inf}}.\n"
            + "".join(say(immersed="The share of it that is immersed is @.\n", g="Take gravity as @.\n"))
            + "Find the buoyant force and the net force on it."
        )
    shapes = {"sphere": "sphere", "cylinder": "cylinder", "vertical": "vertical plate"}
    shape = next((words for key, words in shapes.items() if key in situation), "plate")
    size = " and ".join(say(D="@ in diameter", L="@ high" if "vertical" in shape else "@ long", W="@ wide"))
    around = "{{fluid}} at {{T_inf}} flowing at {{V}}" if "V" in given else "still {{fluid}} at {{T_inf}}"
    goals = say(
        T_i="Find the time that it takes to reach {{T_end}}.",
        T_s="Find the heat rate.",
        Q="Find its surface temperature.",
        q="Find its surface temperature.",
    )
    lines = [
        f"A {shape} {size} is in {around}.",
        *say(
            T_s="Its surface is at @.",
            Q="It gives off @.",
            q="It gives off @.",
            T_i="It starts at @.",
            thickness="It is @ thick.",
            rho_solid="Its density is @.",
            cp_solid="Its specific heat is @.",
            k_solid="Its conductivity is @.",
            sides="It exchanges heat on @.",
            C_D="Its drag coefficient is @.",
            x="Consider also the point @ from the leading edge.",
            pressure="The pressure is @.",
            g="Take gravity as @.",
            n="Combine the two Nusselt numbers with the exponent @.",
        ),
        *goals[:1],
    ]
    return "\n".join(lines)
