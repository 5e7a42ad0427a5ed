import uuid

from django.conf import settings
from django.db import models
from django.utils.text import slugify

# The identity of a course's first copy of a library exercise is this, and the library's name for it.
FROM_LIBRARY = "library-"


def new_identity() -> str:
    return uuid.uuid4().hex


class Bank(models.Model):
    """The exercises and property tables of one course."""

    def __str__(self) -> str:
        return f"bank {self.pk}"

    def lock(self) -> None:
        Bank.objects.select_for_update().get(pk=self.pk)

    def free_name(self, wanted: str) -> str:
        """It stays free until the transaction ends."""
        self.lock()
        stem = slugify(wanted)[:70] or "exercise"
        taken = set(self.exercises.filter(name__startswith=stem).values_list("name", flat=True))
        return next(n for n in (stem, *(f"{stem}-{i}" for i in range(2, len(taken) + 3))) if n not in taken)


class PropertyTable(models.Model):
    """A course's own table, as CSV in SI. Publishing copies it, so a later change reaches no variant."""

    bank = models.ForeignKey(Bank, on_delete=models.CASCADE, related_name="tables")
    name = models.CharField(max_length=60)
    csv = models.TextField()
    revision = models.PositiveIntegerField(default=1)
    replaced_csv = models.TextField(default="")

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["bank", "name"], name="table_name_unique_in_bank")]

    def __str__(self) -> str:
        return self.name


class Exercise(models.Model):
    """The author's working copy. One with no bank is the site's copy of a library exercise, for practice."""

    bank = models.ForeignKey(Bank, null=True, on_delete=models.CASCADE, related_name="exercises")
    # It goes with the exercise into an export and into a copy of the course. The name is only a file's.
    identity = models.CharField(max_length=100, default=new_identity)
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
            models.UniqueConstraint(fields=["bank", "identity"], name="exercise_identity_unique_in_bank"),
            models.UniqueConstraint(fields=["bank", "name"], name="exercise_name_unique_in_bank"),
            models.UniqueConstraint(
                fields=["name"], condition=models.Q(bank=None), name="exercise_name_unique_in_library"
            ),
        ]

    def __str__(self) -> str:
        return self.title

    @property
    def library_name(self) -> str:
        """The library exercise of which this is the copy, if any."""
        return self.identity.removeprefix(FROM_LIBRARY) if self.identity.startswith(FROM_LIBRARY) else ""


class ReplacedDraft(models.Model):
    """A draft that another text took the place of, kept so that the author can get it back."""

    class Cause(models.TextChoices):
        IMPORT = "import", "an import"
        OLDER_TEXT = "older", "an older text"
        OTHER_EDITOR = "clash", "a save from another editor"

    exercise = models.ForeignKey(Exercise, on_delete=models.CASCADE, related_name="replaced_drafts")
    source = models.TextField()
    cause = models.CharField(max_length=10, choices=Cause)
    replaced_at = models.DateTimeField(auto_now_add=True)
    replaced_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, null=True, on_delete=models.SET_NULL, related_name="+"
    )

    def __str__(self) -> str:
        return f"replaced draft {self.pk}"


class PendingImport(models.Model):
    """An upload that waits while its author looks at what it would replace."""

    bank = models.ForeignKey(Bank, on_delete=models.CASCADE, related_name="pending_imports")
    bundle = models.JSONField()
    publishing = models.BooleanField()
    uploaded_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"pending import {self.pk}"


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
