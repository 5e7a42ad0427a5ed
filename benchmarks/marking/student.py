"""A simulated student works a problem line by line, with their own habits and any slips they make."""

import math
from dataclasses import dataclass, field
from typing import Any

from benchmarks.marking.problems import UNIT_SIZES, Problem
from benchmarks.marking.textbook import (
    FREE_STREAM,
    GASES,
    OTHER_REGIME,
    SHEET,
    TRANSITION,
    Inputs,
    Stuck,
    look_up,
    similarity_factor,
)

Slips = dict[str, str]  # the name of each mistake made, and the form that it took
Lines = dict[str, Any]  # each step's result: SI, with temperatures in °C


@dataclass(frozen=True)
class Habits:
    """The ways in which careful students differ."""

    look_up: str = "between"
    always_interpolates: tuple[str, ...] = ()
    gravity: float = 9.81
    zero: float = 273.15
    digits: int = 15
    in_kelvin: bool = False
    preference: int = 0  # which correlation, where several are accepted
    dominant_only: bool = False


def work(problem: Problem, habits: Habits, slips: Slips) -> Lines:
    """Raises Stuck where a student would notice that they can't go on."""
    try:
        if problem.situation == "buoyancy":
            return _Page(problem, habits, slips).buoyancy()
        if "Q" in problem.given:
            return _iterate(problem, habits, slips)
        given = problem.given
        surface = given["T_s"] if "T_s" in given else (given["T_i"] + given["T_end"]) / 2
        return _Page(problem, habits, slips).convection(surface)
    except (ZeroDivisionError, OverflowError):
        raise Stuck from None


def _iterate(problem: Problem, habits: Habits, slips: Slips) -> Lines:
    heat, ambient = problem.given["Q"], problem.given["T_inf"]
    surface = ambient + math.copysign(15, heat)
    for round_number in range(25):
        page = _Page(problem, habits, slips)
        lines = page.convection(surface)
        rise = heat / (lines["h"] * lines["A"])
        if abs(ambient + rise - surface) < min(0.2, 0.004 * abs(rise)):
            del lines["Q"]
            page.write_temperature("T_s", ambient + rise)
            return lines
        surface += (ambient + rise - surface) * (0.5 if round_number < 2 else 0.8)
    raise Stuck


@dataclass
class _Page:
    problem: Problem
    habits: Habits
    slips: Slips
    lines: Lines = field(default_factory=dict)
    surface: float = 0.0

    def __post_init__(self) -> None:
        self.given = dict(self.problem.given)
        if name := self.slips.get("unit_not_converted"):
            self.given[name] /= UNIT_SIZES[self.problem.stated_in[name]]
        self.gas = self.problem.fluid in GASES
        self.mixed = bool(self.problem.forced and self.problem.free)

    def write(self, step: str, value: float) -> float:
        if value <= 0 and step != "F_net":
            raise Stuck
        for slip in ("power_of_ten", "miscalculation"):
            slipped_step, _, factor = self.slips.get(slip, "").partition(" ")
            value *= float(factor) if slipped_step == step else 1
        self.lines[step] = float(f"{value:.{self.habits.digits}g}")
        return float(self.lines[step])

    def write_temperature(self, step: str, celsius: float) -> float:
        zero = self.habits.zero if self.habits.in_kelvin else 0
        self.lines[step] = float(f"{celsius + zero:.{self.habits.digits}g}") - zero
        return float(self.lines[step])

    def table(self, column: str, celsius: float) -> float:
        how = "between" if column in self.habits.always_interpolates else self.habits.look_up
        value = look_up(self.problem.fluid, column, celsius + self.habits.zero, how)
        atmospheres = 1 if "pressure_ignored" in self.slips else self.given.get("pressure", 101325) / 101325
        return value * atmospheres ** {"rho": 1, "nu": -1}.get(column, 0)

    def buoyancy(self) -> Lines:
        given, gravity = self.given, self.habits.gravity
        density = self.write("rho", self.table("rho", given["T_inf"]))
        lift = self.write("F_B", density * gravity * given["volume"] * given["immersed"])
        self.write("F_net", given["rho_solid"] * gravity * given["volume"] - lift)
        return self.lines

    def convection(self, surface: float) -> Lines:
        self.surface = surface
        problem, lines = self.problem, self.lines
        self.properties()
        length = self.lengths()
        if problem.forced:
            self.write("Re", self.given["V"] * length / self.viscosity())
        if problem.free:
            grashof = self.write("Gr", self.grashof(lines.get("L_free", length)))
            self.write("Ra", grashof * (1 if "grashof_as_rayleigh" in self.slips else lines["Pr"]))
        nusselt = self.write("Nu", self.combined() if self.mixed else self.nusselt(bool(problem.forced)))
        conductivity = self.given["k_solid"] if self.slips.get("solid_conductivity") == "h" else lines["k"]
        h = self.write("h", nusselt * conductivity / length)
        self.write("Q", h * self.write("A", self.area()) * self.driving_difference())
        if problem.extra in ("flux", "friction", "drag", "local", "cooling"):
            getattr(self, problem.extra)()
        return lines

    def reference_temperature(self) -> float:
        surface, ambient = self.surface, self.given["T_inf"]
        if form := self.slips.get("no_film_temperature"):
            return surface if form == "T_s" else ambient
        if (
            self.forced_choice() in FREE_STREAM
            and not self.mixed
            and "film_for_free_stream" not in self.slips
        ):
            return ambient
        forms = {"sum": surface + ambient / 2, "difference": (surface - ambient) / 2}
        return forms.get(self.slips.get("film_temperature_formula", ""), (surface + ambient) / 2)

    def properties(self) -> None:
        celsius = self.write_temperature("T_ref", self.reference_temperature())
        self.write("nu", self.table("mu" if self.slips.get("dynamic_viscosity") == "nu" else "nu", celsius))
        self.write("k", self.table("k", celsius))
        self.write("Pr", self.table("Pr", celsius))
        if self.problem.free and (self.gas or "ideal_gas_beta" in self.slips):
            self.write("beta", 1 / (celsius + (0 if "celsius_in_beta" in self.slips else self.habits.zero)))
        elif self.problem.free:
            self.write("beta", self.table("beta", celsius))
        if self.problem.extra in ("friction", "drag"):
            self.write("rho", self.table("rho", celsius))

    def viscosity(self) -> float:
        if self.slips.get("dynamic_viscosity") == "group":
            return self.table("mu", self.lines["T_ref"])
        return self.lines["nu"]

    def lengths(self) -> float:
        given, slip = self.given, self.slips.get("wrong_length")
        length = given["D"] if "D" in given else given["L"]
        wrong = {"radius": length / 2, **given}.get(slip or "")
        if self.problem.free == "horizontal":
            over_perimeter = length / 4 if "D" in given else length * given["W"] / (2 * (length + given["W"]))
            if not self.mixed:
                return self.write("L_c", wrong or over_perimeter)
            self.write("L_free", given["L"] if slip == "L" else over_perimeter)
        return self.write("L_c", wrong or length)

    def grashof(self, length: float) -> float:
        power = 1 if self.slips.get("misprinted_correlation") == "Gr" else 2
        return self.buoyant_acceleration() * length**3 / self.viscosity() ** power

    def buoyant_acceleration(self) -> float:
        return self.habits.gravity * self.lines["beta"] * abs(self.surface - self.given["T_inf"])

    def driving_difference(self) -> float:
        slip = self.slips.get("wrong_temperature_difference")
        other = self.lines["T_ref"] if slip == "T_ref" else self.given["T_inf"]
        return abs(self.surface - other) + (self.habits.zero if slip == "273" else 0)

    def shape(self, forced: bool) -> str:
        if forced or self.problem.free != "horizontal":
            return self.problem.forced if forced else self.problem.free
        plume = (self.surface > self.given["T_inf"]) == (self.given["facing"] == "up")
        return "plume" if plume != ("wrong_orientation" in self.slips) else "stable"

    def substitute(self, forced: bool) -> str | None:
        """A correlation that the student took from elsewhere on the sheet."""
        name = self.slips.get("wrong_geometry") or self.slips.get("other_correlation")
        return name if name and (SHEET[name].shape in ("plate", "cylinder", "sphere")) == forced else None

    def forced_choice(self) -> str:
        """Whether properties are read in the free stream has to be settled before Re is known."""
        accepted = [name for name in self.problem.accepted if SHEET[name].shape == self.problem.forced]
        return self.substitute(forced=True) or (accepted[0] if accepted else "")

    def choose(self, forced: bool, group: float) -> str:
        accepted = [name for name in self.problem.accepted if SHEET[name].shape == self.shape(forced)]
        fitting = [name for name in accepted if SHEET[name].fits(group)]
        fitting = fitting or [min(accepted, key=lambda name: SHEET[name].distance(group))]
        name = self.substitute(forced) or fitting[self.habits.preference % len(fitting)]
        if "wrong_regime" in self.slips and (forced or not self.mixed) and name in OTHER_REGIME:
            others = OTHER_REGIME[name]
            return next((other for other in others if other in accepted), others[0])
        return name

    def nusselt(self, forced: bool) -> float:
        lines = self.lines
        group = lines["Re" if forced else "Ra"]
        name = self.choose(forced, group)
        if not self.mixed:
            turbulent = group >= TRANSITION[self.shape(forced)] or self.given.get("tripped", False)
            misjudged = self.slips.get("wrong_regime") == "judged"
            lines["regime"] = "turbulent" if turbulent != misjudged else "laminar"
        lines["correlation" if forced or not self.mixed else "correlation_free"] = name
        wall_ratio = 1.0
        if name == "whitaker":
            stream = self.given["T_inf"] if self.mixed else lines["T_ref"]
            wall_ratio = self.write("mu", self.table("mu", stream))
            wall_ratio /= self.write("mu_s", self.table("mu", self.surface))
        elif name == "zukauskas":
            wall_ratio = lines["Pr"] / self.write("Pr_s", self.table("Pr", self.surface))
        # A slip of the fingers happens in one of a mixed problem's two correlations, not in both.
        slips = {k: v for k, v in self.slips.items() if k != "exponent_slip" or forced or not self.mixed}
        return SHEET[name].nusselt(Inputs(group, lines["Pr"], wall_ratio, slips))

    def combined(self) -> float:
        lines, slip = self.lines, self.slips.get("wrong_mixing")
        richardson = self.write("Ri", self.buoyant_acceleration() * lines["L_c"] / self.given["V"] ** 2)
        lines["mode"] = "forced" if richardson < 0.1 else "free" if richardson > 10 else "mixed"
        forced = self.write("Nu_forced", self.nusselt(forced=True))
        free = (
            self.write("Nu_free", self.nusselt(forced=False))
            * lines["L_c"]
            / lines.get("L_free", lines["L_c"])
        )
        if self.habits.dominant_only and lines["mode"] != "mixed" and not slip:
            return forced if lines["mode"] == "forced" else free
        if slip == "sum":
            return forced + free
        n = {"vertical": 3, "horizontal": 3.5}.get(self.problem.free, 4)
        n = float(slip) if slip and slip != "sign" else n
        sign = -1 if (self.given.get("flow") == "opposing") != (slip == "sign") else 1
        return abs(forced**n + sign * free**n) ** (1 / n)

    def wetted_area(self) -> float:
        given = self.given
        if self.problem.body == "plate":
            return (
                math.pi * given["D"] ** 2 / 4
                if "D" in given
                else given.get("sides", 1) * given["L"] * given["W"]
            )
        return math.pi * given["D"] * given.get("L", given["D"])

    def frontal_area(self) -> float:
        return self.wetted_area() / (math.pi if self.problem.body == "cylinder" else 4)

    def area(self) -> float:
        slip = self.slips.get("wrong_area")
        if slip == "frontal":
            return self.frontal_area()
        factors = {
            "sides": 0.5 if self.given.get("sides") == 2 else 2,
            "diameter for radius": 2 if self.problem.body == "cylinder" else 4,
        }
        return self.wetted_area() * factors.get(slip or "", 1)

    def flux(self) -> None:
        lines = self.lines
        self.write("q", lines["Q"] / lines["A"])
        self.write("R", 1 / (lines["h"] * lines["A"]))

    def friction(self) -> None:
        lines, speed = self.lines, self.given["V"]
        reynolds, name = lines["Re"], lines["correlation"]
        turbulent = 0.074 / reynolds**0.2 - (1742 / reynolds if name == "plate_mixed" else 0)
        cf = self.write("Cf", 1.328 / reynolds**0.5 if name == "plate_laminar" else turbulent)
        self.write("F_D", self.write("tau", cf * lines["rho"] * speed**2 / 2) * lines["A"])

    def drag(self) -> None:
        area = self.write(
            "A_N", self.wetted_area() if self.slips.get("wrong_area") == "wetted" else self.frontal_area()
        )
        self.write("F_D", self.given["C_D"] * area * self.lines["rho"] * self.given["V"] ** 2 / 2)

    def local(self) -> None:
        lines, x = self.lines, self.given["x"]
        as_mean = self.slips.get("local_for_mean") == "mean"
        if self.problem.free:
            nusselt = (self.write("Gr_x", self.grashof(x)) / 4) ** 0.25 * similarity_factor(lines["Pr"])
        elif self.write("Re_x", self.given["V"] * x / self.viscosity()) < 5e5 and not self.given.get(
            "tripped"
        ):
            nusselt = (0.664 if as_mean else 0.332) * lines["Re_x"] ** 0.5 * lines["Pr"] ** (1 / 3)
        else:
            nusselt = (0.037 if as_mean else 0.0296) * lines["Re_x"] ** 0.8 * lines["Pr"] ** (1 / 3)
        self.write(
            "q_x", self.write("h_x", self.write("Nu_x", nusselt) * lines["k"] / x) * self.driving_difference()
        )

    def cooling(self) -> None:
        given, lines = self.given, self.lines
        if self.problem.body == "plate":
            volume = given["thickness"] * self.wetted_area() / given.get("sides", 1)
        else:
            volume = self.wetted_area() * given["D"] / (4 if self.problem.body == "cylinder" else 6)
        depth = volume / lines["A"]
        conductivity = lines["k"] if self.slips.get("solid_conductivity") == "Bi" else given["k_solid"]
        self.write("Bi", lines["h"] * depth / conductivity)
        logarithm = math.log10 if "log_base" in self.slips else math.log
        ratio = (given["T_i"] - given["T_inf"]) / (given["T_end"] - given["T_inf"])
        self.write("t", given["rho_solid"] * given["cp_solid"] * depth / lines["h"] * logarithm(ratio))
