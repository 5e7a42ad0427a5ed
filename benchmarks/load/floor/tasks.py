from celery import shared_task

from benchmarks.load.floor.models import Row


@shared_task
def update(row_id: int) -> None:
    Row.objects.filter(pk=row_id).update(done=True)
