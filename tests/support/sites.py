"""A real site in processes of its own, at either size."""

import contextlib
import os
import signal
import subprocess
import sys
import urllib.error
import urllib.request
from pathlib import Path
from unittest import mock

from django.db import connections

from convecta import environment
from tests.support.services import free_port, wait_for


class Site:
    def __init__(self, folder, postgres=None, redis=None, open_files=None, **settings):
        self.folder, self.postgres, self.redis = Path(folder), postgres, redis
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.processes, self.open_files = {}, open_files
        inherited = {k: v for k, v in os.environ.items() if not k.startswith(("DJANGO_", "DATABASE_"))}
        self.environment = inherited | {"CONVECTA_DATA": str(self.folder / "data")} | settings
        if postgres:
            self.environment |= {"DATABASE_URL": postgres.url, "REDIS_URL": redis.url}

    def spawn(self, name, *arguments):
        """Run `convecta ARGUMENTS` in the background. Its output goes to NAME.log."""
        with (self.folder / f"{name}.log").open("a") as log:
            command = [sys.executable, "-m", "convecta", *arguments]
            if self.open_files:
                command = ["sh", "-c", f'ulimit -n {self.open_files} && exec "$@"', "sh", *command]
            self.processes[name] = subprocess.Popen(
                command, env=self.environment, stdout=log, stderr=log, start_new_session=True
            )

    def command(self, *arguments, **options):
        command = [sys.executable, "-m", "convecta", *map(str, arguments)]
        return subprocess.run(command, env=self.environment, capture_output=True, text=True, **options)

    def start(self):
        self.spawn("web", "web" if self.redis else "serve", "--port", str(self.port))
        if self.redis:
            self.spawn("worker", "worker")
            self.spawn("sweeper", "sweeper")
        self.wait_until_healthy()

    def health(self):
        """The status of /healthz, or None while nothing listens."""
        try:
            with urllib.request.urlopen(f"{self.url}/healthz", timeout=30) as response:
                return response.status
        except urllib.error.HTTPError as error:
            return error.code
        except OSError:
            return None

    def wait_until_healthy(self):
        def healthy():
            assert all(process.poll() is None for process in self.processes.values()), self.logs()
            return self.health() == 200

        wait_for(healthy, "/healthz", seconds=120)

    def stop(self, name, how=signal.SIGTERM):
        """SIGKILL takes the process's children too, as the loss of its container would."""
        process = self.processes.pop(name)
        if how == signal.SIGKILL:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, how)
        else:
            process.send_signal(how)
        try:
            return process.wait(20)
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            raise

    def logs(self):
        return "\n".join(f"--- {log.name}\n{log.read_text()}" for log in sorted(self.folder.glob("*.log")))

    @contextlib.contextmanager
    def database(self):
        """Make the site's database this process's default, so that a test can fill and read it."""
        with mock.patch.dict(os.environ, self.environment, clear=True):
            theirs = connections.configure_settings({"default": environment.database()})["default"]
        ours, our_connection = connections.settings["default"], connections["default"]
        connections.settings["default"] = theirs
        del connections["default"]
        try:
            yield
        finally:
            connections["default"].close()
            connections.settings["default"] = ours
            connections["default"] = our_connection

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for name in list(self.processes):
            self.stop(name, signal.SIGKILL)
