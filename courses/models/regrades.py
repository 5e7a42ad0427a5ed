from django.conf import settings
from django.db import models

from courses.models.assignments import Assignment, Item
from courses.models.people import Role
from courses.models.scores import Score
from exercises.models import Version


class Regrade(models.Model):
    """A proposed change to how an assignment is scored, and how far its preview or application has come."""

    class State(models.TextChoices):
        PREVIEWING = "previewing", "Working out the preview"
        PREVIEWED = "previewed", "Waits for your decision"
        APPLYING = "applying", "Being applied"
        APPLIED = "applied", "Applied"
        DISCARDED = "discarded", "Discarded"

    RUNNING = (State.PREVIEWING, State.APPLYING)
    UNDECIDED = (State.PREVIEWING, State.PREVIEWED)
    OPEN = (*UNDECIDED, State.APPLYING)

    assignment = models.ForeignKey(Assignment, on_delete=models.CASCADE, related_name="regrades")
    # Either another version for one item, or all that one edit of the assignment changes.
    item = models.ForeignKey(Item, null=True, on_delete=models.CASCADE, related_name="regrades")
    version = models.ForeignKey(Version, null=True, on_delete=models.PROTECT, related_name="+")
    terms = models.JSONField(default=dict)
    what = models.TextField()
    reason = models.TextField(blank=True)
    by = models.ForeignKey(settings.AUTH_USER_MODEL, null=True, on_delete=models.SET_NULL, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    # Once it is applied: how many students had marks, and how many gained and lost.
    tally = models.JSONField(default=dict)

    state = models.CharField(max_length=10, choices=State, default=State.PREVIEWING, db_index=True)
    # The id of the last work that is done, and the count for the progress bar.
    cursor = models.BigIntegerField(default=0)
    done = models.PositiveIntegerField(default=0)
    total = models.PositiveIntegerField(default=0)
    # Counts chunks. A message names its turn, so one that is repeated or late does nothing.
    turn = models.PositiveIntegerField(default=0)
    # How often a worker has taken this turn up, and until when the last one has it to itself.
    claims = models.PositiveSmallIntegerField(default=0)
    claimed_until = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["assignment"],
                condition=models.Q(state__in=["previewing", "previewed", "applying"]),
                name="one_open_regrade",
            )
        ]

    def __str__(self) -> str:
        return f"regrade {self.pk}"

    @property
    def is_running(self) -> bool:
        return self.state in self.RUNNING

    def scores(self) -> "models.QuerySet[Score]":
        scope = {"item": self.item_id} if self.item_id else {"item__assignment": self.assignment_id}
        return Score.objects.filter(work__isnull=False, **scope).order_by("work_id")


class RegradeLine(models.Model):
    """What a regrade would do to one score, and later what it did."""

    regrade = models.ForeignKey(Regrade, on_delete=models.CASCADE, related_name="lines")
    score = models.ForeignKey(Score, on_delete=models.CASCADE, related_name="+")
    # Earned shares. An override stands above both.
    before = models.FloatField(null=True)
    after = models.FloatField(null=True)
    # The preview's markings by submission id, kept until they are applied so that nothing is marked twice.
    markings = models.JSONField(default=dict)
    # Why the new rules reach this work only in part, or not at all.
    note = models.TextField(blank=True)
    # As things stood: the item's worth, why the total didn't follow, and whether this was a student's score.
    points = models.FloatField(default=0)
    held_by = models.CharField(max_length=20, blank=True)
    listed = models.BooleanField(default=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["regrade", "score"], name="regraded_once")]

    def __str__(self) -> str:
        return f"regrade line {self.pk}"

    def note_circumstances(self) -> None:
        item, person = self.score.item, self.score.enrolment
        overridden = self.score.override is not None
        self.points = item.points
        self.held_by = "Voided" if item.voided else "Override stands" if overridden else ""
        self.listed = person.role == Role.STUDENT and not person.dropped
