"""Print the names of the bundled calculation exercises, one a line."""

import argparse

from exercises import library


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It takes none."""


def run(options: argparse.Namespace) -> int:
    for entry in library.entries():
        if entry.kind == "calculation":
            print(entry.name)
    return 0
