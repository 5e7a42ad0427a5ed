from django.db import transaction
from django.db.models import QuerySet

from grading.models import Work
from storage.reading import compiled


def hold(work_id: int) -> None:
    """Hold a student's work until the transaction ends. On SQLite, the transaction holds everything."""
    database = transaction.get_connection()
    if database.features.has_select_for_update or not database.in_atomic_block:
        lock(work_id)


def lock(work_id: int) -> Work:
    """Hold it, and read it as it now stands."""
    if work := _locked.first(work_id):
        return work
    raise Work.DoesNotExist


@compiled
def lock_the_free(work_ids: list[int]) -> QuerySet[Work]:
    """Those that nobody else holds. To wait for one while holding others could end in a deadlock."""
    return Work.objects.select_for_update(no_key=True, skip_locked=True).filter(pk__in=work_ids)


@compiled
def _locked(work_id: int) -> QuerySet[Work]:
    return Work.objects.select_for_update(no_key=True).filter(pk=work_id)
