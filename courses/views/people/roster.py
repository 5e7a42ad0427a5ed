"""Uploading a roster: read it, preview it, apply it."""

from django.contrib import messages
from django.core.signing import BadSignature
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize

from accounts import links, mail
from accounts.access import posted
from accounts.once import once
from courses import membership, places
from courses.access import course_view
from courses.forms.people import numbers_in
from courses.forms.roster import MappingForm, UploadForm, too_many
from courses.models import Course, Enrolment, Role
from courses.rosters import lms
from courses.rosters.applying import apply
from courses.rosters.planning import plan_for
from courses.rosters.students import NOBODY, Roster, read_students

STALE = "The course or the columns changed after the preview, so nothing was applied. Check it again."
UNCHECKED = "Nothing was applied yet. Look at the matches below, and tick that you have checked them."


@course_view(Role.INSTRUCTOR)
def roster(request: HttpRequest, member: Enrolment) -> HttpResponse:
    if "rows" not in request.POST:
        form = UploadForm(posted(request), request.FILES or None)
        if form.is_valid():
            if form.doubt:
                messages.warning(request, form.doubt)
            return _preview(request, member, MappingForm(form.packed))
        return render(request, "people/roster.html", {"form": form, "course": member.course})
    try:
        mapping = MappingForm(request.POST["rows"], request.POST)
    except BadSignature:
        messages.error(request, "That preview can’t be read any more. Please upload the roster again.")
        return redirect("people:roster", member.course_id)
    if "apply" in request.POST and mapping.is_valid():
        return _apply(request, member, mapping)
    return _preview(request, member, mapping)


def _preview(request: HttpRequest, member: Enrolment, mapping: MappingForm, fault: str = "") -> HttpResponse:
    found = read_students(mapping.sheet, mapping.layout())
    unusable = too_many(found) if found.students else NOBODY
    context = {
        "course": member.course,
        "mapping": mapping,
        "roster": found,
        "source": lms.NAMES.get(found.layout.system),
        "plan": None if unusable else plan_for(member.course, found),
        "fault": unusable or fault,
        "by_mail": mail.can_send(),
        "refused": numbers_in(request.POST, "refused") if fault == UNCHECKED else (),
        "dropped": numbers_in(request.POST, "drop"),
    }
    return render(request, "people/roster_preview.html", context)


def _apply(request: HttpRequest, member: Enrolment, mapping: MappingForm) -> HttpResponse:
    found = read_students(mapping.sheet, mapping.layout())
    if not found.students or too_many(found):
        return _preview(request, member, mapping)
    try:
        once(request, lambda: _carry_out(request, member.course, found))
    except membership.Refused as refusal:
        return _preview(request, member, mapping, str(refusal))
    return redirect("people:list", member.course_id)


def _carry_out(request: HttpRequest, course: Course, found: Roster) -> Course:
    membership.lock_people(course)
    plan = plan_for(course, found)
    if plan.fingerprint != request.POST.get("seen"):
        raise membership.Refused(STALE)
    if plan.doubtful and "checked" not in request.POST:
        raise membership.Refused(UNCHECKED)
    ticked = numbers_in(request.POST, "drop")
    leaving = [each for each in plan.missing if each.pk in ticked or "drop_all" in request.POST]
    if refused := numbers_in(request.POST, "refused"):
        plan = plan_for(course, found, refused)
    added = apply(course, plan)
    membership.drop_students(course, leaving)
    for enrolment in added if "invite" in request.POST else ():
        places.announce(enrolment, links.absolute(request))
    counts = f"{len(added)} student{pluralize(len(added))} added, {len(plan.changed)} changed"
    messages.success(request, f"The roster is applied: {counts}, {len(leaving)} dropped.")
    return course
