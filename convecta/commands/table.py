"""Print a fluid's property table as CSV, in SI."""

import argparse

from convecta.commands import CommandFailed
from convection.errors import ProblemError
from convection.fluids import FLUIDS, fluid_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("fluid", metavar="FLUID", help=f"one of {', '.join(FLUIDS)}")


def run(options: argparse.Namespace) -> int:
    try:
        print(fluid_table(options.fluid).to_csv(), end="")
    except ProblemError as error:
        raise CommandFailed(error.cause) from None
    return 0
