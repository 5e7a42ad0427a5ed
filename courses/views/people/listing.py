"""The course's people as a whole: the list, sections, and the links that let people in."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.db import transaction
from django.db.models import Count, Q, prefetch_related_objects
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from accounts import links, mail
from accounts.once import once
from courses import membership, names, places
from courses.access import course_view, in_turn
from courses.exports.download import attachment
from courses.forms.people import SectionForm, numbers_in
from courses.models import Course, Enrolment, Role, Section
from courses.spreadsheets import write_csv

PAGE = 100
SHOWN = {
    "": ("Everyone", Q(dropped=False)),
    "students": ("Students", Q(dropped=False, role=Role.STUDENT)),
    "staff": ("Staff and instructors", Q(dropped=False, role__gte=Role.STAFF)),
    "waiting": ("Not here yet", Q(dropped=False, user__is_placeholder=True)),
    "dropped": ("Dropped", Q(dropped=True)),
}


@require_safe
@course_view(Role.STAFF)
def people(request: HttpRequest, member: Enrolment) -> HttpResponse:
    course = member.course
    counts = course.enrolments.aggregate(
        **{f"{name}_count": Count("pk", filter=rule) for name, (_, rule) in SHOWN.items() if name}
    )
    join_path = reverse("people:join", args=[course.join_code]) if course.join_open else ""
    page = Paginator(_found(request, course), PAGE).get_page(request.GET.get("page"))
    prefetch_related_objects(list(page), "sections")
    context = {
        "member": member,
        "course": course,
        "page": page,
        "shown": [(name, label) for name, (label, _) in SHOWN.items()],
        "sections": course.sections.all(),
        "address": join_path and links.absolute(request, join_path),
        "reachable": places.within_reach(member).count(),
        "lookalikes": places.lookalikes(course) if member.is_instructor else [],
        "by_mail": mail.can_send(),
        **counts,
    }
    return render(request, "people/list.html", context)


def _found(request: HttpRequest, course: Course) -> list[Enrolment]:
    found = course.enrolments.filter(SHOWN.get(request.GET.get("show", ""), SHOWN[""])[1])
    if sections := numbers_in(request.GET, "section"):
        found = found.filter(sections=min(sections))
    found = names.search(found, request.GET.get("q", ""))
    return sorted(names.in_order(found), key=lambda person: -person.role)


@require_POST
@course_view(Role.INSTRUCTOR)
@transaction.atomic
def change_many(request: HttpRequest, member: Enrolment) -> HttpResponse:
    course, action = member.course, request.POST.get("action", "")
    chosen = list(course.enrolments.filter(pk__in=numbers_in(request.POST, "person")))
    sections = {str(section.pk): [section] for section in course.sections.all()}
    sections["no_section"] = []
    if not chosen or action not in (*sections, "drop", "restore"):
        messages.error(request, "Tick some people, and choose what to do with them.")
        return redirect("people:list", course.pk)
    try:
        for person in chosen:
            if action in sections:
                person.sections.set(sections[action])
            else:
                (membership.drop if action == "drop" else membership.restore)(person)
    except membership.Refused as refusal:
        transaction.set_rollback(True)
        messages.error(request, f"Nothing was changed. {refusal}")
        return redirect("people:list", course.pk)
    done = {"drop": "dropped, with their work kept", "restore": "restored"}.get(action, "moved")
    messages.success(request, f"{len(chosen)} {done}.")
    return redirect("home") if action == "drop" and member in chosen else redirect("people:list", course.pk)


@require_POST
@course_view(Role.INSTRUCTOR)
def join_link(request: HttpRequest, member: Enrolment) -> HttpResponse:
    action = request.POST.get("action")
    membership.set_join_link(member.course, is_open=action in ("on", "renew"), renew=action == "renew")
    if action == "renew":
        messages.success(request, "There is a new join link. The old one no longer works.")
    return redirect("people:list", member.course_id)


@require_POST
@course_view(Role.STAFF)
@in_turn
def personal_links(request: HttpRequest, member: Enrolment) -> HttpResponse:
    """The links of all who have not come yet: to print, to download for a mail merge, or mailed."""
    waiting = names.in_order(places.within_reach(member))
    site, action = links.absolute(request), request.POST.get("action")
    if action == "mail":
        reachable = [place for place in waiting if mail.can_send() and place.user.email]
        if once(request, lambda: places.invite_again(reachable, site), per_page=True)[1]:
            messages.success(request, f"Invitations are on their way to {len(reachable)} of {len(waiting)}.")
        return redirect("people:list", member.course_id)
    handed = links.all_to_hand_out([place.user for place in waiting], links.Purpose.INVITATION)
    slips = [(place, site + links.path_of(link)) for place, link in zip(waiting, handed, strict=True)]
    if action != "csv":
        return render(request, "people/links.html", {"course": member.course, "slips": slips})
    rows = [[each.name, each.username, each.email, each.student_id, link] for each, link in slips]
    text = write_csv([["name", "username", "email", "student_id", "link"], *rows])
    return attachment(text.encode("utf-8-sig"), f"{member.course.title} links", "csv")


@course_view(Role.INSTRUCTOR)
@in_turn
def sections(request: HttpRequest, member: Enrolment) -> HttpResponse:
    course, sent = member.course, None
    if request.method == "POST":
        chosen = numbers_in(request.POST, "section")
        section = course.sections.filter(pk=min(chosen)).first() if chosen else Section(course=course)
        if section is None:
            messages.info(request, "That section has been removed.")
            return redirect("people:sections", course.pk)
        if section.pk and "delete" in request.POST:
            section.delete()
            messages.success(request, f"The section {section} is removed. Its people stay in the course.")
            return redirect("people:sections", course.pk)
        sent = form = SectionForm(section, request.POST)
        if _save(request, form) if section.pk else once(request, lambda: _save(request, form))[0]:
            return redirect("people:sections", course.pk)
    counted = course.sections.annotate(size=Count("enrolments", filter=Q(enrolments__dropped=False)))
    rows = [
        (each, sent if sent and sent.section.pk == each.pk else SectionForm(each))
        for each in (*counted.order_by("name"), Section(course=course))
    ]
    return render(request, "people/sections.html", {"course": course, "rows": rows})


def _save(request: HttpRequest, form: SectionForm) -> Section | None:
    if not form.is_valid():
        return None
    form.section.name = form.cleaned_data["name"]
    form.section.save()
    messages.success(request, f"The section {form.section} is saved.")
    return form.section
