"""Mistakes in lengths, areas, units and powers of ten."""

from collections.abc import Iterator
from functools import lru_cache

from convection.formula import PI, Formula, symbol
from convection.mistakes.model import Edit, Form, mistake, within
from convection.plan import Plan
from convection.quantities import CHOICES
from convection.steps import is_disc
from convection.symbols import A_N, A, D, L, L_c, L_solid, W, sides, x


def _other_lengths(plan: Plan, horizontal: bool) -> Iterator[tuple[str, Formula, float]]:
    body = plan.outline.situation.body
    if body != "plate" or is_disc(plan.outline):
        yield "the radius", D / 2, 1
        if body == "cylinder":
            yield "the cylinder's length", L, 1
        if horizontal:
            yield "the diameter", D, 1
    elif horizontal:
        yield "the length of a side", L, 1
        yield "the plate's width", W, 0.8
    else:
        yield "the plate's width", W, 1


@mistake(
    "Wrong characteristic length",
    "characteristic-length",
    why="A correlation holds only with the length that it was fitted on.",
    fix="Use that length throughout, in Re or Gr and again in h.",
    reteach="Each shape's length: along the flow, the height, the diameter, or area over perimeter.",
    weight=0.8,
)
def wrong_length(plan: Plan) -> Iterator[Form]:
    situation = plan.outline.situation
    flat = "For a horizontal plate use its area divided by its perimeter."
    right = {
        "horizontal_plate": flat,
        "vertical_plate": "Use the plate's height, along which the layer grows.",
        "mixed_vertical_plate": "Use the plate's height, along which the layer grows.",
    }.get(
        situation.name,
        "Use the plate's length along the flow." if situation.body == "plate" else "Use the diameter.",
    )
    for name, length, weight in _other_lengths(plan, situation.name == "horizontal_plate"):
        yield Form(f"take {name} as the characteristic length", {"L_c": length}, weight, fix=right)
        yield Form(
            f"put {name} into Re or Gr", within(("Re", "Gr", "Ri"), L_c, length), weight * 0.15, fix=right
        )
        yield Form(f"divide by {name} in h = Nu·k/L", {"h": (L_c, length)}, weight * 0.15, fix=right)
    if "L_free" in plan:
        for name, length, weight in _other_lengths(plan, True):
            yield Form(
                f"take {name} as the length for free convection", {"L_free": length}, weight * 0.45, fix=flat
            )
    why, fix = (
        "A body's heat is stored in its volume and leaves through its area.",
        "Use volume/A in Bi and in t.",
    )
    for name, length in (("diameter", D), ("radius", D / 2)):
        yield Form(f"take the {name} for volume/A", {"L_solid": length}, 0.3, why=why, fix=fix)
        yield Form(f"put the {name} into Bi", {"Bi": (L_solid, length)}, 0.3, why=why, fix=fix)
    why, fix = "A local value belongs to one point on the plate.", "Use the distance x from the leading edge."
    yield Form(
        "use the whole length in place of x", within(("Re_x", "Gr_x", "h_x"), x, L), 0.3, why=why, fix=fix
    )
    yield Form("divide by the whole length in h_x", within(["h_x"], x, L), 0.3, why=why, fix=fix)


@mistake(
    "Unit not converted",
    "plan",
    why="The formulas give the right number only when every quantity in them is in SI units.",
    fix="Convert the givens to SI before you start.",
    reteach="Convert every given to SI before the first formula.",
    weight=0.8,
)
def unit_not_converted(plan: Plan) -> Iterator[Form]:
    everything: dict[str, Edit] = {}
    for typed in plan.outline.typed:
        given = symbol(typed.given)
        shown = given * typed.factor
        how = f"use {typed.given} in {typed.unit} without converting it"
        steps = [step for step, formula in plan.formulas.items() if typed.given in formula.names]
        yield Form(how, within(steps, given, shown))
        for step in ("L_c", "A") if len(steps) > 1 else ():
            yield Form(f"{how} in {step}", {step: (given, shown)}, 0.4)
        for step in steps:
            earlier = everything.get(step, plan.formulas[step])
            assert isinstance(earlier, Formula)
            everything[step] = earlier.replace(given, shown)
    if len(plan.outline.typed) > 1:
        yield Form("use the givens as they are printed, without converting them", everything, 0.4)


def _other_areas(plan: Plan) -> Iterator[tuple[str, Formula, float, str]]:
    body = plan.outline.situation.body
    if body == "plate":
        fix = "Check in the statement how many faces meet the fluid, and count each once."
        if "sides" in plan.outline.inputs:
            yield "count one side of the plate for two, or two for one", A * (3 - sides) / sides, 1, fix
        else:
            yield "count both faces of the plate", A * 2, 1, fix
        if is_disc(plan.outline):
            yield "put the diameter where the radius belongs", A * 4, 1, "A disc has the area π·D²/4."
        return
    cylinder = body == "cylinder"
    fix = f"Use the whole wetted surface, {'π·D·L' if cylinder else 'π·D²'}."
    yield "use the frontal area", L * D if cylinder else A / 4, 1, fix
    yield "put the diameter where the radius belongs", A * (2 if cylinder else 4), 1, fix
    if cylinder:
        yield "put the radius where the diameter belongs", A / 2, 0.3, fix
        yield "use the cylinder's cross-section", PI * D**2 / 4, 0.2, fix


@mistake(
    "Wrong area",
    "area",
    why="Heat crosses all of the surface that meets the fluid, and no other.",
    fix="Use the wetted area.",
    reteach="Which area: the wetted one for heat and friction, the frontal one for drag, and how many sides.",
)
def wrong_area(plan: Plan) -> Iterator[Form]:
    for how, area, weight, fix in _other_areas(plan) if "A" in plan else ():
        yield Form(how, {"A": area}, weight, fix=fix)
        wrong = area.replace(A, plan.formulas["A"])
        if "L_solid" in plan:
            yield Form(
                f"{how}, in A alone", {"A": area, "L_solid": (A, plan.formulas["A"])}, weight * 0.4, fix=fix
            )
            yield Form(f"{how}, in volume/A", {"L_solid": (A, wrong)}, weight * 0.2, fix=fix)
        yield Form(f"{how}, in the heat rate", within(("Q", "T_next"), A, wrong), weight * 0.2, fix=fix)
    if "volume" in plan and plan.outline.situation.body != "plate":
        yield Form(
            "use the diameter as the radius in both volume and area", within(("A", "volume"), D, D * 2), 0.3
        )
    elif "A" not in plan:
        yield Form("count one side of the plate for two, or two for one", {"L_solid": (sides, 3 - sides)})
    if "A_N" in plan and "C_D" in plan.outline.inputs:
        why = "A drag coefficient is defined on the outline that the flow meets."
        fix = "Use the frontal area: L·D for a cylinder, π·D²/4 for a sphere."
        yield Form("use the wetted area for the drag", {"A_N": plan.formulas["A"]}, why=why, fix=fix)
        yield Form("put the wetted area into F_D", {"F_D": (A_N, plan.formulas["A"])}, 0.4, why=why, fix=fix)
        yield Form(
            "put the diameter where the radius belongs, in A_N", {"A_N": (D, D * 2)}, 0.3, why=why, fix=fix
        )


_OFTEN_MISCOPIED = frozenset({"nu", "k", "beta", "mu", "rho", "L_c", "Re", "Gr", "Ra", "Nu", "h", "A"})


@mistake(
    "Off by a power of ten",
    "plan",
    why="A misplaced decimal point runs through every later step, however sound the method.",
    fix="Check the exponents, the unit prefixes and any factor in the table's heading.",
    reteach="Estimate the size of each result, and mind the powers of ten in table headings.",
    weight=0.15,
)
def power_of_ten(plan: Plan) -> Iterator[Form]:
    for step in plan.steps:
        if step not in CHOICES and step not in plan.outline.extensions.temperatures:
            yield from _powers_of_ten(step)


@lru_cache(256)
def _powers_of_ten(step: str) -> list[Form]:
    forms = []
    for exponent in (*range(-12, 0), *range(1, 13)):
        weight = (0.45 if abs(exponent) in (1, 3) else 0.2) * (1 if step in _OFTEN_MISCOPIED else 0.4)
        if exponent == 1 and step in ("Nu", "F_B"):
            weight = 1
        far_fetched = abs(exponent) > 3 and (step, exponent) != ("nu", 6)  # tables print ν × 10⁶
        edits = {step: symbol(step) * 10.0**exponent}
        forms.append(Form("slip a power of ten", edits, weight, needs_entry=far_fetched, miscopied=True))
    return forms
