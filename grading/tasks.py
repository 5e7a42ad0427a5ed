from celery import shared_task
from django.utils import timezone

from grading.marking import mark_waiting
from grading.models import Pulse


@shared_task
def mark(submission_id: int) -> None:
    mark_waiting(submission_id)


@shared_task(expires=30)
def pulse() -> None:
    Pulse.objects.update_or_create(pk=1, defaults={"at": timezone.now()})
