from django.conf import settings
from django.db import models

from courses.models.assignments import Assignment, Item
from courses.models.people import Course, Enrolment
from courses.models.regrades import Regrade
from grading.models import Submission, Work

MAX_REASON = 500
MAX_MESSAGE = 2000


class GradeChange(models.Model):
    """One entry of the audit trail. Entries are added, never changed."""

    class Kind(models.TextChoices):
        OVERRIDE = "override"
        REGRADE = "regrade"
        VOID = "void"
        EXTENSION = "extension"
        POINTS = "points"
        SETTINGS = "settings"

    course = models.ForeignKey(Course, on_delete=models.CASCADE, related_name="grade_changes")
    kind = models.CharField(max_length=10, choices=Kind)
    at = models.DateTimeField(auto_now_add=True)
    by = models.ForeignKey(settings.AUTH_USER_MODEL, null=True, on_delete=models.SET_NULL, related_name="+")
    # Empty when the change is to the whole class.
    enrolment = models.ForeignKey(
        Enrolment, null=True, on_delete=models.CASCADE, related_name="grade_changes"
    )
    assignment = models.ForeignKey(Assignment, null=True, on_delete=models.SET_NULL, related_name="+")
    item = models.ForeignKey(Item, null=True, on_delete=models.SET_NULL, related_name="+")
    regrade = models.ForeignKey(Regrade, null=True, on_delete=models.SET_NULL, related_name="+")
    # The titles as they were, which outlive a renaming or a removal.
    subject = models.TextField()
    what = models.TextField()
    reason = models.TextField(blank=True)
    # Points: in the item if there is one, else in the assignment.
    before = models.FloatField(null=True)
    after = models.FloatField(null=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"grade change {self.pk}"


class Review(models.Model):
    """A student's question about their work, and the staff's answer."""

    work = models.ForeignKey(Work, on_delete=models.CASCADE, related_name="reviews")
    # It is about either a submission, or entries that the student's browser could not deliver in time.
    submission = models.OneToOneField(Submission, null=True, on_delete=models.CASCADE, related_name="review")
    undelivered = models.JSONField(default=dict)
    question = models.TextField()
    asked_at = models.DateTimeField()
    answer = models.TextField(blank=True)
    answered_at = models.DateTimeField(null=True)
    answered_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, null=True, on_delete=models.SET_NULL, related_name="+"
    )
    answer_read = models.BooleanField(default=False)

    class Meta:
        ordering = ["asked_at", "pk"]

    def __str__(self) -> str:
        return f"review {self.pk}"


class Dismissal(models.Model):
    """Staff have looked at a submission that was set aside or partly unreadable, and need not again."""

    submission = models.OneToOneField(Submission, on_delete=models.CASCADE, related_name="dismissal")

    def __str__(self) -> str:
        return f"dismissal {self.pk}"
