"""The `convecta` command. Each subcommand is imported only when it is asked for, to keep start-up short."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence

from convecta.commands import CommandFailed

COMMANDS = {
    "demo": "run the site with a simulated class",
    "serve": "run the site for a real class",
    "solve": "solve problems given as JSON",
    "grade": "mark the answers to problems given as JSON",
    "library": "list the bundled calculation exercises",
    "draw": "draw problems from an exercise",
    "table": "print a fluid's property table",
    "check": "validate and sweep exercise files",
    "roster": "print the students that a roster file holds",
    "createadmin": "make an administrator's account",
    "web": "run a web server of a department's site",
    "worker": "run a marking worker of a department's site",
    "sweeper": "run the sweeper of a department's site",
    "backup": "write the whole site to one file",
    "restore": "load a backup into an empty site",
}


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    if not arguments or arguments[0] in ("-h", "--help"):
        print(_overview())
        return 0
    name = arguments[0]
    try:
        if name not in COMMANDS or _is_django_check(arguments):
            return _run_django(arguments)
        return _run(name, arguments[1:])
    except CommandFailed as failure:
        print(f"convecta {name}: {failure}", file=sys.stderr)
        return 1
    except BrokenPipeError:
        # The reader went away (`| head`): keep the interpreter from failing again as it flushes.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1


def _run(name: str, arguments: list[str]) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    command = importlib.import_module(f"convecta.commands.{name}")
    parser = argparse.ArgumentParser(prog=f"convecta {name}", description=command.__doc__)
    command.add_arguments(parser)
    status: int = command.run(parser.parse_args(arguments))
    sys.stdout.flush()
    return status


def _is_django_check(arguments: list[str]) -> bool:
    """`check FILE...` is ours; a bare `check` and `check --deploy` are Django's system checks."""
    return arguments[0] == "check" and (len(arguments) == 1 or "--deploy" in arguments)


def _run_django(arguments: list[str]) -> int:
    from django.core.management import execute_from_command_line

    from convecta.startup import load_site

    load_site()
    execute_from_command_line(["convecta", *arguments])
    return 0


def _overview() -> str:
    rows = "\n".join(f"  {name:<12} {summary}" for name, summary in COMMANDS.items())
    return (
        f"usage: convecta COMMAND [options]\n\n{rows}\n\n"
        "`convecta COMMAND --help` explains one. Django's own commands, such as migrate, work too."
    )
