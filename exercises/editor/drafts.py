"""Creating and saving a course's working copies."""

from django.db import transaction
from django.utils import timezone

from accounts.models import User
from exercises.editor import document
from exercises.models import Bank, Exercise, ReplacedDraft, new_identity

UNTITLED = "untitled"


class EditedMeanwhile(Exception):
    """Someone saved the exercise after this editor loaded it."""

    def __init__(self, theirs: Exercise) -> None:
        self.theirs = theirs


@transaction.atomic
def create(bank: Bank, source: str, by: User, name: str = UNTITLED, identity: str = "") -> Exercise:
    """Where the bank already has the name or the identity, it gets another."""
    name, title = bank.free_name(name), title_of(source) or "Untitled"
    if not identity or bank.exercises.filter(identity=identity).exists():
        identity = new_identity()
    return bank.exercises.create(identity=identity, name=name, title=title, source=source, edited_by=by)


@transaction.atomic
def start(bank: Bank, source: str, by: User) -> Exercise:
    """A new exercise, or the same one that the author began before and left untouched."""
    bank.lock()
    untouched = bank.exercises.filter(source=source, edited_by=by, revision=1, archived=False, versions=None)
    return untouched.first() or create(bank, source, by)


@transaction.atomic
def save(exercise: Exercise, source: str, revision: int, by: User, replacing: str = "") -> Exercise:
    """Store the text, valid or not, if `revision` is still the stored one.

    `replacing` is the cause, where the text did not grow out of the stored draft. That draft is then kept.
    """
    if exercise.bank:
        exercise.bank.lock()  # Before the exercise, as an import takes them.
    stored = Exercise.objects.select_for_update().get(pk=exercise.pk)
    if stored.source == source:
        return stored
    if stored.revision != revision:
        raise EditedMeanwhile(stored)
    if replacing:
        ReplacedDraft.objects.create(exercise=stored, source=stored.source, cause=replacing, replaced_by=by)
    title = title_of(source) or stored.title
    if stored.bank and stored.name.startswith(UNTITLED) and title != stored.title:
        stored.name = stored.bank.free_name(title)
    stored.source, stored.title, stored.revision = source, title, revision + 1
    stored.edited_by, stored.edited_at = by, timezone.now()
    stored.save()
    return stored


def title_of(source: str) -> str:
    title = document.get(document.read(source), ["title"])
    return " ".join(title.replace("\0", "").split())[:200] if isinstance(title, str) else ""
