"""Django's sessions in the database, read by a compiled query."""

from datetime import datetime
from typing import Any

from django.contrib.sessions.backends import db
from django.contrib.sessions.models import Session
from django.db.models import QuerySet
from django.utils import timezone

from storage.reading import compiled


@compiled
def _live_session(key: str | None, now: datetime) -> QuerySet[Session, tuple[str]]:
    return Session.objects.filter(session_key=key, expire_date__gt=now).values_list("session_data")


class SessionStore(db.SessionStore):
    def load(self) -> dict[str, Any]:
        found = _live_session.first(self.session_key, timezone.now())
        # With none, Django's own way also forgets the key, so that nobody can choose theirs.
        return self.decode(found[0]) if found else super().load()
