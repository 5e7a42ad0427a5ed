"""One module per subcommand, each with `add_arguments(parser)` and `run(options) -> exit status`."""

import argparse


class CommandFailed(Exception):
    """A failure that the user can put right: its message is printed with no traceback."""


def positive_count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError("a whole number from 1 is needed")
    return int(text)
