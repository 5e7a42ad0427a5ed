"""Drafts. A tab may write only over what it has seen, so an older tab never replaces newer entries."""

from datetime import datetime

from django.db import transaction
from django.db.models import QuerySet

from grading.locks import hold
from grading.models import Draft, Work
from storage import writing
from storage.reading import compiled

# SQLite compares the JSON as text, so at worst the same entries in another order get a new revision.
_SUPERSEDE = """
    UPDATE SET entries = excluded.entries, saved_at = excluded.saved_at,
        revision = stored.revision + 1, tab = ''
    WHERE stored.entries <> excluded.entries AND stored.saved_at <= excluded.saved_at
"""


class NewerDraft(Exception):
    def __init__(self, draft: Draft) -> None:
        self.draft = draft


def current(work: Work) -> Draft:
    return _stored.first(work.pk) or Draft(work_id=work.pk)


@compiled
def _stored(work_id: int) -> QuerySet[Draft]:
    return Draft.objects.filter(work=work_id)


def save(work: Work, entries: dict[str, str], at: datetime, *, seen: int, tab: str, sequence: int) -> Draft:
    """Save a tab's entries. `seen` is the last revision that it knows; `sequence` counts its saves."""
    with transaction.atomic():
        hold(work.pk)
        draft = current(work)
        own = bool(tab) and draft.tab == tab
        if own and sequence <= draft.sequence:
            return draft
        if draft.entries == entries:
            if own:  # So that an earlier save that is still on its way changes nothing.
                draft.sequence = sequence
                writing.update_all([draft], "sequence")
            return draft
        if not own and seen != draft.revision:
            raise NewerDraft(draft)
        draft.tab, draft.sequence = tab, sequence
        draft.entries, draft.saved_at = entries, at
        draft.revision += 1
        writing.replace_all([draft])
    return draft


def supersede(work: Work, entries: dict[str, str], at: datetime) -> None:
    """Submitted entries become the draft, unless it is newer. The caller holds the lock."""
    writing.insert_or(_SUPERSEDE, Draft(work_id=work.pk, entries=entries, revision=1, saved_at=at))
