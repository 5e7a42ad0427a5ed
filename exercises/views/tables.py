"""A course's own property tables."""

from pathlib import PurePath

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from convection.errors import ProblemError
from convection.fluids import Table
from exercises.editor.archives import MAX_UPLOAD, check_table_name, tables_used
from exercises.models import Bank, Exercise, PropertyTable
from exercises.presentation.properties import property_sheet
from exercises.views.shared import download
from tutor.files import BadFile, read_property_table


def table_list(request: HttpRequest, bank: Bank) -> HttpResponse:
    problem = ""
    if request.method == "POST":
        try:
            stored = _store(request, bank)
        except (BadFile, ProblemError) as error:
            problem = str(error)
        else:
            messages.success(request, "The table is stored. Check its values and units against your source.")
            return redirect("authoring:table", bank.pk, stored.pk)
    context = {"bank": bank, "tables": bank.tables.all(), "problem": problem, "typed": request.POST}
    return render(request, "exercises/editor/tables.html", context, status=400 if problem else 200)


def table(request: HttpRequest, bank: Bank, table_id: int) -> HttpResponse:
    stored = get_object_or_404(bank.tables, pk=table_id)
    if "download" in request.GET:
        return download(stored.csv, f"{stored.name}.csv", "text/csv; charset=utf-8")
    users = _users(stored)
    if request.POST.get("do") == "delete":
        if not users:
            stored.delete()
            messages.success(request, f"“{stored.name}” is deleted.")
            return redirect("authoring:tables", bank.pk)
        messages.error(request, "Give the exercises that use this table another fluid before you delete it.")
    rows = Table.from_csv(stored.name, stored.csv)
    context = {"bank": bank, "table": stored, "users": users, "gas": rows.gas, "sheet": property_sheet(rows)}
    return render(request, "exercises/editor/table.html", context)


def _store(request: HttpRequest, bank: Bank) -> PropertyTable:
    upload, pasted = request.FILES.get("file"), request.POST.get("pasted", "")
    if upload is None and not pasted.strip():
        raise BadFile("Choose a file, or paste the table's cells.")
    if upload and (upload.size or 0) > MAX_UPLOAD:
        raise BadFile(f"A table may have at most {MAX_UPLOAD // 1_000_000} MB.")
    name = check_table_name(
        request.POST.get("name", "").strip() or PurePath(getattr(upload, "name", "")).stem
    )
    csv = read_property_table(upload.read() if upload else pasted, name).as_csv()
    Table.from_csv(name, csv)
    if "replace" not in request.POST and bank.tables.filter(name=name).exclude(csv=csv).exists():
        raise BadFile(f"There is already a table named “{name}”. Choose another name, or tick “Replace”.")
    return bank.tables.update_or_create(name=name, defaults={"csv": csv})[0]


def _users(stored: PropertyTable) -> list[Exercise]:
    return [each for each in stored.bank.exercises.all() if stored.name in tables_used([each.source])]
