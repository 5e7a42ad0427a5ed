"""Checks a calculation exercise as a whole, by solving draws of it."""

from collections.abc import Iterator

from convection.errors import ProblemError
from convection.fluids import Table
from exercises.blueprint import Blueprint, Givens, asked_steps
from exercises.checks import Flaw, flaw_of
from exercises.constraints import read_condition
from exercises.givens import BadGiven, Words
from exercises.schema import CalculationFile
from tutor.tasks import Task, check_step


def check_solvable(file: CalculationFile, table: Table | None, faulty: set[str]) -> Iterator[Flaw]:
    blueprint = Blueprint(file, table)
    try:
        givens, sample = blueprint.sample()
    except ProblemError as error:
        flaw, step = flaw_of(error), error.cause.partition(" ")[0]
        yield Flaw(f"own_step.{step}.formula", flaw.message) if step in file.own_step else flaw
        return
    flaws = [*_check_asked(file, sample, faulty), *_check_constraints(blueprint, sample, faulty)]
    yield from flaws
    yield from _check_own_mistakes(sample)
    if not flaws and not any(
        field.startswith(("ask", "also_ask", "tolerance", "weights")) for field in faulty
    ):
        yield from _check_rules(Blueprint(file, table, asked_steps(file, sample)), givens)


def _check_asked(file: CalculationFile, sample: Task, faulty: set[str]) -> Iterator[Flaw]:
    solution = sample.solution
    if isinstance(file.ask, list):
        wanted = [("ask", name) for name in file.ask]
    else:
        wanted = [("ask", "h" if sample.problem.situation.body else "F_B")]
        wanted += [("ask", "t")] * ("T_i" in file.given)
    wanted += [("also_ask", name) for name in file.also_ask]
    wanted += [(f"own_step.{name}", name) for name in file.own_step]
    for field, name in wanted:
        try:
            if field not in faulty:
                check_step(field, name, solution)
        except ProblemError as error:
            yield flaw_of(error)


def _check_constraints(blueprint: Blueprint, sample: Task, faulty: set[str]) -> Iterator[Flaw]:
    for name, constraint in blueprint.file.constraints.items():
        field = f"constraints.{name}"
        if field in faulty:
            continue
        try:
            if isinstance(blueprint.pools.get(name), Words):
                raise BadGiven("", "Fix this under [given] instead.")
            if name not in blueprint.pools:
                check_step(field, name, sample.solution)
            read_condition(constraint, sample.quantity(name))
        except ProblemError as error:
            yield flaw_of(error)
        except BadGiven as error:
            yield Flaw(f"{field}.{error.part}".rstrip("."), str(error))


def _check_own_mistakes(sample: Task) -> Iterator[Flaw]:
    steps = sample.solution.steps
    for mistake in sample.problem.extensions.mistakes:
        field = f"own_mistake.{mistake.name}"
        if mistake.step not in steps:
            yield Flaw(f"{field}.step", f"{mistake.step} is not a step here. Choose from {', '.join(steps)}.")
            continue
        at_hand = {*sample.problem.inputs, *steps[: steps.index(mistake.step) + 1]}
        for name in sorted({symbol.name for symbol in mistake.expr.free_symbols} - at_hand):
            yield Flaw(f"{field}.formula", f"{name} is neither a given nor a step before {mistake.step}.")


def _check_rules(blueprint: Blueprint, givens: Givens) -> Iterator[Flaw]:
    for name in blueprint.file.weights:
        if name not in blueprint.ask:
            yield Flaw(f"weights.{name}", f"{name} is not asked, so it has no weight. Add it to `also_ask`.")
    try:
        blueprint.task(givens)
    except ProblemError as error:
        yield flaw_of(error)
