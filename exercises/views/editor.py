"""The editor. Every button posts the whole text, so nothing typed is lost, with or without JavaScript."""

from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from exercises.answer_sheet import answer_sheet, echo_response, entries_from
from exercises.editor import drafts, form
from exercises.editor.changes import changes
from exercises.editor.charts import chart_sweep
from exercises.editor.preview import Preview, preview_of
from exercises.editor.publishing import CannotPublish, check, check_and_publish
from exercises.faults import InvalidExercise
from exercises.files import tidy
from exercises.models import Bank, Exercise, ReplacedDraft
from exercises.questions import Question
from exercises.versions import tables_of, with_replaced_table
from exercises.views.shared import author_of, exercise_in, whole_number

PANES = {"student": "Student's page", "solution": "Solution", "check": "Check and publish"}


@dataclass
class Desk:
    """All that an open editor holds."""

    exercise: Exercise
    source: str
    revision: int
    view: str = "form"
    pane: str = "student"
    seed: int = 1
    older: bool = False  # the text is a version's or a replaced draft's, and not yet saved as the draft
    news: str = ""
    refusal: str = ""


def edit(request: HttpRequest, bank: Bank, exercise_id: int) -> HttpResponse:
    exercise, tables = exercise_in(bank, exercise_id), tables_of(bank)
    desk = _posted(request, exercise, tables) if request.method == "POST" else _opened(request, exercise)
    action = request.POST.get("do", "")
    if action.partition(":")[0] in ("save", "overwrite", "publish"):
        _save(request, desk, action)
    preview = preview_of(desk.source, tables, desk.seed)
    if "echo" in request.GET and preview.question:
        return echo_response(preview.question, request.POST)
    context = _context(desk, preview, tables) | {"bank": bank}
    if preview.question and desk.pane == "student":
        context |= _trial(request, preview.question, action)
    from_script = request.headers.get("X-Requested-With") == "fetch"
    return render(request, f"exercises/editor/{'_desk' if from_script else 'edit'}.html", context)


def _opened(request: HttpRequest, exercise: Exercise) -> Desk:
    desk = Desk(exercise, exercise.source, exercise.revision)
    if number := whole_number(request.GET.get("version"), 0):
        desk.source = get_object_or_404(exercise.versions, number=number).frozen["source"]
        desk.news = f"This is the text of version {number}."
    elif number := whole_number(request.GET.get("replaced"), 0):
        desk.source = get_object_or_404(exercise.replaced_drafts, pk=number).source
        desk.news = "This is the text of a replaced draft."
    desk.older = bool(number)
    return desk


def _posted(request: HttpRequest, exercise: Exercise, tables: dict[str, str]) -> Desk:
    posted, action = request.POST, request.POST.get("do", "")
    source = posted.get("source", exercise.source).replace("\r\n", "\n").replace("\0", "")
    source = form.apply(source, posted, tables, action)
    # A button such as "pane:check" sets one of the hidden fields anew.
    setting, _, value = action.partition(":")
    state = {name: posted.get(name, "") for name in ("view", "pane", "seed")} | {setting: value}
    return Desk(
        exercise,
        source,
        whole_number(value if setting == "overwrite" else posted.get("revision"), 0),
        view="text" if state["view"] == "text" else "form",
        pane=state["pane"] if state["pane"] in PANES else "student",
        seed=whole_number(state["seed"], 1),
        older="older" in posted,
    )


def _fits(source: str) -> bool:
    try:
        tidy(source)
    except InvalidExercise:
        return False
    return True


def _save(request: HttpRequest, desk: Desk, action: str) -> None:
    if not _fits(desk.source):
        desk.refusal = "Not saved: the text is too long."
        return
    causes = ReplacedDraft.Cause
    replacing = (
        causes.OTHER_EDITOR if action.startswith("overwrite") else causes.OLDER_TEXT if desk.older else ""
    )
    try:
        desk.exercise = drafts.save(desk.exercise, desk.source, desk.revision, author_of(request), replacing)
    except drafts.EditedMeanwhile as clash:
        desk.exercise, desk.refusal = clash.theirs, "Not saved: someone else changed this exercise first."
        return
    desk.revision = desk.exercise.revision
    if action == "publish":
        try:
            version = check_and_publish(desk.exercise, author_of(request))
            desk.news = f"Published as version {version.number}. " + (
                "You can now add it to an assignment."
                if version.number == 1
                else "An assignment keeps the version that it has until you update it there."
            )
        except CannotPublish as refusal:
            desk.refusal = f"Saved, but not published. {refusal}"


def _context(desk: Desk, preview: Preview, tables: dict[str, str]) -> dict[str, Any]:
    exercise = desk.exercise
    if desk.source == exercise.source:
        desk.revision, desk.older = exercise.revision, False
    data = form.data_of(desk.source)
    if data is None:
        desk.view = "text"
    sections = form.sections_of(data, tables) if data is not None and desk.view == "form" else []
    latest = exercise.versions.last()
    context = {
        "desk": desk,
        "exercise": exercise,
        "title": drafts.title_of(desk.source) if data else exercise.title,
        "url": reverse("authoring:edit", args=[exercise.bank_id, exercise.pk]),
        "panes": PANES,
        "preview": preview,
        "has_form": data is not None,
        "sections": sections,
        "faults": form.place_faults(sections, preview.faults),
        "unsaved": desk.source != exercise.source,
        "clash": changes(exercise.source, desk.source) if desk.revision != exercise.revision else [],
        "latest": latest,
        "is_published": latest is not None and latest.frozen == preview.frozen,
        "table_replaced": exercise.bank and exercise.pk in with_replaced_table(exercise.bank, exercise),
    }
    if preview.frozen and desk.pane == "check":
        sweep = check(preview.frozen)
        context |= {"sweep": sweep, "charts": chart_sweep(sweep)}
    return context


def _trial(request: HttpRequest, question: Question, action: str) -> dict[str, Any]:
    """The answer fields, marked once the author has asked for that."""
    mistake = request.POST.get("mistake", "")
    mistake = mistake if mistake in question.mistakes else ""
    # Entries that the editor filled in follow the exercise as it changes; typed ones stay as typed.
    trial = action if action in ("mark", "act", "clear") else request.POST.get("trial", "")
    if action.startswith("seed:") and trial != "act":
        trial = "clear"
    entries = {} if trial == "clear" else entries_from(question, request.POST)
    if trial == "act":
        entries = question.model_entries(mistake or None)
    marking = trial in ("mark", "act")
    unreadable = question.unreadable(entries) if marking else {}
    result = question.mark(entries) if marking and not unreadable else None
    return {
        "sheet": answer_sheet(question, entries, result, unreadable),
        "result": result,
        "mistake": mistake,
        "trial": trial if marking else "",
    }
