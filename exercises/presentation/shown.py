"""Which givens a situation's figure labels. The statement has to mention the others."""

_TEMPERATURES = {"T_s", "T_inf", "T_i", "T_end", "Q", "q"}
_VERTICAL = _TEMPERATURES | {"L", "W", "sides", "x", "thickness"}
_HORIZONTAL = _TEMPERATURES | {"L", "W", "D", "facing", "thickness"}
_CYLINDER = _TEMPERATURES | {"D", "L"}
_SPHERE = _TEMPERATURES | {"D"}

_LABELLED = {
    "forced_plate": _VERTICAL | {"V", "tripped"},
    "forced_cylinder": _CYLINDER | {"V"},
    "forced_sphere": _SPHERE | {"V"},
    "vertical_plate": _VERTICAL,
    "horizontal_plate": _HORIZONTAL,
    "free_cylinder": _CYLINDER,
    "free_sphere": _SPHERE,
    "mixed_vertical_plate": _VERTICAL | {"V", "flow"},
    "mixed_horizontal_plate": _HORIZONTAL | {"V"},
    "mixed_cylinder": _CYLINDER | {"V"},
    "mixed_sphere": _SPHERE | {"V"},
    "buoyancy": {"T_inf", "volume", "immersed"},
}


def figure_givens(situation: str) -> frozenset[str]:
    return frozenset(_LABELLED.get(situation, ()))
