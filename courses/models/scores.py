from django.db import models

from courses.models.assignments import Item
from courses.models.people import Enrolment
from exercises.models import Version
from grading.models import Work


class Score(models.Model):
    """A student's work on an item, and what it has earned."""

    item = models.ForeignKey(Item, on_delete=models.CASCADE, related_name="scores")
    enrolment = models.ForeignKey(Enrolment, on_delete=models.CASCADE, related_name="scores")
    # Empty when staff gave points for an exercise that the student never opened.
    work = models.OneToOneField(Work, null=True, on_delete=models.CASCADE, related_name="score")
    # Shares of the item's points. `earned` follows from markings and dates, and is empty until one is marked.
    earned = models.FloatField(null=True)
    override = models.FloatField(null=True)
    # The variant was drawn for a printed sheet, and the student has not opened it.
    only_printed = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["item", "enrolment"], name="scored_once")]

    def __str__(self) -> str:
        return f"score {self.pk}"

    @property
    def share(self) -> float | None:
        return self.earned if self.override is None else self.override


class Practice(models.Model):
    """Work on a fresh variant that counts for nothing: of an item, or of a library exercise."""

    enrolment = models.ForeignKey(Enrolment, on_delete=models.CASCADE, related_name="practices")
    item = models.ForeignKey(Item, null=True, on_delete=models.CASCADE, related_name="practices")
    work = models.OneToOneField(Work, on_delete=models.CASCADE, related_name="practice")

    def __str__(self) -> str:
        return f"practice {self.pk}"


class Spare(models.Model):
    """A variant that was drawn ahead. Nobody has seen it, so a new version simply leaves it unused."""

    version = models.ForeignKey(Version, on_delete=models.CASCADE, related_name="spares")
    seed = models.BigIntegerField()
    drawn = models.JSONField()

    def __str__(self) -> str:
        return f"spare {self.pk}"
