from django.db import models

from grading.models import Work


class Digest(models.Model):
    """What the reports need of a work's effective markings, so that they need not read every one."""

    work = models.OneToOneField(Work, primary_key=True, on_delete=models.CASCADE, related_name="digest")
    tries = models.PositiveIntegerField()
    # As marked, before any late penalty.
    first_score = models.FloatField()
    best_score = models.FloatField()
    last_at = models.DateTimeField()
    # The marked steps that were wrong or blank, in the first try and in the best.
    first_missed = models.JSONField()
    best_missed = models.JSONField()
    # Lists of `Slip` and of `WrongAnswer` (courses.reports.digests). Empty when there is none.
    slips = models.JSONField(null=True)
    wrong_answers = models.JSONField(null=True)

    def __str__(self) -> str:
        return f"digest {self.pk}"
