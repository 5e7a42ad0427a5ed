"""The sweeper's round sends the mail. It is here because accounts can't see the sweeper."""

from typing import Any

from celery import shared_task
from django.dispatch import receiver

from accounts import mail
from grading.doorbell import ring
from grading.signals import sweep


@shared_task
def deliver_mail() -> None:
    mail.deliver()


@receiver(sweep)
def _ring_for_mail(**_: Any) -> None:
    if mail.can_send() and mail.due().exists():
        ring(deliver_mail)
