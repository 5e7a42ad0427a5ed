"""A course's own property tables."""

from pathlib import PurePath
from typing import Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from accounts.clashes import ClashCheck
from convection.errors import ProblemError
from convection.fluids import Table
from exercises.editor.archives import MAX_UPLOAD, check_table_name
from exercises.editor.own_tables import store_table, table_facts, users_of
from exercises.editor.publishing import publish_all
from exercises.files import tidy
from exercises.models import Bank, Exercise, PropertyTable
from exercises.presentation.properties import property_sheet
from exercises.versions import with_replaced_table
from exercises.views.shared import author_of, download
from tutor.files import BadFile, read_property_table


class TableForm(ClashCheck, forms.Form):
    """Only a change of the table that is about to be replaced is a clash."""

    def __init__(self, bank: Bank, data: Any = None, replaced: PropertyTable | None = None) -> None:
        self.bank, self.minded = bank, table_facts([replaced] if replaced else [])
        super().__init__(data)

    def facts(self) -> dict[str, str]:
        return table_facts(list(self.bank.tables.all()))

    def minds(self, fact: str) -> bool:
        return fact in self.minded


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
    context["form"] = TableForm(bank)
    return render(request, "exercises/editor/tables.html", context, status=400 if problem else 200)


def table(request: HttpRequest, bank: Bank, table_id: int) -> HttpResponse:
    action = request.POST.get("do")
    if action == "delete" and not PropertyTable.objects.filter(pk=table_id).exists():
        messages.info(request, "That table is deleted.")
        return redirect("authoring:tables", bank.pk)
    stored = get_object_or_404(bank.tables, pk=table_id)
    if request.GET.get("download") == "replaced" and stored.replaced_csv:
        return download(stored.replaced_csv, f"{stored.name}.csv", "text/csv; charset=utf-8")
    if "download" in request.GET:
        return download(stored.csv, f"{stored.name}.csv", "text/csv; charset=utf-8")
    users = users_of(stored)
    if action == "delete":
        if not users:
            stored.delete()
            messages.success(request, f"“{stored.name}” is deleted.")
            return redirect("authoring:tables", bank.pk)
        messages.error(request, "Give the exercises that use this table another fluid before you delete it.")
    outdated = [v for v in with_replaced_table(bank).values() if v.frozen["table"]["name"] == stored.name]
    # A draft with other changes is published only from its editor, where they can be seen.
    unedited = [v.exercise for v in outdated if v.frozen["source"] == tidy(v.exercise.source)]
    if action == "publish":
        _publish_again(request, unedited)
        return redirect("authoring:table", bank.pk, stored.pk)
    rows = Table.from_csv(stored.name, stored.csv)
    context = {"bank": bank, "table": stored, "users": users, "gas": rows.gas, "sheet": property_sheet(rows)}
    context |= {"outdated": outdated, "unedited": unedited}
    return render(request, "exercises/editor/table.html", context)


def _publish_again(request: HttpRequest, exercises: list[Exercise]) -> None:
    refusals = publish_all(exercises, author_of(request))
    for exercise in exercises:
        if exercise.pk in refusals:
            messages.error(request, f"“{exercise}” can't be published with these rows. Open it to see why.")
    if published := [f"“{each}”" for each in exercises if each.pk not in refusals]:
        kept = "An assignment keeps the version that it has until you update it there."
        messages.success(request, f"Published with these rows: {', '.join(published)}. {kept}")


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
    with transaction.atomic():
        bank.lock()
        replaced = bank.tables.filter(name=name).exclude(csv=csv).first()
        if replaced and "replace" not in request.POST:
            raise BadFile(f"There is already a table named “{name}”. Choose another name, or tick “Replace”.")
        if not (form := TableForm(bank, request.POST, replaced)).is_valid():
            again = ["Choose the file again."] if upload else []
            raise BadFile(" ".join([*map(str, form.non_field_errors()), *again]))
        return store_table(bank, name, csv)
