from grading.models import Work


def lock(work_id: int) -> Work:
    """Hold a student's work until the transaction ends. SQLite's one writer has the same effect."""
    return Work.objects.select_for_update(no_key=True).get(pk=work_id)
