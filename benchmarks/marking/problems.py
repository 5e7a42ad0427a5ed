"""Random problems in every situation, each with the further quantities that suit it."""

import math
from dataclasses import dataclass, field
from random import Random
from typing import Any

from benchmarks.marking.textbook import GASES

# Each situation's shape in a stream, and its shape in still fluid.
SHAPES = {
    "forced_plate": ("plate", ""),
    "forced_cylinder": ("cylinder", ""),
    "forced_sphere": ("sphere", ""),
    "vertical_plate": ("", "vertical"),
    "horizontal_plate": ("", "horizontal"),
    "free_cylinder": ("", "lying cylinder"),
    "free_sphere": ("", "still sphere"),
    "mixed_vertical_plate": ("plate", "vertical"),
    "mixed_horizontal_plate": ("plate", "horizontal"),
    "mixed_cylinder": ("cylinder", "lying cylinder"),
    "mixed_sphere": ("sphere", "still sphere"),
    "buoyancy": ("", ""),
}
UNIT_SIZES = {"m": 1, "cm": 0.01, "mm": 0.001, "m/s": 1, "km/h": 1 / 3.6}

_POWER_LAWS = ["vertical_power_laminar", "vertical_power_turbulent"]
_HORIZONTAL = ["horizontal_up_laminar", "horizontal_up_turbulent", "horizontal_down"]
_FUJII_IMURA = ["fujii_imura_up", "fujii_imura_down"]
# The lists of accepted correlations that an author might give. The last of each accepts several at once.
_ACCEPTED = {
    "": [[]],
    "plate": [
        ["plate_laminar", "plate_turbulent"],
        ["plate_laminar", "plate_mixed"],
        ["plate_laminar", "plate_turbulent", "plate_mixed"],
    ],
    "cylinder": [["churchill_bernstein"], ["hilpert"], ["zukauskas"], ["churchill_bernstein", "hilpert"]],
    "sphere": [["whitaker"]],
    "vertical": [
        _POWER_LAWS,
        _POWER_LAWS,
        ["churchill_chu"],
        ["churchill_chu_laminar"],
        ["vertical_similarity"],
        [*_POWER_LAWS, "churchill_chu"],
    ],
    "horizontal": [_HORIZONTAL, _HORIZONTAL, _FUJII_IMURA, _HORIZONTAL + _FUJII_IMURA],
    "lying cylinder": [["churchill_chu_cylinder"]],
    "still sphere": [["churchill_sphere"]],
}
_CELSIUS = {"water": (12, 92), "engine_oil": (15, 140), "ethylene_glycol_50": (10, 85)}
_FLUIDS = ["air"] * 10 + ["water"] * 5 + ["engine_oil"] * 2 + [*GASES[1:], "ethylene_glycol_50"]
_SOLIDS = [(8933, 385, 401), (2702, 903, 237), (7854, 434, 60.5), (8530, 380, 110)]


@dataclass(eq=False)
class Problem:
    """`given` is in SI, with temperatures in °C. `stated_in` has the units that the statement uses."""

    situation: str
    fluid: str
    accepted: list[str]
    given: dict[str, Any] = field(default_factory=dict)
    stated_in: dict[str, str] = field(default_factory=dict)
    extra: str = ""

    @property
    def forced(self) -> str:
        return SHAPES[self.situation][0]

    @property
    def free(self) -> str:
        return SHAPES[self.situation][1]

    @property
    def body(self) -> str:
        return self.situation.split("_")[-1]

    def as_json(self) -> dict[str, Any]:
        given = dict(self.given)
        for name, unit in self.stated_in.items():
            given[name] = f"{given[name] / UNIT_SIZES[unit]:.10g} {unit}"
        given |= {name: f"{value:g} °C" for name, value in self.given.items() if name.startswith("T_")}
        accepted = {"correlations": self.accepted} if self.accepted else {}
        return {"situation": self.situation, "fluid": self.fluid, "given": given, **accepted}

    def state(self, name: str, value: float, unit: str) -> None:
        self.given[name] = float(f"{value / UNIT_SIZES[unit]:.2g}") * UNIT_SIZES[unit]
        self.stated_in[name] = unit


def _between(random: Random, low: float, high: float) -> float:
    return math.exp(random.uniform(math.log(low), math.log(high)))


def _add_length(problem: Problem, random: Random, name: str, low: float, high: float) -> None:
    metres = _between(random, low, high)
    problem.state(name, metres, "m" if metres > 0.6 else random.choice(["m", "cm", "mm"]))


def draw(random: Random, situation: str) -> Problem:
    forced, free = SHAPES[situation]
    fluid = random.choice(_FLUIDS)
    problem = Problem(situation, fluid, random.choice(_ACCEPTED[forced]) + random.choice(_ACCEPTED[free]))
    coldest, hottest = _CELSIUS.get(fluid, (0, 180))
    low = random.randint(coldest, coldest + 30)
    high = random.randint(low + 12, hottest)
    if situation == "buoyancy":
        problem.given = {
            "T_inf": low,
            "volume": float(f"{_between(random, 1e-4, 2):.2g}"),
            "immersed": random.choice([1, 1, 0.8, 0.5]),
            "rho_solid": random.choice([240, 600, 920, 1150, 2700, 7850]),
        }
        return problem
    problem.given["T_s"], problem.given["T_inf"] = (high, low) if random.random() < 0.75 else (low, high)
    _add_geometry(problem, random)
    if forced:
        fastest = (1.5 if free else 40) / (1 if fluid in GASES else 10)
        problem.state("V", _between(random, fastest / 40, fastest), random.choice(["m/s", "m/s", "km/h"]))
    if fluid in GASES and random.random() < 0.2:
        problem.given["pressure"] = random.choice([70e3, 83.4e3, 150e3, 200e3, 400e3])
    _add_extra(problem, random)
    return problem


def _add_geometry(problem: Problem, random: Random) -> None:
    if problem.body != "plate":
        _add_length(problem, random, "D", 0.004, 0.6)
        if problem.body == "cylinder":
            _add_length(problem, random, "L", max(0.1, 2 * problem.given["D"]), 12)
    elif problem.situation == "horizontal_plate" and random.random() < 0.25:
        _add_length(problem, random, "D", 0.1, 2)
    else:
        _add_length(problem, random, "L", 0.08, 6)
        _add_length(problem, random, "W", 0.1, 6)
    if problem.free == "horizontal":
        problem.given["facing"] = random.choice(["up", "down"])
    elif problem.body == "plate":
        problem.given["sides"] = random.choice([1, 1, 2])
    if problem.situation == "mixed_vertical_plate":
        problem.given["flow"] = random.choice(["assisting", "opposing"])
    if problem.situation == "forced_plate" and random.random() < 0.12:
        problem.given["tripped"], problem.accepted = True, ["plate_turbulent"]


def _add_extra(problem: Problem, random: Random) -> None:
    extras = ["", "", "", "flux", "cooling", "unknown surface"]
    extras += {
        "forced_plate": ["friction", "local"],
        "forced_cylinder": ["drag"],
        "forced_sphere": ["drag"],
        "vertical_plate": ["local"],
    }.get(problem.situation, [])
    problem.extra = random.choice(extras)
    given = problem.given
    if problem.extra == "drag":
        given["C_D"] = random.choice([0.45, 0.9, 1.2])
    elif problem.extra == "local":
        problem.state("x", given["L"] * random.uniform(0.2, 0.9), problem.stated_in["L"])
    elif problem.extra == "cooling":
        given["T_i"] = given.pop("T_s")
        given["T_end"] = round(given["T_inf"] + (given["T_i"] - given["T_inf"]) * random.uniform(0.25, 0.7))
        given["rho_solid"], given["cp_solid"], given["k_solid"] = random.choice(_SOLIDS)
        if problem.body == "plate":
            problem.state("thickness", _between(random, 0.002, 0.02), "mm")
