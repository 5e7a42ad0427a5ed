"""Print a solution for each problem in FILE."""

import argparse

from convecta.commands.problem_files import add_arguments, report_on_each
from tutor.reports import solve_problem

__all__ = ["add_arguments", "run"]


def run(options: argparse.Namespace) -> int:
    return report_on_each(options, solve_problem)
