"""Run the sweeper of a site on PostgreSQL and Redis, with the background worker."""

import argparse
from pathlib import Path

from convecta import server, startup


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--alive-file", type=Path, help="a file to touch every few seconds, for a health check"
    )


def run(options: argparse.Namespace) -> int:
    startup.prepare_service()
    from convecta import embedded
    from grading import sweeper

    server.exit_on_signals()
    embedded.start_background_worker()
    sweeper.run_forever(options.alive_file.touch if options.alive_file else None)
