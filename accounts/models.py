from django.contrib.auth.models import AbstractUser
from django.db import models
from django.db.models.functions import Lower

from accounts.sent_forms import SentForm  # noqa: F401


class User(AbstractUser):
    """A person's account. `is_superuser` marks the site's administrators."""

    may_create_courses = models.BooleanField(default=False)
    # Keeps one place in one course for someone who has not come yet. It is nobody's account: no other course
    # can enrol it and it has no rights on the site, so its link gives away that one place and nothing else.
    is_placeholder = models.BooleanField(default=False)
    # Whether the owner has shown that the address is theirs. Anyone can type any address.
    email_confirmed = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(Lower("username"), name="username_unique_in_any_case")]
        indexes = [models.Index(Lower("email"), name="email_in_any_case")]

    def __str__(self) -> str:
        return self.name

    @property
    def name(self) -> str:
        return self.get_full_name() or self.username

    @property
    def can_create_courses(self) -> bool:
        return self.is_superuser or self.may_create_courses


class Link(models.Model):
    """A link that works once."""

    class Purpose(models.TextChoices):
        INVITATION = "invitation"
        PASSWORD = "password"
        EMAIL = "email"

    user = models.ForeignKey(User, on_delete=models.CASCADE, related_name="links")
    purpose = models.CharField(max_length=10, choices=Purpose)
    # Half of the link. The other half is signed with the site's key, so a copy of the database opens nothing.
    nonce = models.CharField(max_length=32, unique=True)
    # Empty for a link that is handed out. Only the mailbox sees a mailed one, so its use proves the address.
    mailed_to = models.EmailField(blank=True)
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"{self.purpose} link {self.pk}"


class Mail(models.Model):
    """A message that waits for the mail server. It is deleted once it is sent."""

    user = models.ForeignKey(User, on_delete=models.CASCADE, related_name="mails")
    link = models.ForeignKey(Link, null=True, on_delete=models.CASCADE, related_name="mails")
    to = models.EmailField()
    subject = models.CharField(max_length=200)
    body = models.TextField()
    # The site's address. The link itself goes into the body only as the message leaves.
    link_base = models.CharField(max_length=300, blank=True)
    queued_at = models.DateTimeField(auto_now_add=True)
    # Empty once the server has refused it for good.
    due_at = models.DateTimeField(null=True, db_index=True)
    attempts = models.PositiveIntegerField(default=0)
    failure = models.CharField(max_length=200, blank=True)

    def __str__(self) -> str:
        return f"mail {self.pk}"
