"""Creating, saving and importing a course's working copies."""

from django.db import transaction
from django.utils import timezone
from django.utils.text import slugify

from accounts.models import User
from exercises.editor import document
from exercises.editor.archives import BadUpload, Bundle
from exercises.models import Bank, Exercise

UNTITLED = "untitled"


class EditedMeanwhile(Exception):
    """Someone saved the exercise after this editor loaded it."""

    def __init__(self, theirs: Exercise) -> None:
        self.theirs = theirs


@transaction.atomic
def create(bank: Bank, source: str, by: User, name: str = UNTITLED) -> Exercise:
    title = title_of(source) or "Untitled"
    return bank.exercises.create(name=_free_name(bank, name), title=title, source=source, edited_by=by)


@transaction.atomic
def save(exercise: Exercise, source: str, revision: int, by: User) -> Exercise:
    """Store the text, valid or not, if `revision` is still the stored one."""
    stored = Exercise.objects.select_for_update().get(pk=exercise.pk)
    if stored.source == source:
        return stored
    if stored.revision != revision:
        raise EditedMeanwhile(stored)
    title = title_of(source) or stored.title
    if stored.bank and stored.name.startswith(UNTITLED) and title != stored.title:
        stored.name = _free_name(stored.bank, title)
    stored.source, stored.title, stored.revision = source, title, revision + 1
    stored.edited_by, stored.edited_at = by, timezone.now()
    stored.save()
    return stored


@transaction.atomic
def store_bundle(bank: Bank, bundle: Bundle, by: User, replace: bool) -> list[tuple[Exercise, str]]:
    """All of it or nothing. Without `replace`, a file whose name is taken comes in beside the one there."""
    _lock(bank)
    for name, csv in bundle.tables.items():
        if not replace and bank.tables.filter(name=name).exclude(csv=csv).exists():
            raise BadUpload(
                [f"The course already has a different table named “{name}”. Choose “Replace”, or rename one."]
            )
        bank.tables.update_or_create(name=name, defaults={"csv": csv})
    imported = []
    for name, source in bundle.exercises.items():
        named = bank.exercises.filter(name=name).first()
        twins = bank.exercises.filter(source=source, name__startswith=name)
        if named and replace and named.source != source:
            imported.append((save(named, source, named.revision, by), "Replaced"))
        elif named and (twin := twins.order_by("name").first()):
            imported.append((twin, "Unchanged"))
        else:
            imported.append((create(bank, source, by, name), "Added"))
    return imported


def title_of(source: str) -> str:
    title = document.get(document.read(source), ["title"])
    return " ".join(title.replace("\0", "").split())[:200] if isinstance(title, str) else ""


def _free_name(bank: Bank, wanted: str) -> str:
    _lock(bank)
    stem = slugify(wanted)[:70] or "exercise"
    taken = set(bank.exercises.filter(name__startswith=stem).values_list("name", flat=True))
    return next(n for n in (stem, *(f"{stem}-{i}" for i in range(2, len(taken) + 3))) if n not in taken)


def _lock(bank: Bank) -> None:
    Bank.objects.select_for_update().get(pk=bank.pk)
