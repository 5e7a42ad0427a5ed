from django.db import models

from courses.models.people import Course, Enrolment
from exercises.models import Version
from exercises.versions import has_fresh_variants


class Assignment(models.Model):
    class Kind(models.TextChoices):
        HOMEWORK = "homework"
        QUIZ = "quiz"

    course = models.ForeignKey(Course, on_delete=models.CASCADE, related_name="assignments")
    title = models.CharField(max_length=120)
    instructions = models.TextField(blank=True, max_length=5000)
    kind = models.CharField(max_length=10, choices=Kind, default=Kind.HOMEWORK)
    published = models.BooleanField(default=False)

    opens_at = models.DateTimeField()
    # A quiz has no late work: it is due when it closes.
    due_at = models.DateTimeField()
    closes_at = models.DateTimeField()
    # [{"hours": 48, "credit": 0.5}]: up to that late, work earns that share. After the last step, nothing.
    late_steps = models.JSONField(default=list, blank=True)
    # Empty: not released. No student sees them before their own close.
    solutions_at = models.DateTimeField(null=True, blank=True)
    # That time is when someone pressed the button, and no plan for another term.
    released_by_hand = models.BooleanField(default=False)

    max_tries = models.PositiveSmallIntegerField(null=True, blank=True)
    carried = models.FloatField(default=1.0)
    allows_practice = models.BooleanField(default=False)
    time_limit_minutes = models.PositiveSmallIntegerField(null=True, blank=True)
    # How many of a quiz's pooled items each student gets. Empty: all.
    picks = models.PositiveSmallIntegerField(null=True, blank=True)

    class Meta:
        ordering = ["due_at", "pk"]

    def __str__(self) -> str:
        return self.title

    @property
    def is_quiz(self) -> bool:
        return self.kind == self.Kind.QUIZ


class Item(models.Model):
    """An exercise's place in an assignment."""

    assignment = models.ForeignKey(Assignment, on_delete=models.CASCADE, related_name="items")
    # New variants are drawn from this version. For those already drawn, see `teaching.handover`.
    version = models.ForeignKey(Version, on_delete=models.PROTECT, related_name="items")
    position = models.PositiveSmallIntegerField(default=0)
    points = models.FloatField(default=10)
    pooled = models.BooleanField(default=False)
    # A voided item counts neither in what is earned nor in what is possible.
    voided = models.BooleanField(default=False)

    class Meta:
        ordering = ["position", "pk"]

    def __str__(self) -> str:
        return self.version.title

    @property
    def can_be_practised(self) -> bool:
        """Without fresh variants, practice would be the same question with free tries."""
        assignment = self.assignment
        return assignment.allows_practice and not assignment.is_quiz and has_fresh_variants(self.version)


class Extension(models.Model):
    """What one student is granted on one assignment. It never takes anything away."""

    assignment = models.ForeignKey(Assignment, on_delete=models.CASCADE, related_name="extensions")
    enrolment = models.ForeignKey(Enrolment, on_delete=models.CASCADE, related_name="extensions")
    due_at = models.DateTimeField(null=True, blank=True)
    extra_minutes = models.PositiveSmallIntegerField(default=0)
    extra_tries = models.PositiveSmallIntegerField(default=0)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["assignment", "enrolment"], name="extended_once")]

    def __str__(self) -> str:
        return f"extension {self.pk}"


class Sitting(models.Model):
    """A student's start of a quiz. Its end is never stored, because time may be granted meanwhile."""

    assignment = models.ForeignKey(Assignment, on_delete=models.CASCADE, related_name="sittings")
    enrolment = models.ForeignKey(Enrolment, on_delete=models.CASCADE, related_name="sittings")
    # Empty while the picks are only reserved, for a printed sheet.
    started_at = models.DateTimeField(null=True)
    # Set when the student hands the quiz in early.
    finished_at = models.DateTimeField(null=True, blank=True)
    picked = models.JSONField(default=list)
    # Whether the drafts have been submitted since the student last typed.
    collected = models.BooleanField(default=False, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["assignment", "enrolment"], name="sat_once")]

    def __str__(self) -> str:
        return f"sitting {self.pk}"
