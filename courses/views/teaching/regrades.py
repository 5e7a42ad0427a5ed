"""Changing an item's version, and a regrade's preview and progress."""

from collections import Counter

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from courses.access import course_view
from courses.models import Enrolment, Regrade, Role
from courses.teaching import items, regrades, terms
from courses.teaching.forms.grades import ReasonForm
from courses.teaching.forms.items import VersionForm
from courses.teaching.handover import Handover, Reach, plan, students_in
from courses.teaching.outcome import outcome
from courses.teaching.variant_fit import marks_alike
from courses.teaching.version_fit import left_as_seen, obstacle
from courses.teaching.wording import listed
from courses.views.teaching.shared import item_of, number_in, page_of, posted, taking_turns, telling_refusal
from exercises.editor.changes import changes
from exercises.models import Version


@course_view(Role.INSTRUCTOR)
def item_version(request: HttpRequest, member: Enrolment, item_id: int) -> HttpResponse:
    with taking_turns(request, member):
        item = item_of(member, item_id)
        versions = item.version.exercise.versions.all()
        number = number_in(request.POST if request.method == "POST" else request.GET, "version")
        version = get_object_or_404(versions, number=number) if number else versions.latest("number")
        form = VersionForm(item, version, posted(request))
        if form.is_valid():
            with telling_refusal(request):
                if "regrade" in request.POST:
                    regrade = regrades.propose_version(item, version, member.user)
                    return redirect("teaching:regrade", member.course_id, regrade.pk)
                reach = Reach.SAME_KEY if "everyone" in request.POST else Reach.NOBODY
                done = items.use_version(item, version, reach, member.user)
                lead = f"Students who haven’t started “{item}” get version {version.number}."
                messages.success(request, " ".join([lead, *done.started()]))
                _tell_about_paper(request, done)
                return redirect("teaching:assignment", member.course_id, item.assignment_id)
    at_once, regraded = (plan(item, version, reach) for reach in (Reach.SAME_KEY, Reach.REGRADED))
    started = item.scores.filter(work__isnull=False, only_printed=False)
    seen = Version.objects.filter(pk__in=started.values("work__variant__version"))
    left = Counter(score.work.variant.version_id for score in regraded.left if score.work)
    unfit = [
        (each, left[each.pk], obstacle(each, version), listed(left_as_seen(each, version)))
        for each in Version.objects.filter(pk__in=left)
    ]
    context = {
        "member": member,
        "assignment": item.assignment,
        "item": item,
        "form": form,
        "version": version,
        "versions": versions.defer("frozen"),
        "changes": changes(item.version.frozen["source"], version.frozen["source"]),
        "handover": at_once,
        "fit": students_in(at_once.reworded),
        "fit_if_regraded": students_in(regraded.reworded) - students_in(at_once.reworded),
        "unfit": unfit,
        "can_regrade": any(not obstacle(each, version) for each in seen),
        "marks_alike": marks_alike(item.version, version),
    }
    return render(request, "teaching/item_version.html", context)


@require_safe
@course_view(Role.STAFF)
def detail(request: HttpRequest, member: Enrolment, regrade_id: int) -> HttpResponse:
    regrade = _regrade_of(member, regrade_id)
    if not request.htmx:  # type: ignore[attr-defined]
        return _page(request, member, regrade, ReasonForm())
    if not regrade.is_running:
        return HttpResponseClientRefresh()
    return render(request, "teaching/_progress.html", {"member": member, "regrade": regrade})


@require_POST
@course_view(Role.INSTRUCTOR)
def apply(request: HttpRequest, member: Enrolment, regrade_id: int) -> HttpResponse:
    regrade, form = _regrade_of(member, regrade_id), ReasonForm(request.POST)
    if not form.is_valid():
        return _page(request, member, regrade, form)
    with telling_refusal(request):
        if done := regrades.apply(regrade, form.cleaned_data["reason"], member.user):
            _tell_about_paper(request, done)
    return redirect("teaching:regrade", member.course_id, regrade.pk)


@require_POST
@course_view(Role.INSTRUCTOR)
def discard(request: HttpRequest, member: Enrolment, regrade_id: int) -> HttpResponse:
    regrade = _regrade_of(member, regrade_id)
    regrades.discard(regrade)
    if regrade.state != Regrade.State.DISCARDED:
        messages.error(request, "This regrade can’t be discarded: it has been applied, or is being applied.")
        return redirect("teaching:regrade", member.course_id, regrade.pk)
    messages.info(request, "Discarded. Nothing has changed.")
    return redirect("teaching:assignment", member.course_id, regrade.assignment_id)


def _page(request: HttpRequest, member: Enrolment, regrade: Regrade, form: ReasonForm) -> HttpResponse:
    context = {"member": member, "assignment": regrade.assignment, "regrade": regrade, "form": form}
    if regrade.state in (Regrade.State.PREVIEWED, Regrade.State.APPLIED):
        result = outcome(regrade)
        context |= {"outcome": result, "page": page_of(request, result.moves)}
    if regrade.state == Regrade.State.PREVIEWED and regrade.terms:
        context["reopened"] = terms.reopened(regrade.assignment, regrade.terms)
    if regrade.state == Regrade.State.PREVIEWED and regrade.item and regrade.version:
        context["handover"] = plan(regrade.item, regrade.version, Reach.REGRADED)
    return render(request, "teaching/regrade.html", context)


def _tell_about_paper(request: HttpRequest, handover: Handover) -> None:
    for sentence in handover.on_paper():
        messages.warning(request, sentence)


def _regrade_of(member: Enrolment, regrade_id: int) -> Regrade:
    found = Regrade.objects.select_related("assignment__course", "by")
    return get_object_or_404(found, pk=regrade_id, assignment__course=member.course_id)
