"""Print a marking for each problem in FILE that has answers."""

import argparse

from convecta.commands.problem_files import add_arguments, report_on_each
from tutor.reports import grade_problem

__all__ = ["add_arguments", "run"]


def run(options: argparse.Namespace) -> int:
    return report_on_each(options, grade_problem)
