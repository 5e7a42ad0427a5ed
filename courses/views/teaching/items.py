"""The pages on which an instructor chooses and weighs an assignment's exercises."""

from django.contrib import messages
from django.db.models import OuterRef, Subquery
from django.db.models.fields.json import KT
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from courses.access import course_view
from courses.models import Assignment, Enrolment, Role
from courses.teaching import Refused, items, overrides
from courses.teaching.forms.grades import ReasonForm
from courses.teaching.forms.items import WeighForm
from courses.teaching.wording import count
from courses.views.teaching.shared import assignment_of, item_of, posted, taking_turns, telling_refusal
from exercises import library
from exercises.faults import InvalidExercise
from exercises.files import tidy
from exercises.models import Exercise, Version
from exercises.versions import publish_from_library


@course_view(Role.INSTRUCTOR)
def arrange(request: HttpRequest, member: Enrolment, assignment_id: int) -> HttpResponse:
    """Points, pool and order are one form, so that moving an exercise loses nothing that was typed."""
    with taking_turns(request, member):
        assignment = assignment_of(member, assignment_id)
        present = list(assignment.items.select_related("version"))
        pool_is_open = assignment.is_quiz and not items.pool_is_fixed(assignment)
        form = WeighForm(assignment, present, pool_is_open, posted(request))
        if form.is_valid():
            with telling_refusal(request, form):
                data = form.cleaned_data
                items.weigh(assignment, form.wishes(), data["picks"], data["reason"], member.user)
                for item in present:
                    for direction, places in (("up", -1), ("down", 1)):
                        if request.POST.get(direction) == str(item.pk):
                            items.move(item, places)
                            return redirect(f"{request.path}#item-{item.pk}")
                messages.success(request, "Saved.")
                return redirect("teaching:assignment", member.course_id, assignment.pk)
    context = {"member": member, "assignment": assignment, "form": form, "pool_is_open": pool_is_open}
    return render(request, "teaching/items.html", context)


@course_view(Role.INSTRUCTOR)
def add(request: HttpRequest, member: Enrolment, assignment_id: int) -> HttpResponse:
    assignment = assignment_of(member, assignment_id)
    own, bundled = _on_offer(member, assignment)
    ticked = request.POST.getlist("exercise")
    if request.method == "POST":
        with telling_refusal(request):
            offered = {each.name for each in own} | {each.name for each in bundled}
            names = [name for name in ticked if name in offered]
            if not ticked:
                raise Refused("Tick at least one exercise.")
            added = items.add(assignment, [_published(name, member) for name in names], member.user)
            messages.success(request, f"Added {count(len(added), 'exercise')}.")
            return redirect("teaching:assignment", member.course_id, assignment.pk)
    context = {"member": member, "assignment": assignment, "own": own, "bundled": bundled, "ticked": ticked}
    context["edited"] = {each.pk for each in own if tidy(each.source) != each.published_source}
    return render(request, "teaching/add_items.html", context)


def _on_offer(member: Enrolment, assignment: Assignment) -> tuple[list[Exercise], list[library.Entry]]:
    """The course's published exercises, and the library's others, less those that the assignment has."""
    newest = Version.objects.filter(exercise=OuterRef("pk")).order_by("-number")[:1]
    bank = member.course.bank.exercises.annotate(
        newest=Subquery(newest.values("number")),
        published_title=Subquery(newest.values("title")),
        published_source=Subquery(newest.values(text=KT("frozen__source"))),
    )
    published = bank.filter(newest__isnull=False).order_by("published_title")
    own = published.filter(archived=False).exclude(versions__items__assignment=assignment)
    taken = set(published.values_list("name", flat=True))
    bundled = [entry for entry in library.entries() if entry.name not in taken]
    return list(own), sorted(bundled, key=lambda entry: (entry.topic, entry.kind, entry.title))


def _published(name: str, member: Enrolment) -> Version:
    bank = member.course.bank
    try:
        newest = Version.objects.filter(exercise__bank=bank, exercise__name=name).last()
        return newest or publish_from_library(name, bank, member.user)
    except InvalidExercise:
        raise Refused(f"Your copy of “{name}” has faults. Put that right under Exercises first.") from None


@course_view(Role.INSTRUCTOR)
def remove(request: HttpRequest, member: Enrolment, item_id: int) -> HttpResponse:
    item = item_of(member, item_id)
    if request.method == "POST":
        with telling_refusal(request):
            items.remove(item, member.user)
            messages.success(request, f"Removed “{item}”.")
            return redirect("teaching:assignment", member.course_id, item.assignment_id)
    worked = items.have_student_work(item.assignment.items.filter(pk=item.pk))
    context = {"member": member, "assignment": item.assignment, "item": item, "worked": worked}
    return render(request, "teaching/remove_item.html", context)


@course_view(Role.INSTRUCTOR)
def void(request: HttpRequest, member: Enrolment, item_id: int) -> HttpResponse:
    item, form = item_of(member, item_id), ReasonForm(posted(request))
    if form.is_valid():
        overrides.set_voided(item, "restore" not in request.POST, form.cleaned_data["reason"], member.user)
        messages.success(request, f"“{item}” {'no longer counts' if item.voided else 'counts again'}.")
        return redirect("teaching:assignment", member.course_id, item.assignment_id)
    context = {"member": member, "assignment": item.assignment, "item": item, "form": form}
    return render(request, "teaching/void.html", context)
