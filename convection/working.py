"""A solution step by step, as a worked example shows it."""

from collections.abc import Iterable
from dataclasses import dataclass

import sympy

from convection.correlations import brief
from convection.mistakes import Mistake
from convection.problem import PRINTED
from convection.quantities import CHOICES, Quantity
from convection.situations import FORCED_BELOW, FREE_ABOVE, TRANSITIONS
from convection.solving import Solution
from convection.survey import Survey

MOST_ROUNDS = 8
CLOSE_ENOUGH = 0.05  # K


@dataclass(frozen=True)
class WorkedStep:
    quantity: Quantity
    value: float | str
    kind: str  # "formula", "table", "printed", "choice" or "iterated"
    formula: sympy.Expr | None
    inputs: dict[str, float]
    read_at: tuple[str, float] | None = None
    reason: str = ""
    column: str = ""


def worked_steps(solution: Solution, wanted: Iterable[str] | None = None) -> list[WorkedStep]:
    """Every step, or only those wanted with the steps and choices that lead to them."""
    steps = solution.steps if wanted is None else _leading_to(solution, wanted)
    return [_worked(solution, step) for step in steps]


def reads_table(solution: Solution, wanted: Iterable[str]) -> bool:
    """Whether a property must be looked up on the way to the wanted steps."""
    formulas = solution.plan.formulas
    return any(
        step in formulas and formulas[step].column and PRINTED + step not in formulas[step].names
        for step in _leading_to(solution, wanted)
        if step not in CHOICES
    )


def _leading_to(solution: Solution, wanted: Iterable[str]) -> list[str]:
    plan = solution.plan
    needed = plan.behind([*wanted, *["T_next"] * plan.outline.iterated])
    if "Nu" in needed:
        needed |= plan.behind(CHOICES.intersection(solution.steps))
    return [step for step in solution.steps if step in needed]


def _worked(solution: Solution, step: str) -> WorkedStep:
    plan, working, quantity = solution.plan, solution.working, solution.problem.quantity(step)
    if step in CHOICES:
        inputs = {name: working[name] for name in plan.needs(step) - {"plume"}}
        return WorkedStep(
            quantity, solution.choice(step) or "", "choice", None, inputs, reason=_reason(solution, step)
        )
    if step not in plan.formulas:
        balance, inputs = _as_used(solution, "T_next")
        return WorkedStep(quantity, working[step], "iterated", balance, inputs)
    formula = plan.formulas[step]
    if PRINTED + step in formula.names:
        return WorkedStep(quantity, working[step], "printed", None, {})
    if formula.column:
        (temperature,) = formula.names - {"pressure"}
        scaling = {"rho": "times P/101325 Pa", "nu": "times 101325 Pa/P"}
        reason = (
            f"The table is for 1 atm, so this is its value {scaling[step]}."
            if "pressure" in formula.names
            else ""
        )
        read_at = (temperature, working[temperature])
        inputs = {name: working[name] for name in formula.names}
        return WorkedStep(quantity, working[step], "table", None, inputs, read_at, reason, formula.column)
    return WorkedStep(quantity, working[step], "formula", *_as_used(solution, step))


def _as_used(solution: Solution, step: str) -> tuple[sympy.Expr, dict[str, float]]:
    working = solution.working
    formula = solution.plan.formulas[step].branch(working)

    def signed(node: sympy.Basic) -> sympy.Basic | None:
        others = (factor for factor in node.args if not (factor.is_Symbol and factor.name == "direction"))
        factors = list(others) if node.is_Mul else node.args
        if len(factors) == len(node.args):
            return None
        return sympy.Mul(*[-1] * (working["direction"] < 0), *factors, evaluate=False)

    formula = formula.rewrite(signed)
    return formula.expr, {name: working[name] for name in sorted(formula.names)}


def _reason(solution: Solution, step: str) -> str:
    situation, working = solution.problem.situation, solution.working
    if step == "mode":
        return (
            f"Ri is below {FORCED_BELOW}, so the forced flow dominates.",
            f"Ri lies between {FORCED_BELOW} and {FREE_ABOVE}, so both flows matter.",
            f"Ri is above {FREE_ABOVE}, so buoyancy dominates.",
        )[int(working[step])]
    if step == "regime":
        if solution.plan.outline.tripped:
            return "The layer is tripped at the leading edge, so it is turbulent at any Re."
        if working.get("plume") == 0:
            return "This face is stable: the fluid lies against it, and the flow stays laminar."
        side = "at or above" if working[step] else "below"
        group = "Re" if situation.forced else "Ra"
        return f"{group} is {side} {brief(TRANSITIONS[situation.name])}, so the flow is {solution.regime}."
    correlation = solution.plan.method.correlations[step == "correlation_free"]
    if solution.plan.outline.tripped:
        return f"{correlation.title}: the layer is tripped."
    return f"{correlation.title}: for {correlation.range_text}."


def iteration(solution: Solution) -> list[dict[str, float]]:
    """The rounds by which a student finds an unknown T_s. The last one's T_next is the answer."""
    plan, desk = solution.plan, solution.working.desk
    if not plan.outline.iterated:
        return []
    shown = [step for step in ("T_ref", "Re", "Ra", "Nu", "h", "T_next") if step in plan]
    answer = solution.working["T_s"]
    # A round first guess on the near side of the answer, where the table is sure to reach.
    sizes = (1, 2, 5, 10, 20, 50, 100, 200)
    excess = max((size for size in sizes if size < 0.8 * solution.excess), default=solution.excess / 2)
    rounds: list[dict[str, float]] = []
    guess = desk.surface(excess)
    while len(rounds) < MOST_ROUNDS:
        working = desk.trial(plan, guess)
        rounds.append({"T_s": guess} | {step: working[step] for step in shown})
        if abs(working["T_next"] - guess) < CLOSE_ENOUGH:
            return rounds
        # Where plain substitution overshoots, as in oil, the next guess is halfway.
        overshoots = abs(working["T_next"] - answer) > abs(guess - answer) / 2
        guess = (guess + working["T_next"]) / 2 if overshoots else working["T_next"]
    return [*rounds[:-1], {"T_s": answer} | {step: solution.working[step] for step in shown}]


def mistaken_values(solution: Solution, mistake: str) -> list[dict[str, float | str]]:
    """The value of each step under each form of a mistake that can occur here, likeliest first."""
    survey = Survey(solution.problem, {})
    forms = ({step: values[step].item() for step in solution.steps} for values in survey.mistaken(mistake))
    return [{step: value for step, value in form.items() if value == value and value != ""} for form in forms]


def possible_mistakes(solution: Solution) -> list[Mistake]:
    return Survey(solution.problem, {}).mistakes
