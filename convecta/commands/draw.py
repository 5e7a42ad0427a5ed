"""Draw problems from a calculation exercise, as JSON Lines that `solve` and `grade` accept."""

import argparse
from pathlib import Path

from convecta.commands import CommandFailed
from convecta.commands.exercise_files import describe, open_exercise
from convecta.commands.records import json_line
from exercises.faults import CannotDraw, InvalidExercise
from exercises.kinds.calculation import CalculationQuestion
from exercises.questions import draw_variant, load_question

MAX_COUNT = 100_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "exercise", metavar="NAME", help="a name from `convecta library`, or an exercise file"
    )
    parser.add_argument(
        "--seed", type=int, default=0, help="the same seed gives the same problems (default: 0)"
    )
    parser.add_argument("--count", type=int, default=1, help="how many problems (default: 1)")
    parser.add_argument(
        "--json", action="store_true", help="changes nothing: the output is always JSON Lines"
    )


def run(options: argparse.Namespace) -> int:
    source = options.exercise
    if not 0 <= options.count <= MAX_COUNT:
        raise CommandFailed(f"--count must lie between 0 and {MAX_COUNT}")
    try:
        frozen = open_exercise(source)
    except InvalidExercise as invalid:
        faults = "\n".join(describe(source, fault) for fault in invalid.faults)
        raise CommandFailed(f"{source} is not a valid exercise\n{faults}") from None
    if frozen["kind"] != "calculation":
        raise CommandFailed(
            f"{source} is a {frozen['kind']} question, and only a calculation has givens to draw"
        )
    for number in range(options.count):
        try:
            # Runs with neighbouring seeds must not repeat each other's problems.
            question = load_question(frozen, draw_variant(frozen, options.seed * MAX_COUNT + number))
        except CannotDraw as error:
            raise CommandFailed(f"{source}: {error}") from None
        assert isinstance(question, CalculationQuestion)
        identity = {"id": f"{Path(source).stem}-{options.seed}-{number + 1}"}
        about = {"statement": question.plain_statement, "targets": frozen["targets"]}
        print(json_line(identity | question.problem_json | about))
    return 0
