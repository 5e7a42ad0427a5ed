"""Mistakes in working a correlation or a group."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import sympy

from convection.compiler import CACHED_FORMULAS
from convection.formula import Formula, constant, fraction
from convection.mistakes.model import Edit, Form, mistake, within
from convection.plan import Plan
from convection.steps import LOCAL_FRICTION, LOCAL_NUSSELT, combined, free_part
from convection.symbols import (
    FIFTH,
    QUARTER,
    Gr,
    L_c,
    L_free,
    Nu,
    Nu_forced,
    Nu_x,
    Pr,
    Pr_s,
    Ra,
    Re,
    Re_x,
    V,
    beta,
    cp,
    k,
    mu,
    mu_s,
    n,
    nu,
    rho,
)

_NUSSELT_STEPS = ("Nu_forced", "Nu_free", "Nu", "Nu_x")


def _correlation_steps(plan: Plan) -> list[tuple[str, Formula]]:
    steps = [step for _, step, _ in plan.method.parts] + ["Nu_x"]
    return [(step, plan.formulas[step]) for step in steps if step in plan]


@mistake(
    "Gr used as Ra",
    "rayleigh",
    why="Gr weighs buoyancy against viscosity alone, and the correlation also needs how fast heat diffuses.",
    fix="Multiply by the Prandtl number: Ra = Gr·Pr.",
    reteach="Ra = Gr·Pr, and the correlations are written in Ra.",
)
def grashof_as_rayleigh(plan: Plan) -> Iterator[Form]:
    yield Form("leave Pr out of Ra", {"Ra": Gr})
    yield Form("put Gr into the correlation where it wants Ra", within(_NUSSELT_STEPS, Ra, Gr), 0.2)


@mistake(
    "Local and mean values confused",
    "local-values",
    why="A local value holds at one point, and the plate's mean is higher because the layer starts thin.",
    fix="Use the mean formula for the whole plate, and the local one only at a given x.",
    reteach="Local against mean: 0.332 and 0.0296 hold at a point, 0.664 and 0.037 over the plate.",
    weight=0.8,
)
def local_for_mean(plan: Plan) -> Iterator[Form]:
    how = "use the local formula for the mean over the plate"
    for _, step, correlation in plan.method.parts:
        if correlation.friction:
            turbulent = correlation.regime == "turbulent"
            heat: dict[str, Edit] = {step: LOCAL_NUSSELT[turbulent].replace(Re_x, Re)}
            friction: dict[str, Edit] = {"Cf": LOCAL_FRICTION[turbulent].replace(Re_x, Re)}
            yield Form(how, heat)
            yield Form("use the local friction coefficient for the mean", friction, 0.4)
            yield Form("use the local formulas for the means over the plate", heat | friction, 0.4)
            if correlation.name == "plate_mixed":
                yield Form("use the local 0.0296 in the mean formula", {step: (constant(0.037), 0.0296)}, 0.4)
        elif correlation.name == "vertical_similarity":
            yield Form(how, {step: (fraction(4, 3), 1)})
    if "Nu_x" in plan and plan.outline.situation.forced:
        heat = {
            "Nu_x": plan.formulas["Nu_x"].replace(constant(0.332), 0.664).replace(constant(0.0296), 0.037)
        }
        friction = {
            "Cf_x": plan.formulas["Cf_x"].replace(constant(0.664), 1.328).replace(constant(0.0592), 0.074)
        }
        yield Form("use the mean formula for the local Nu", heat, 0.8)
        yield Form("use the mean formula for the local friction", friction, 0.4)
        yield Form("use the mean formulas for the local values", heat | friction, 0.4)
    elif "Nu_x" in plan:
        yield Form("keep the mean's factor 4/3 in the local Nu", {"Nu_x": Nu_x * fraction(4, 3)}, 0.8)


@lru_cache(CACHED_FORMULAS)
def _without_prandtl(formula: Formula) -> list[tuple[Formula, float]]:
    """The formula without its plain power of Pr, and without every factor that holds Pr alone."""

    def is_power(node: sympy.Basic) -> bool:
        return node.is_Pow and str(node.base) == "Pr" and node.exp != -1

    def holds_pr_alone(node: sympy.Basic) -> bool:
        is_factor = node.is_Mul or (node.is_Pow and node.args != (Pr.expr, -1))
        return is_factor and {str(name) for name in node.free_symbols} == {"Pr"}

    no_factors = formula.rewrite(lambda node: sympy.S.One if holds_pr_alone(node) else None)
    no_power = formula.rewrite(lambda node: sympy.S.One if is_power(node) else None)
    if "Re" in formula.names or "Re_x" in formula.names:
        return [
            (no_power, 1),
            *[(no_factors, 0.4), (formula.replace(Pr, 1), 0.1)] * (no_factors.expr != no_power.expr),
        ]
    return [(no_factors, 1), (formula.replace(Pr, 1), 0.2)]


@mistake(
    "Pr left out of Nu",
    "nusselt",
    why="Pr sets how thick the thermal layer is beside the velocity layer, so Nu depends on it.",
    fix="Work the correlation again with its Prandtl factor.",
    reteach="Nu depends on the fluid through Pr: copy the whole correlation.",
    weight=0.6,
)
def prandtl_dropped(plan: Plan) -> Iterator[Form]:
    for step, formula in _correlation_steps(plan):
        for index, (dropped, weight) in enumerate(_without_prandtl(formula)):
            how = f"leave {('the Pr factor', 'every Pr factor', 'Pr')[index]} out of {step}"
            yield Form(how, {step: dropped}, weight * (0.45 if step in ("Nu_x", "Nu_free") else 1))


@lru_cache(CACHED_FORMULAS)
def _exponent_slips(step: str, formula: Formula) -> list[Form]:
    powers = [
        node for node in formula.nodes() if node.is_Pow and node.free_symbols and not node.exp.is_Integer
    ]
    # The bands of one correlation each have their own power of Re, and a slip is the same in all of them.
    groups: dict[object, list[sympy.Pow]] = {}
    for node in powers:
        groups.setdefault(node.base if formula.expr.is_Piecewise else node, []).append(node)

    def slipped(nodes: list[sympy.Pow], lost: bool) -> Edit:
        def rule(node: sympy.Basic) -> sympy.Basic | None:
            if node not in nodes or not (lost or node.exp.is_Rational):
                return None
            base = Formula(node.base).rewrite(rule)
            return (base if lost else (base if node.exp.p == 1 else base**node.exp.p) / node.exp.q).expr

        if len(nodes) == 1 and (new := rule(nodes[0])) is not None:
            return Formula(nodes[0]), Formula(new)
        return formula.rewrite(rule)

    for base in [node.base for node in powers]:  # Whitaker has two powers of Re, and a habit hits both
        if len(twins := [node for node in powers if node.base == base]) > 1:
            groups[base] = twins
    forms = []
    for nodes in groups.values():
        base, exponent = nodes[0].args
        name = str(base) if base.is_Symbol else "a bracket"
        weight = 1 if name in ("Re", "Ra") or base == (Gr / 4).expr else 0.4 if base.is_Symbol else 0.08
        if len(nodes) > 1 and not formula.expr.is_Piecewise:
            how = f"type the exponents of {name} without brackets"
            forms.append(Form(how, {step: slipped(nodes, False)}, weight * 0.45))
            forms.append(Form(f"lose the exponents of {name}", {step: slipped(nodes, True)}, weight * 0.3))
            continue
        if exponent.is_Rational:
            how = f"type the exponent {exponent} of {name} without brackets, which divides by {exponent.q}"
            forms.append(Form(how, {step: slipped(nodes, False)}, weight))
        forms.append(
            Form(f"lose the exponent of {name} in {step}", {step: slipped(nodes, True)}, weight * 0.6)
        )
    if len(groups) > 1:
        forms.append(
            Form(f"type the exponents in {step} without brackets", {step: slipped(powers, False)}, 0.3)
        )
    return forms


@mistake(
    "Slip in an exponent",
    "nusselt",
    why="A calculator reads x^1/4 as x/4, and a lost power changes the result by orders of magnitude.",
    fix="Put every fractional exponent in brackets, as in x^(1/4), and check that each power is there.",
    reteach="Fractional exponents need brackets on a calculator; a rough estimate catches the slip.",
    weight=0.4,
)
def exponent_slip(plan: Plan) -> Iterator[Form]:
    for step, formula in _correlation_steps(plan):
        yield from _exponent_slips(step, formula)
    for step in filter(plan.formulas.get, ("Cf", "Cf_x")):
        yield from (replace(form, weight=0.3) for form in _exponent_slips(step, plan.formulas[step]))
    why = "A lost power changes the result by a large factor, and leaves it with the wrong unit."
    for length in (L_c, L_free):
        yield Form(
            "forget to cube the length in Gr",
            {"Gr": (length**3, length)},
            0.3,
            why=why,
            fix="Gr has the length cubed.",
        )
    yield Form(
        "forget to square V", within(("tau", "F_D", "Ri"), V**2, V), 0.3, why=why, fix="The formula has V²."
    )


@mistake(
    "Viscosity ratio dropped or inverted",
    "nusselt",
    why="That factor corrects for the fluid at the wall being warmer or colder than the stream.",
    fix="Multiply by (μ/μ_s)^(1/4), with μ at T∞ on top and μ_s at T_s below.",
    reteach="The wall correction is the free-stream value over the surface value, to the power 1/4.",
    weight=0.8,
)
def viscosity_ratio(plan: Plan) -> Iterator[Form]:
    yield Form("leave out the factor (μ/μ_s)^(1/4)", within(_NUSSELT_STEPS, mu / mu_s, 1))
    yield Form("turn the ratio μ/μ_s upside down", within(_NUSSELT_STEPS, mu / mu_s, mu_s / mu), 0.8)
    fix = "Multiply by (Pr/Pr_s)^(1/4), with Pr of the stream on top and Pr_s at T_s below."
    yield Form("leave out the factor (Pr/Pr_s)^(1/4)", within(_NUSSELT_STEPS, Pr / Pr_s, 1), fix=fix)
    yield Form(
        "turn the ratio Pr/Pr_s upside down", within(_NUSSELT_STEPS, Pr / Pr_s, Pr_s / Pr), 0.8, fix=fix
    )


@mistake(
    "Churchill–Chu not squared",
    "nusselt",
    why="What stands inside the braces is only the square root of Nu.",
    fix="Square the whole bracket as the last step.",
    reteach="Churchill–Chu gives the square root of Nu: the last step is to square it.",
    weight=0.8,
)
def root_not_squared(plan: Plan) -> Iterator[Form]:
    for step, formula in _correlation_steps(plan):
        if formula.expr.is_Pow and formula.expr.exp == 2:
            yield Form(
                "stop before squaring the bracket of Churchill–Chu", {step: Formula(formula.expr.base)}
            )


@mistake(
    "A misprinted formula",
    "nusselt",
    why="Some course notes print it that way, but it is a misprint.",
    fix="Use the form on the correlation sheet.",
    reteach="Point out the misprints in the notes, and the right forms on the correlation sheet.",
    weight=0.7,
)
def misprinted_correlation(plan: Plan) -> Iterator[Form]:
    for _, step, correlation in plan.method.parts:
        if correlation.name == "churchill_bernstein":
            fix = "The right form has (0.4/Pr)^(2/3) in the denominator."
            yield Form("use Churchill–Bernstein with (0.4·Pr)", {step: (0.4 / Pr, 0.4 * Pr)}, fix=fix)
        if correlation.name == "fujii_imura_down":
            fix = "The right form for the stable side is Nu = 0.58·Ra^(1/5)."
            yield Form("use Fujii–Imura with the exponent 1/4", {step: (FIFTH, QUARTER)}, fix=fix)
    situation = plan.outline.situation
    if situation.mixed and situation.body != "plate":
        fix = "For transverse flow the right form has a plus sign: Nu^n = Nu_forced^n + Nu_free^n."
        yield Form("subtract the two parts of Nu", {"Nu": combined(plan.outline, True)}, 0.7, fix=fix)
    yield Form(
        "divide Gr by ν and not by ν²",
        within(("Gr", "Gr_x"), nu**2, nu),
        0.45,
        fix="The right form is Gr = g·β·ΔT·L³/ν².",
    )
    yield Form("take α = k/(c_p/ρ)", {"alpha": k / (cp / rho)}, 0.45, fix="The right form is α = k/(ρ·c_p).")
    yield Form(
        "take Nu = h·L·k", {"h": Nu / (L_c * k)}, 0.1, fix="The right form is Nu = h·L/k, so h = Nu·k/L."
    )
    fix = "The right form is β = −(1/ρ)·∂ρ/∂T, which is positive for a fluid that expands."
    yield Form("take β = +(1/ρ)·∂ρ/∂T", {"beta": -beta}, 0.2, fix=fix, needs_entry=True)


@mistake(
    "Forced and free parts combined wrongly",
    "mixed-convection",
    why="The flows combine as Nu^n = |Nu_forced^n ± Nu_free^n|, with the minus only where they oppose.",
    fix="Check the sign, and take n = 3 for a vertical plate, 7/2 for a horizontal one "
    "and 4 for a cylinder or sphere, unless n is given.",
    reteach="Mixed convection adds the n-th powers, and subtracts them only for opposing flow.",
    weight=0.9,
)
def wrong_mixing(plan: Plan) -> Iterator[Form]:
    outline = plan.outline
    if not outline.situation.mixed:
        return
    opposing = outline.flow == "opposing"
    yield Form("combine the two parts with the wrong sign", {"Nu": combined(outline, not opposing)})
    yield Form("simply add the two parts", {"Nu": Nu_forced + free_part(outline)})
    if opposing:
        yield Form("simply subtract the two parts", {"Nu": abs(Nu_forced - free_part(outline))}, 0.4)
    for exponent in (2, 3, 3.5, 4):
        yield Form(f"combine the two parts with n = {exponent}", {"Nu": (n, exponent)}, 0.4)
    yield Form("forget the n-th root of the combined parts", {"Nu": Nu**n}, 0.1)
    why, fix = (
        "Between Ri = 0.1 and Ri = 10 neither part can be neglected.",
        "Combine both parts through their n-th powers.",
    )
    yield Form("use the forced part alone", {"Nu": Nu_forced}, 0.15, why=why, fix=fix)
    yield Form("use the free part alone", {"Nu": free_part(outline)}, 0.15, why=why, fix=fix)
    if "L_free" in plan:
        why, fix = (
            "Two Nusselt numbers can be combined only on one length.",
            "Multiply Nu_free by L_c/L_free first.",
        )
        yield Form(
            "combine the parts on their different lengths", {"Nu": (L_free, L_c)}, 0.3, why=why, fix=fix
        )
