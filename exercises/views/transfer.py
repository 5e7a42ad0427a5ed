"""Importing and exporting exercise files."""

from dataclasses import asdict
from datetime import timedelta
from typing import Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_safe

from accounts.clashes import ClashCheck
from exercises.editor import archives
from exercises.editor.archives import BadUpload, Bundle, Incoming
from exercises.editor.changes import changes
from exercises.editor.importing import Plan, add_bundle, carry_out, plan_import
from exercises.editor.own_tables import table_facts, users_of
from exercises.editor.publishing import publish_all
from exercises.faults import Fault, InvalidExercise
from exercises.files import parse_exercise, with_identity
from exercises.models import Bank, Exercise, PendingImport
from exercises.versions import tables_of, with_replaced_table
from exercises.views.shared import author_of, download, exercise_in, whole_number

PENDING_KEPT = timedelta(days=1)


class ReplaceForm(ClashCheck, forms.Form):
    """What the preview showed must be what is replaced."""

    def __init__(self, plan: Plan, data: Any) -> None:
        self.plan = plan
        super().__init__(data)

    def facts(self) -> dict[str, str]:
        drafts = {
            f"What {match.file.name}.toml replaces": f"save {own.revision} of “{own.title}”"
            for match in self.plan.replacements
            if (own := match.exercise)
        }
        return drafts | table_facts(self.plan.tables)


def import_files(request: HttpRequest, bank: Bank) -> HttpResponse:
    if "upload" in request.GET:
        return _preview(request, bank)
    if request.method != "POST":
        return _page(request, bank, publishing=True)
    clash, publishing = request.POST.get("clash"), "publish" in request.POST
    replace = clash in ("preview", "replace")
    try:
        bundle = archives.unpack(_uploads(request))
        if clash == "replace":  # From a program, which can't answer a preview: it gets the preview's ticks.
            with transaction.atomic():
                bank.lock()
                plan = plan_import(bank, bundle, replacing=True)
                imported = carry_out(bank, plan, author_of(request), *_ticked(plan))
        elif replace and ((plan := plan_import(bank, bundle, replacing=True)).replacements or plan.tables):
            PendingImport.objects.filter(uploaded_at__lt=timezone.now() - PENDING_KEPT).delete()
            pending = bank.pending_imports.create(bundle=asdict(bundle), publishing=publishing)
            return redirect(f"{request.path}?upload={pending.pk}")
        else:
            imported = add_bundle(bank, bundle, author_of(request))
    except BadUpload as bad:
        return _page(request, bank, 400, replace=replace, publishing=publishing, problems=bad.problems)
    return _results(request, bank, bundle, imported, publishing)


def _preview(request: HttpRequest, bank: Bank) -> HttpResponse:
    with transaction.atomic():
        bank.lock()
        pending = bank.pending_imports.filter(pk=whole_number(request.GET["upload"], 0)).first()
        if pending is None:
            messages.info(
                request, "That upload has been imported or cancelled already, or was left too long."
            )
            return redirect("authoring:list", bank.pk)
        if request.POST.get("do") == "cancel":
            pending.delete()
            messages.info(request, "Nothing was imported.")
            return redirect("authoring:import", bank.pk)
        bundle = Bundle(**pending.bundle | {"exercises": [Incoming(*e) for e in pending.bundle["exercises"]]})
        plan, imported = plan_import(bank, bundle, replacing=True), None
        form = ReplaceForm(plan, request.POST if request.method == "POST" else None)
        files, tables = request.POST.getlist("replace"), request.POST.getlist("replace_table")
        if form.is_valid():
            imported = carry_out(bank, plan, author_of(request), files, tables)
            pending.delete()
    if imported is not None:
        kept = [table.name for table in plan.tables if table.name not in tables]
        bundle.tables = {name: csv for name, csv in bundle.tables.items() if name not in kept}
        return _results(request, bank, bundle, imported, pending.publishing)
    if not form.is_bound:
        files, tables = _ticked(plan)
    known = tables_of(bank) | bundle.tables
    context = {
        "bank": bank,
        "form": form,
        "publishing": pending.publishing,
        "ticked": {"files": files, "tables": tables},
        "drafts": [
            (match, changes(match.exercise.source, match.file.source), _faults(match.file.source, known))
            for match in plan.replacements
            if match.exercise
        ],
        "tables": [(t, changes(t.csv, bundle.tables[t.name]), users_of(t)) for t in plan.tables],
        "others": [match for match in plan.matches if match.unchanged or not match.exercise],
    }
    return render(request, "exercises/editor/import_preview.html", context)


def _ticked(plan: Plan) -> tuple[list[str], list[str]]:
    return [match.file.name for match in plan.replacements if match.sure], [each.name for each in plan.tables]


def _results(
    request: HttpRequest, bank: Bank, bundle: Bundle, imported: list[tuple[Exercise, str]], publishing: bool
) -> HttpResponse:
    tables = tables_of(bank)
    faults = {exercise: _faults(exercise.source, tables) for exercise, _ in imported}
    sound = [exercise for exercise in faults if not faults[exercise]]
    refusals = publish_all(sound, author_of(request)) if publishing else {}
    results = [(each, outcome, faults[each], refusals.get(each.pk)) for each, outcome in imported]
    outdated = [
        version
        for version in (with_replaced_table(bank).values() if bundle.tables else ())
        if version.frozen["table"]["name"] in bundle.tables
    ]
    return _page(request, bank, publishing=publishing, results=results, bundle=bundle, outdated=outdated)


def _faults(source: str, tables: dict[str, str]) -> list[Fault]:
    try:
        parse_exercise(source, tables)
    except InvalidExercise as invalid:
        return invalid.faults
    return []


def _page(request: HttpRequest, bank: Bank, status: int = 200, **context: Any) -> HttpResponse:
    context |= {"bank": bank, "limits": archives}
    return render(request, "exercises/editor/import.html", context, status=status)


@require_safe
def export_all(request: HttpRequest, bank: Bank) -> HttpResponse:
    packed = archives.pack(list(bank.exercises.filter(archived=False)), tables_of(bank))
    return download(packed, "exercises.zip", "application/zip")


@require_safe
def export_one(request: HttpRequest, bank: Bank, exercise_id: int) -> HttpResponse:
    """The file alone, or a zip if it needs one of the course's tables."""
    exercise, tables = exercise_in(bank, exercise_id), tables_of(bank)
    if archives.tables_used([exercise.source]) & tables.keys():
        packed = archives.pack([exercise], tables)
        return download(packed, f"{exercise.name}.zip", "application/zip")
    text = with_identity(exercise.source, exercise.identity)
    return download(text, f"{exercise.name}.toml", "application/toml; charset=utf-8")


def _uploads(request: HttpRequest) -> list[tuple[str, bytes]]:
    files = request.FILES.getlist("files")
    if not files:
        raise BadUpload(["Choose at least one file."])
    if sum(file.size or 0 for file in files) > archives.MAX_UPLOAD:
        raise BadUpload([f"An upload may have at most {archives.MAX_UPLOAD // 1_000_000} MB."])
    return [(file.name or "", file.read()) for file in files]
