from django.conf import settings
from django.db import models

from exercises.models import Variant, Version
from exercises.questions import Question
from exercises.versions import question_of


class Work(models.Model):
    """One student's work on one variant. Its row is the lock for all that they do there."""

    student = models.ForeignKey(settings.AUTH_USER_MODEL, on_delete=models.CASCADE, related_name="works")
    variant = models.OneToOneField(Variant, on_delete=models.PROTECT, related_name="work")
    # How it is marked: the variant's own version at first, a later one after a regrade.
    rules = models.ForeignKey(Version, on_delete=models.PROTECT, related_name="+")
    carried = models.FloatField(default=1.0)

    def __str__(self) -> str:
        return f"work {self.pk}"

    def question(self) -> Question:
        return question_of(self.variant, self.rules)


class Draft(models.Model):
    """What the student has typed and not yet submitted."""

    work = models.OneToOneField(Work, primary_key=True, on_delete=models.CASCADE, related_name="draft")
    entries = models.JSONField(default=dict)
    revision = models.PositiveIntegerField(default=0)
    # The tab that wrote last, and its own count of saves: it may go on even if it missed our reply.
    tab = models.CharField(max_length=40, blank=True)
    sequence = models.PositiveIntegerField(default=0)
    saved_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"draft {self.pk}"


class Submission(models.Model):
    """What a student typed, as typed."""

    class State(models.TextChoices):
        WAITING = "waiting"
        MARKED = "marked"
        SET_ASIDE = "set_aside"

    work = models.ForeignKey(Work, on_delete=models.CASCADE, related_name="submissions")
    key = models.CharField(max_length=64)
    entries = models.JSONField()
    received_at = models.DateTimeField()
    # A draft that was handed in for the student when a quiz ended.
    automatic = models.BooleanField(default=False)
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    # The marking that counts. Earlier ones stay, in `markings`.
    marking = models.OneToOneField("Marking", null=True, on_delete=models.SET_NULL, related_name="+")
    # How often a worker has taken it up, and until when the last one has it to itself.
    claims = models.PositiveSmallIntegerField(default=0)
    claimed_until = models.DateTimeField(null=True)
    fault = models.TextField(blank=True)

    class Meta:
        ordering = ["received_at", "pk"]
        constraints = [models.UniqueConstraint(fields=["work", "key"], name="submission_key_used_once")]
        indexes = [models.Index(fields=["state", "received_at"], name="submission_queue")]

    def __str__(self) -> str:
        return f"submission {self.pk}"

    @property
    def spends_try(self) -> bool:
        return not self.automatic and self.state != self.State.SET_ASIDE


class Marking(models.Model):
    """The verdicts and findings on a submission. Markings are added, never changed."""

    submission = models.ForeignKey(Submission, on_delete=models.CASCADE, related_name="markings")
    rules = models.ForeignKey(Version, on_delete=models.PROTECT, related_name="+")
    carried = models.FloatField()
    score = models.FloatField()
    result = models.JSONField()
    # Steps of an automatic submission that could not be read, and so counted as blank.
    unread = models.JSONField(default=list)
    marked_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"marking {self.pk}"


class Pulse(models.Model):
    """One row: when a worker last answered the sweeper."""

    at = models.DateTimeField()

    def __str__(self) -> str:
        return f"pulse at {self.at}"
