"""The links in the mail that the site sends."""

import re

from django.core import mail as sent

from accounts import mail


def turn_on(settings):
    settings.MAIL_SERVER = {"host": "127.0.0.1"}


def links_to(address):
    """Deliver what waits, and give the path of each link mailed to this address."""
    mail.deliver()
    bodies = "".join(message.body for message in sent.outbox if message.to == [address])
    return re.findall(r"http://testserver(/\S+/)", bodies)
