"""Run a web server of a site on PostgreSQL and Redis. It needs a worker and a sweeper."""

import argparse
from typing import Any

from convecta import server, startup
from convecta.commands import positive_count


def add_arguments(parser: argparse.ArgumentParser) -> None:
    server.add_port(parser)
    server.add_host(parser)
    parser.add_argument("--processes", type=positive_count, default=2, help="about one a core (default: 2)")


def run(options: argparse.Namespace) -> int:
    startup.prepare_service()
    from gunicorn.app.base import BaseApplication

    from convecta.serving import SECONDS_TO_FINISH
    from convecta.wsgi import application

    host = f"[{options.host}]" if ":" in options.host else options.host
    configuration = {
        "bind": f"{host}:{options.port}",
        "workers": options.processes,
        "worker_class": "convecta.serving.gunicorn_worker.WebProcess",
        "graceful_timeout": SECONDS_TO_FINISH + 1,
        "loglevel": "warning",
        "control_socket_disable": True,
    }

    class Server(BaseApplication):
        def load_config(self) -> None:
            for name, value in configuration.items():
                self.cfg.set(name, value)

        def load(self) -> Any:
            return application

    Server().run()
    return 0
