"""Run the site for a real class: migrate, then serve and mark in one process."""

import argparse

from convecta import server, startup


def add_arguments(parser: argparse.ArgumentParser) -> None:
    server.add_port(parser)
    server.add_host(parser)


def run(options: argparse.Namespace) -> int:
    startup.load_site()
    startup.migrate()
    return server.serve(options.host, options.port, _greeting)


def _greeting() -> str:
    from accounts.models import User

    if User.objects.filter(is_superuser=True).exists():
        return "Sign in with your account."
    return "There is no administrator yet. Make one with `convecta createadmin USERNAME`."
