from django.conf import settings
from django.db import models


class SentForm(models.Model):
    """A form that made something a short while ago. See `accounts.once`."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, on_delete=models.CASCADE, related_name="sent_forms")
    fingerprint = models.CharField(max_length=64)
    made_model = models.CharField(max_length=100)
    made_id = models.CharField(max_length=64)
    at = models.DateTimeField()

    def __str__(self) -> str:
        return f"sent form {self.pk}"
