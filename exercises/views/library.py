"""Browsing the bundled exercises, and copying one into a course."""

from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from accounts.once import once
from convection.mistakes import MISTAKES
from convection.situations import SITUATIONS
from exercises import library
from exercises.editor import drafts
from exercises.editor.preview import preview_of
from exercises.models import FROM_LIBRARY, Bank, Exercise
from exercises.versions import library_copies, publish
from exercises.views.catalogue import KINDS, describe
from exercises.views.shared import author_of, whole_number


@require_safe
def browse(request: HttpRequest, bank: Bank) -> HttpResponse:
    query, only = request.GET.get("q", "").strip(), request.GET.get("only", "")
    filters = {"calculation": "Calculations", **{n: s.title for n, s in SITUATIONS.items()}, **KINDS}
    order = list(filters)
    copied = library_copies(bank)
    found = []
    for each in sorted(library.entries(), key=lambda e: (order.index(e.situation or e.kind), e.title)):
        about = describe(each.kind, each.situation)
        catches = [MISTAKES[name].title for name in each.targets if name in MISTAKES]
        words = " ".join([each.title, about, each.topic, *catches]).casefold()
        if only in ("", each.kind, each.situation) and all(
            word in words for word in query.casefold().split()
        ):
            found.append({"entry": each, "about": about, "catches": catches, "copied": each.name in copied})
    context = {"bank": bank, "found": found, "query": query, "only": only, "filters": filters}
    return render(request, "exercises/editor/library.html", context)


def entry(request: HttpRequest, bank: Bank, name: str) -> HttpResponse:
    try:
        source = library.read(name)
    except KeyError:
        raise Http404 from None
    if request.method == "POST":
        return redirect("authoring:edit", bank.pk, _copy(request, bank, name).pk)
    preview = preview_of(source, {}, whole_number(request.GET.get("seed"), 1))
    context = {"bank": bank, "preview": preview, "source": source, "copy": library_copies(bank).get(name)}
    return render(request, "exercises/editor/library_entry.html", context)


def _copy(request: HttpRequest, bank: Bank, name: str) -> Exercise:
    """A second copy is made only by the button that says so."""

    def make() -> Exercise:
        exercise = drafts.create(bank, library.read(name), author_of(request), name, FROM_LIBRARY + name)
        publish(exercise, author_of(request))
        messages.success(request, "This is your course's own copy. It is ready to assign, or to change.")
        return exercise

    if "another" in request.POST:
        return once(request, make, per_page=True)[0]
    with transaction.atomic():
        bank.lock()
        if earlier := library_copies(bank).get(name):
            messages.info(request, "Your course has this copy already, so no other was made.")
        return earlier or make()
