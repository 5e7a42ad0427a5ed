"""A course's list of exercises, and adding to it."""

from typing import NamedTuple

from django.contrib import messages
from django.db.models import OuterRef, Subquery
from django.db.models.fields.json import KT
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from accounts.once import once
from convection.situations import SITUATIONS
from exercises.editor import document, drafts
from exercises.editor.starters import STARTERS, starter
from exercises.models import Bank, Exercise, Version
from exercises.presentation.figure import draw_thumbnail
from exercises.versions import with_replaced_table
from exercises.views.shared import author_of, exercise_in

KINDS = {"concept": "Concept question", "symbolic": "Symbolic question"}


class Start(NamedTuple):
    name: str
    title: str
    picture: str


def describe(kind: object, situation: object) -> str:
    known = SITUATIONS.get(str(situation))
    return KINDS.get(str(kind), known.title if known else "")


@require_safe
def exercise_list(request: HttpRequest, bank: Bank) -> HttpResponse:
    latest = Version.objects.filter(exercise=OuterRef("pk")).order_by("-number")
    exercises = bank.exercises.select_related("edited_by").annotate(
        published=Subquery(latest.values("number")[:1]),
        published_source=Subquery(latest.values(text=KT("frozen__source"))[:1]),
    )
    query = request.GET.get("q", "").strip()
    current: list[tuple[Exercise, str]] = []
    archived: list[tuple[Exercise, str]] = []
    for exercise in exercises:
        data = document.read(exercise.source) or {}
        about = describe(data.get("kind"), data.get("situation"))
        if query.casefold() in f"{exercise.title} {about} {data.get('topic', '')}".casefold():
            (archived if exercise.archived else current).append((exercise, about))
    context = {"bank": bank, "current": current, "archived": archived, "query": query}
    context["outdated"] = with_replaced_table(bank)
    return render(request, "exercises/editor/list.html", context)


def new(request: HttpRequest, bank: Bank) -> HttpResponse:
    if request.POST.get("start") in STARTERS:
        exercise = drafts.start(bank, document.write(starter(request.POST["start"])), author_of(request))
        return redirect("authoring:edit", bank.pk, exercise.pk)
    groups: dict[str, list[Start]] = {"Forced flow": [], "Still fluid": [], "Mixed convection": []}
    for name, situation in SITUATIONS.items():
        group = (
            "Mixed convection" if situation.mixed else "Forced flow" if situation.forced else "Still fluid"
        )
        groups[group].append(Start(name, situation.title, draw_thumbnail(name)))
    return render(request, "exercises/editor/new.html", {"bank": bank, "groups": groups})


@require_POST
def manage(request: HttpRequest, bank: Bank, exercise_id: int) -> HttpResponse:
    action = request.POST.get("do")
    if action == "delete" and not Exercise.objects.filter(pk=exercise_id).exists():
        messages.info(request, "That exercise is deleted.")
        return redirect("authoring:list", bank.pk)
    exercise = exercise_in(bank, exercise_id)
    if action == "duplicate":
        source = exercise.source
        if data := document.read(source):
            source = document.rewrite(source, data | {"title": f"{exercise.title[:190]} (copy)"})
        copy, _ = once(request, lambda: drafts.create(bank, source, author_of(request)), per_page=True)
        return redirect("authoring:edit", bank.pk, copy.pk)
    if action in ("archive", "restore"):
        bank.exercises.filter(pk=exercise.pk).update(archived=action == "archive")
        news = (
            "is archived. Assignments that use it keep it" if action == "archive" else "is back in the list"
        )
        messages.success(request, f"“{exercise.title}” {news}.")
    elif action == "delete":
        deleted, _ = bank.exercises.filter(pk=exercise.pk, archived=True, versions=None).delete()
        if deleted:
            messages.success(request, f"“{exercise.title}” is deleted.")
        else:
            messages.error(request, "Only an archived exercise that was never published can be deleted.")
    return redirect("authoring:list", bank.pk)
