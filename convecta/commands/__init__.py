"""One module per subcommand, each with `add_arguments(parser)` and `run(options) -> exit status`."""


class CommandFailed(Exception):
    """A failure that the user can put right: its message is printed with no traceback."""
