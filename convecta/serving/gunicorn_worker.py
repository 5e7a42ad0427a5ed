"""One of a department's web processes. Gunicorn forks them, and replaces any that dies."""

import os

from gunicorn.workers.base import Worker

from convecta.serving import web_server
from convecta.serving.listener import Listener


class WebProcess(Worker):
    def run(self) -> None:
        async def keep_in_touch() -> None:
            self.notify()
            if not self.alive or os.getppid() != self.ppid:
                server.should_exit = True

        [bound] = self.sockets
        listener = Listener(bound.dup())
        server = web_server(self.wsgi, listener, keep_in_touch)
        server.run(sockets=[listener])
