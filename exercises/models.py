from django.conf import settings
from django.db import models


class Bank(models.Model):
    """The exercises and property tables of one course."""

    def __str__(self) -> str:
        return f"bank {self.pk}"


class PropertyTable(models.Model):
    """A course's own table, as CSV in SI. Publishing copies it, so a later change reaches no variant."""

    bank = models.ForeignKey(Bank, on_delete=models.CASCADE, related_name="tables")
    name = models.CharField(max_length=60)
    csv = models.TextField()

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["bank", "name"], name="table_name_unique_in_bank")]

    def __str__(self) -> str:
        return self.name


class Exercise(models.Model):
    """The author's working copy. One with no bank is the site's copy of a library exercise, for practice."""

    bank = models.ForeignKey(Bank, null=True, on_delete=models.CASCADE, related_name="exercises")
    name = models.SlugField(max_length=80)
    title = models.CharField(max_length=200)
    source = models.TextField()
    revision = models.PositiveIntegerField(default=1)
    archived = models.BooleanField(default=False)
    edited_at = models.DateTimeField(auto_now=True)
    edited_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, null=True, on_delete=models.SET_NULL, related_name="+"
    )

    class Meta:
        ordering = ["title", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["bank", "name"], name="exercise_name_unique_in_bank"),
            models.UniqueConstraint(
                fields=["name"], condition=models.Q(bank=None), name="exercise_name_unique_in_library"
            ),
        ]

    def __str__(self) -> str:
        return self.title


class Version(models.Model):
    """An exercise as it was published. It never changes."""

    exercise = models.ForeignKey(Exercise, on_delete=models.CASCADE, related_name="versions")
    number = models.PositiveIntegerField()
    title = models.CharField(max_length=200)
    kind = models.CharField(max_length=20)
    frozen = models.JSONField()
    published_at = models.DateTimeField(auto_now_add=True)
    published_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, null=True, on_delete=models.SET_NULL, related_name="+"
    )

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["exercise", "number"], name="version_number_unique")]

    def __str__(self) -> str:
        return f"{self.title}, version {self.number}"


class Variant(models.Model):
    """One draw of a version, stored as drawn, so that no upgrade changes what a student has seen."""

    version = models.ForeignKey(Version, on_delete=models.PROTECT, related_name="variants")
    seed = models.BigIntegerField()
    drawn = models.JSONField()

    def __str__(self) -> str:
        return f"variant {self.pk}"
