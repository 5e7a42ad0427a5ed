from django.db import models


class Row(models.Model):
    text = models.TextField()
    done = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.text
