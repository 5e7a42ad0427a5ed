from django.conf import settings
from django.db import models

from courses.models import Assignment, Course, Enrolment, Role
from lti.addresses import MAX_URL, origin_of


class SigningKey(models.Model):
    """The site signs with its newest key. A retired one has lost its private half."""

    private_pem = models.TextField()
    public_pem = models.TextField()
    created_at = models.DateTimeField(auto_now_add=True)
    retired_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"key {self.pk}"


class Platform(models.Model):
    """A registration with an LMS. Hosted Canvas sites share an issuer, and differ in their client ID."""

    name = models.CharField(max_length=100)
    issuer = models.CharField(max_length=255)
    client_id = models.CharField(max_length=255)
    login_url = models.CharField(max_length=MAX_URL)
    token_url = models.CharField(max_length=MAX_URL)
    keys_url = models.CharField(max_length=MAX_URL)
    token_audience = models.CharField(max_length=MAX_URL, blank=True)
    other_origins = models.JSONField(default=list, blank=True)
    deployments = models.JSONField(default=list, blank=True)
    # Named by well-signed launches that were refused, for the administrator to accept.
    unknown_deployments = models.JSONField(default=list, blank=True)
    enabled = models.BooleanField(default=True)
    instructors_create_courses = models.BooleanField(default=True)

    # While the LMS is down nothing is sent before `retry_at`, however much is waiting.
    outages = models.PositiveIntegerField(default=0)
    retry_at = models.DateTimeField(null=True, blank=True)
    failure = models.TextField(blank=True)
    # One worker at a time calls an LMS, and one task at a time waits for a worker.
    busy_until = models.DateTimeField(null=True, blank=True)
    queued_until = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["name", "pk"]
        constraints = [models.UniqueConstraint(fields=["issuer", "client_id"], name="registered_once")]

    def __str__(self) -> str:
        return self.name

    @property
    def origins(self) -> list[str]:
        """All that this site may call for the platform, and all that may frame its launches."""
        urls = [self.issuer, self.login_url, self.token_url, self.keys_url, *self.other_origins]
        return sorted({origin_of(url) for url in urls} - {""})


class Invitation(models.Model):
    """An administrator's leave for one LMS, at these origins, to register itself."""

    token = models.CharField(max_length=64, unique=True)
    name = models.CharField(max_length=100)
    origins = models.JSONField()
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.name


class Launch(models.Model):
    """One arrival from an LMS, from the start of its login until the person is signed in."""

    platform = models.ForeignKey(Platform, on_delete=models.CASCADE, related_name="launches")
    state = models.CharField(max_length=64, unique=True)
    nonce = models.CharField(max_length=64)
    # Held in a cookie by the browser that began the login.
    secret = models.CharField(max_length=64)
    # The login's parameters, to begin again in a new window.
    hints = models.JSONField()
    started_at = models.DateTimeField(db_index=True)
    # The verified message as JSON. Once it is here, the nonce is spent.
    message = models.TextField(blank=True)
    # The account that the person has signed in to meanwhile.
    proven = models.ForeignKey(
        settings.AUTH_USER_MODEL, null=True, on_delete=models.CASCADE, related_name="+"
    )
    says_is_new = models.BooleanField(default=False)
    finished = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"launch {self.pk}"


class Identity(models.Model):
    """Who an LMS's user is here. Nothing else, and no e-mail address, leads from a launch to an account."""

    issuer = models.CharField(max_length=255)
    subject = models.CharField(max_length=255)
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, on_delete=models.CASCADE, related_name="lms_identities"
    )

    class Meta:
        constraints = [models.UniqueConstraint(fields=["issuer", "subject"], name="identified_once")]

    def __str__(self) -> str:
        return f"identity {self.pk}"


class CourseLink(models.Model):
    """A course in an LMS that leads to a course here. Several may lead to the same one."""

    platform = models.ForeignKey(Platform, on_delete=models.CASCADE, related_name="links")
    course = models.ForeignKey(Course, on_delete=models.CASCADE, related_name="lms_links")
    # A context's ID is unique only within a deployment, and a reinstalled tool is a new deployment.
    context_id = models.CharField(max_length=255, db_index=True)
    deployments = models.JSONField(default=list)
    title = models.CharField(max_length=255)
    columns_url = models.CharField(max_length=MAX_URL, blank=True)
    grade_scopes = models.JSONField(default=list)
    members_url = models.CharField(max_length=MAX_URL, blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.title


class Member(models.Model):
    """What the LMS last said of a person in its course. Only a change in that changes their enrolment."""

    link = models.ForeignKey(CourseLink, on_delete=models.CASCADE, related_name="members")
    identity = models.ForeignKey(Identity, on_delete=models.CASCADE, related_name="memberships")
    role = models.PositiveSmallIntegerField(choices=Role)
    active = models.BooleanField(default=True)
    seen_at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["link", "identity"], name="member_once")]

    def __str__(self) -> str:
        return f"member {self.pk}"


class RosterSync(models.Model):
    """The latest reading of an LMS course's members, which may take several tasks."""

    link = models.OneToOneField(CourseLink, on_delete=models.CASCADE, related_name="sync")
    started_at = models.DateTimeField()
    running = models.BooleanField(default=True)
    # The pages that were fetched, their people who are yet to be enrolled, and the next page, if any.
    pages = models.JSONField(default=list)
    pending = models.JSONField(default=list)
    next_url = models.TextField(blank=True)
    outages = models.PositiveIntegerField(default=0)
    counts = models.JSONField(default=dict)
    failure = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"roster sync {self.pk}"


class Column(models.Model):
    """An assignment's column in the LMS's gradebook: a line item."""

    link = models.ForeignKey(CourseLink, on_delete=models.CASCADE, related_name="columns")
    assignment = models.ForeignKey(Assignment, on_delete=models.CASCADE, related_name="lms_columns")
    # Empty until the column is found.
    url = models.CharField(max_length=MAX_URL, blank=True)
    # False after a deep link: the LMS makes that column when the instructor saves, so ours would be a second.
    may_create = models.BooleanField(default=False)
    search_at = models.DateTimeField(null=True)
    searches = models.PositiveIntegerField(default=0)
    failure = models.TextField(blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["link", "assignment", "url"], name="column_once")]

    def __str__(self) -> str:
        return f"column {self.pk}"


class Change(models.Model):
    """A note that totals may have changed. Marking only ever adds rows here, so it waits for no lock."""

    assignment = models.ForeignKey(Assignment, on_delete=models.CASCADE, related_name="+")
    # Empty: the whole class.
    enrolment = models.ForeignKey(Enrolment, null=True, on_delete=models.CASCADE, related_name="+")
    # Send it even if the LMS has taken the same score before.
    again = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"change {self.pk}"


class Delivery(models.Model):
    """A student's cell in a column. Its score is read as it leaves, so no retry can carry an old one."""

    class State(models.TextChoices):
        WAITING = "waiting"
        HELD = "held"
        FAILED = "failed"
        SENT = "sent"

    column = models.ForeignKey(Column, on_delete=models.CASCADE, related_name="deliveries")
    member = models.ForeignKey(Member, on_delete=models.CASCADE, related_name="deliveries")
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    # Empty when nothing more is to be done.
    due_at = models.DateTimeField(null=True, db_index=True)
    attempts = models.PositiveIntegerField(default=0)
    reason = models.TextField(blank=True)
    # What last left, with its timestamp, and whether the LMS said that it took it.
    earned = models.FloatField(null=True)
    possible = models.FloatField(null=True)
    stamp = models.DateTimeField(null=True)
    confirmed = models.BooleanField(default=False)
    # Whether Canvas may have counted an attempt for it.
    counted = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["column", "member"], name="delivered_once")]

    def __str__(self) -> str:
        return f"delivery {self.pk}"
