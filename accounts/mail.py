"""Mail waits in the database and leaves from a worker, so a slow or dead server holds nothing up."""

import logging
import smtplib
import time
from collections.abc import Mapping
from contextlib import suppress
from datetime import timedelta

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends.base import BaseEmailBackend
from django.db.models import F, QuerySet
from django.template.loader import render_to_string
from django.utils import timezone

from accounts import links
from accounts.models import Mail, User

log = logging.getLogger(__name__)

LINK = "\N{OBJECT REPLACEMENT CHARACTER}"
LEASE = timedelta(minutes=2)
LONGEST_PAUSE = timedelta(minutes=30)
ROUND_SECONDS = 2


def can_send() -> bool:
    return bool(settings.MAIL_SERVER)


def send(
    user: User, template: str, site: str, purpose: links.Purpose | None = None, **context: object
) -> None:
    """Queue templates/mail/TEMPLATE.txt, whose first line is the subject. A purpose adds a link."""
    if not (can_send() and user.email):
        return
    link = links.issue(user, purpose, mailed_to=user.email) if purpose else None
    subject, body = _render(template, {"person": user, "site": site, "link": LINK, **context})
    user.mails.create(
        to=user.email,
        subject=subject,
        body=body,
        link=link,
        link_base=site if link else "",
        due_at=timezone.now(),
    )


def due() -> QuerySet[Mail]:
    return Mail.objects.filter(due_at__lte=timezone.now())


def deliver() -> None:
    """Send what is due, for a moment: the worker has other things to do, and the sweeper calls again."""
    Mail.objects.filter(link__expires_at__lte=timezone.now()).delete()
    stop = time.monotonic() + ROUND_SECONDS
    connection = get_connection(**settings.MAIL_SERVER)
    try:
        while time.monotonic() < stop and (mail := due().select_related("link").order_by("pk").first()):
            if due().filter(pk=mail.pk).update(due_at=timezone.now() + LEASE, attempts=F("attempts") + 1):
                _hand_over(mail, connection)
    finally:
        with suppress(OSError):
            connection.close()


def _hand_over(mail: Mail, connection: BaseEmailBackend) -> None:
    this = Mail.objects.filter(pk=mail.pk)
    address = mail.link_base + links.path_of(mail.link) if mail.link else ""
    body = address.join(mail.body.rsplit(LINK, 1))
    later = timezone.now() + min(timedelta(seconds=30 * 2 ** min(mail.attempts, 10)), LONGEST_PAUSE)
    try:
        connection.open()
        EmailMessage(mail.subject, body, to=[mail.to], connection=connection).send()
    except (smtplib.SMTPRecipientsRefused, smtplib.SMTPDataError) as error:
        code = error.smtp_code if isinstance(error, smtplib.SMTPDataError) else _lowest_code(error)
        this.update(due_at=None if code >= 500 else later, failure=f"The server refused it ({code}).")
    except ValueError:
        this.update(due_at=None, failure="The address can’t be used in a message.")
    except OSError as error:
        # The others would only wait for the same server, each in turn.
        failure = f"{type(error).__name__}: {error}"[:200]
        log.warning("Mail could not be sent, and will be tried again (%s).", type(error).__name__)
        (this | due()).update(due_at=later, failure=failure)
    else:
        this.delete()


def _lowest_code(refusal: smtplib.SMTPRecipientsRefused) -> int:
    return min(code for code, _ in refusal.recipients.values())


def _render(template: str, context: Mapping[str, object]) -> tuple[str, str]:
    subject, _, body = render_to_string(f"mail/{template}.txt", context).strip().partition("\n")
    return " ".join(subject.split())[:200], body.strip() + "\n"
