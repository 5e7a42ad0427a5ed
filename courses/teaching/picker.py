"""The exercises that can be added to an assignment, each under the title that students would get."""

from dataclasses import dataclass

from django.db.models import OuterRef, Subquery

from accounts.models import User
from courses.models import Assignment
from courses.teaching import Refused
from exercises import library
from exercises.faults import InvalidExercise
from exercises.files import tidy
from exercises.models import Version
from exercises.versions import library_copies, publish_from_library, with_replaced_table

# Tells the library's exercise from one of the course's that has its name.
_LIBRARY = "library:"


@dataclass(frozen=True)
class Offer:
    value: str
    group: str
    title: str
    kind: str
    note: str = ""
    # The course's own. One from the library is published when it is picked.
    version: Version | None = None


def on_offer(assignment: Assignment) -> list[Offer]:
    """The course's published exercises, and the library's others, less those that the assignment has."""
    bank = assignment.course.bank
    last = Version.objects.filter(exercise=OuterRef("exercise")).order_by("-number").values("pk")[:1]
    newest = Version.objects.filter(exercise__bank=bank, pk=Subquery(last)).select_related("exercise")
    published = {version.exercise: version for version in newest.order_by("title")}
    had = set(assignment.items.values_list("version__exercise", flat=True))
    outdated, offers = with_replaced_table(bank), []
    for exercise, version in published.items():
        if not exercise.archived and exercise.pk not in had:
            note = f"version {version.number}"
            if tidy(exercise.source) != version.frozen["source"]:
                note += ", without your unpublished changes"
            if exercise.pk in outdated:
                note += ", with the property table as it was"
            group = "Published in this course"
            offers.append(Offer(exercise.name, group, version.title, version.kind, note, version))
    copies, names = library_copies(bank), {exercise.name for exercise in published}
    for entry in sorted(library.entries(), key=lambda entry: (entry.topic, entry.kind, entry.title)):
        if (copy := copies.get(entry.name)) not in published:
            value = _LIBRARY + entry.name if entry.name in names else entry.name
            title, note = (copy.title, "your draft, which this publishes") if copy else (entry.title, "")
            offers.append(Offer(value, f"Library: {entry.topic}", title, entry.kind, note))
    return offers


def version_of(offer: Offer, assignment: Assignment, by: User) -> Version:
    try:
        name = offer.value.removeprefix(_LIBRARY)
        return offer.version or publish_from_library(name, assignment.course.bank, by)
    except InvalidExercise:
        raise Refused(
            f"Your copy of “{offer.title}” has faults. Put that right under Exercises first."
        ) from None
