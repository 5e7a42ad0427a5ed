"""Importing and exporting exercise files."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from exercises.editor import archives, drafts
from exercises.editor.archives import BadUpload
from exercises.editor.publishing import publish_all
from exercises.models import Bank
from exercises.versions import tables_of
from exercises.views.shared import author_of, download, exercise_in


def import_files(request: HttpRequest, bank: Bank) -> HttpResponse:
    replace = request.POST.get("clash") == "replace"
    publishing = request.method != "POST" or "publish" in request.POST
    context = {"bank": bank, "replace": replace, "publishing": publishing, "limits": archives}
    if request.method != "POST":
        return render(request, "exercises/editor/import.html", context)
    try:
        bundle = archives.unpack(_uploads(request), tables_of(bank))
        imported = drafts.store_bundle(bank, bundle, author_of(request), replace)
    except BadUpload as bad:
        return render(
            request, "exercises/editor/import.html", context | {"problems": bad.problems}, status=400
        )
    exercises = [exercise for exercise, _ in imported]
    refusals = publish_all(exercises, author_of(request)) if publishing else {}
    results = [(exercise, outcome, refusals.get(exercise.pk)) for exercise, outcome in imported]
    return render(request, "exercises/editor/import.html", context | {"results": results, "bundle": bundle})


@require_safe
def export_all(request: HttpRequest, bank: Bank) -> HttpResponse:
    texts = dict(bank.exercises.filter(archived=False).values_list("name", "source"))
    return download(archives.pack(texts, tables_of(bank)), "exercises.zip", "application/zip")


@require_safe
def export_one(request: HttpRequest, bank: Bank, exercise_id: int) -> HttpResponse:
    """The file alone, or a zip if it needs one of the course's tables."""
    exercise, tables = exercise_in(bank, exercise_id), tables_of(bank)
    if archives.tables_used([exercise.source]) & tables.keys():
        packed = archives.pack({exercise.name: exercise.source}, tables)
        return download(packed, f"{exercise.name}.zip", "application/zip")
    return download(exercise.source, f"{exercise.name}.toml", "application/toml; charset=utf-8")


def _uploads(request: HttpRequest) -> list[tuple[str, bytes]]:
    files = request.FILES.getlist("files")
    if not files:
        raise BadUpload(["Choose at least one file."])
    if sum(file.size or 0 for file in files) > archives.MAX_UPLOAD:
        raise BadUpload([f"An upload may have at most {archives.MAX_UPLOAD // 1_000_000} MB."])
    return [(file.name or "", file.read()) for file in files]
