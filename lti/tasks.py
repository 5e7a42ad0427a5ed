from typing import Any

from celery import shared_task
from django.dispatch import receiver

from grading.doorbell import ring
from grading.signals import sweep
from lti import handshake, keys, rounds


@shared_task
def call_platform(platform_id: int) -> None:
    rounds.run(platform_id)


@receiver(sweep)
def wake(**_: Any) -> None:
    keys.current()  # The first sweep after the first start makes the key.
    for platform_id in rounds.claim_due():
        ring(call_platform, platform_id)
    handshake.forget_expired()
