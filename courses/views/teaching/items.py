"""The pages on which an instructor chooses and weighs an assignment's exercises."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from courses.access import course_view
from courses.models import Enrolment, Role
from courses.teaching import Refused, items, overrides, picker
from courses.teaching.forms.grades import ReasonForm
from courses.teaching.forms.items import WeighForm
from courses.teaching.wording import count
from courses.views.teaching.shared import assignment_of, item_of, posted, taking_turns, telling_refusal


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
    offers = {offer.value: offer for offer in picker.on_offer(assignment)}
    ticked = request.POST.getlist("exercise")
    if request.method == "POST":
        with telling_refusal(request):
            if not ticked:
                raise Refused("Tick at least one exercise.")
            chosen = [
                picker.version_of(offers[each], assignment, member.user) for each in ticked if each in offers
            ]
            added = items.add(assignment, chosen, member.user)
            if added:
                messages.success(request, f"Added {count(len(added), 'exercise')}.")
            if len(added) < len(set(ticked)):
                passed = count(len(set(ticked)) - len(added), "ticked exercise was", "ticked exercises were")
                messages.info(request, f"{passed} here already, or no longer on offer.")
            return redirect("teaching:assignment", member.course_id, assignment.pk)
    context = {"member": member, "assignment": assignment, "offers": offers.values(), "ticked": ticked}
    return render(request, "teaching/add_items.html", context)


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
