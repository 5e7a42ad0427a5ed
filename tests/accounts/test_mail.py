"""The outbox, against a small SMTP server on loopback."""

import email
import email.policy
import socket
import socketserver
import threading
from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from accounts import mail
from accounts.identity import make_account
from accounts.models import Mail
from grading.signals import sweep
from tests.support.services import free_port


class Session(socketserver.StreamRequestHandler):
    def handle(self):
        self.wfile.write(b"220 ready\r\n")
        for line in self.rfile:
            if line.upper().startswith(b"DATA"):
                self.wfile.write(b"354 go on\r\n")
                text = b"".join(iter(self.rfile.readline, b".\r\n"))
                self.server.received.append(email.message_from_bytes(text, policy=email.policy.default))
            self.wfile.write(b"550 unknown\r\n" if b"nobody@" in line else b"250 ok\r\n")


@pytest.fixture
def smtp(settings):
    with socketserver.TCPServer(("127.0.0.1", 0), Session) as server:
        server.received = []
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.DEFAULT_FROM_EMAIL = "convecta@example.edu"
        settings.MAIL_SERVER = {"host": "127.0.0.1", "port": server.server_address[1], "timeout": 10}
        yield server
        server.shutdown()


def queue(user, course="Heat transfer"):
    mail.send(user, "enrolled", "http://testserver", course=course)


def test_the_sweep_delivers_and_text_stays_text(nkem, smtp):
    queue(nkem, "Heat & <b>mass</b>\r\nBcc: eve@example.edu")
    assert not smtp.received
    sweep.send(None)
    sweep.send(None)
    (message,) = smtp.received
    assert (message["Subject"], message["Bcc"]) == ("You were added to Heat & <b>mass</b>", None)
    assert message.get_content_type() == "text/plain" and not Mail.objects.exists()


@pytest.mark.parametrize("fault", ["down", "silent"])
def test_a_server_that_fails_is_tried_once_and_loses_nothing(nkem, smtp, settings, fault):
    working = settings.MAIL_SERVER
    with socket.create_server(("127.0.0.1", 0)) as silent:
        port = silent.getsockname()[1] if fault == "silent" else free_port()
        settings.MAIL_SERVER = working | {"port": port, "timeout": 0.1}
        for _ in range(3):
            queue(nkem)
        mail.deliver()
    assert sorted(Mail.objects.exclude(failure="").values_list("attempts", flat=True)) == [0, 0, 1]
    settings.MAIL_SERVER = working
    with time_machine.travel(timezone.now() + timedelta(minutes=1)):
        while mail.due():
            mail.deliver()
    assert len(smtp.received) == 3


def test_a_refused_address_holds_nobody_up(nkem, smtp):
    queue(make_account(email="nobody@example.edu"))
    queue(nkem)
    while mail.due():
        mail.deliver()
    assert [message["To"] for message in smtp.received] == [nkem.email]
    assert "550" in Mail.objects.get(due_at=None).failure
