"""An exercise's published versions, and its replaced drafts."""

from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from exercises.editor.changes import changes
from exercises.models import Bank
from exercises.views.shared import exercise_in


@require_safe
def versions(request: HttpRequest, bank: Bank, exercise_id: int) -> HttpResponse:
    exercise = exercise_in(bank, exercise_id)
    published = (
        exercise.versions.select_related("published_by").annotate(drawn=Count("variants")).order_by("number")
    )
    history, before = [], None
    for version in published:
        source = version.frozen["source"]
        history.append({"version": version, "source": source, "changes": changes(before or source, source)})
        before = source
    context = {
        "bank": bank,
        "exercise": exercise,
        "history": history[::-1],
        "unpublished": changes(before, exercise.source) if before else [],
        "replaced": [
            (draft, changes(exercise.source, draft.source))
            for draft in exercise.replaced_drafts.select_related("replaced_by").order_by("-pk")
        ],
    }
    return render(request, "exercises/editor/versions.html", context)
