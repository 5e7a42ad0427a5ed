from django.db import models

from courses.models.assignments import Item
from courses.models.people import Enrolment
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
