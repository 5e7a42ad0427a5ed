"""One person of a course: inviting them, and their page."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from accounts import identity, links, mail
from accounts.access import posted
from accounts.links import Purpose
from courses import membership, names, places
from courses.access import course_view
from courses.forms.people import InviteForm, PersonForm, listed_details, numbers_in
from courses.membership import Refused
from courses.models import Enrolment, Role
from courses.rosters.applying import apply
from courses.rosters.planning import plan_for_one


@course_view(Role.INSTRUCTOR)
@transaction.atomic
def invite(request: HttpRequest, member: Enrolment) -> HttpResponse:
    course, form = member.course, InviteForm(member.course, posted(request))
    context = {"course": course, "form": form, "by_mail": mail.can_send()}
    if not form.is_valid():
        return render(request, "people/invite.html", context)
    membership.lock_people(course)
    plan = plan_for_one(course, form.student(), is_newcomer="newcomer" in request.POST)
    match = plan.lines[0].match
    if match and (
        match.enrolment or (match.doubt and match.user.pk not in numbers_in(request.POST, "account"))
    ):
        return render(request, "people/invite.html", context | {"match": match})
    (person,) = apply(course, plan, form.cleaned_data["role"])
    places.announce(person, links.absolute(request))
    if person.user.is_placeholder:
        links.to_hand_out(person.user, Purpose.INVITATION)
    messages.success(request, f"{person} is {'invited' if person.user.is_placeholder else 'added'}.")
    return redirect("people:person", course.pk, person.pk)


@course_view(Role.STAFF)
def person(request: HttpRequest, member: Enrolment, enrolment_id: int) -> HttpResponse:
    who = _person(member, enrolment_id)
    form = PersonForm(member.course, posted(request), initial=listed_details(who))
    if request.method == "POST" and not member.is_instructor:
        raise PermissionDenied
    if form.is_valid():
        try:
            _save(who, form)
        except Refused as refusal:
            form.add_error("role", str(refusal))
        else:
            messages.success(request, f"{who} is saved.")
            return _back(member, who)
    context = {"member": member, "course": member.course, "person": who, "form": form}
    if places.within_reach(member).filter(pk=who.pk).exists():
        link = who.user.links.filter(mailed_to="", expires_at__gt=timezone.now()).first()
        address = link and links.absolute(request, links.path_of(link))
        context |= {"within_reach": True, "link": link, "address": address, "by_mail": mail.can_send()}
        if member.is_instructor and not who.is_staff:
            context["unlisted"] = names.in_order(places.unlisted(member.course))
    return render(request, "people/person.html", context)


@transaction.atomic
def _save(who: Enrolment, form: PersonForm) -> None:
    listed, was_named = form.student(), bool(who.listed_name)
    membership.set_role(who, form.cleaned_data["role"])
    who.listed_name, who.listed_username, who.listed_email = listed.name, listed.username, listed.email
    who.student_id = listed.student_id
    if listed.name or was_named:
        named = listed if listed.name or who.user.is_placeholder else who.user
        who.first_name, who.last_name = named.first_name, named.last_name
    who.save(update_fields=[*places.LISTED, "first_name", "last_name"])
    who.sections.set(form.cleaned_data.get("sections", ()))
    if who.user.is_placeholder:
        details = {name: getattr(listed, name) for name in ("first_name", "last_name", "email")}
        identity.change_details(who.user, details)


@require_POST
@course_view(Role.STAFF)
@transaction.atomic
def personal_link(request: HttpRequest, member: Enrolment, enrolment_id: int) -> HttpResponse:
    membership.lock_people(member.course)
    place = get_object_or_404(places.within_reach(member), pk=enrolment_id)
    if "mail" not in request.POST:
        if "replace" in request.POST:
            place.user.links.all().delete()
        links.to_hand_out(place.user, Purpose.INVITATION)
    elif mail.can_send() and place.user.email:
        place.user.mails.all().delete()
        places.announce(place, links.absolute(request))
        messages.success(request, f"An invitation is on its way to {place.user.email}.")
    return redirect("people:person", member.course_id, place.pk)


@require_POST
@course_view(Role.INSTRUCTOR)
def change_standing(request: HttpRequest, member: Enrolment, enrolment_id: int) -> HttpResponse:
    who = _person(member, enrolment_id)
    try:
        match request.POST.get("action"):
            case "drop":
                membership.drop(who)
                messages.success(request, f"{who} is dropped. Their work is kept.")
            case "restore":
                membership.restore(who)
                messages.success(request, f"{who} is back in the course.")
            case "reopen":
                who = places.reopen_place(who)
                messages.success(request, f"The account is dropped, and the place is kept for {who} again.")
            case "give":
                student = get_object_or_404(
                    member.course.students(), pk__in=sorted(numbers_in(request.POST, "to"))[:1]
                )
                places.take_place(who, student.user, vouched=True)
                messages.success(
                    request, f"The account “{student.user.username}” now has the place of {who}."
                )
                return redirect("people:list", member.course_id)
    except Refused as refusal:
        messages.error(request, str(refusal))
    return _back(member, who)


def _person(member: Enrolment, enrolment_id: int) -> Enrolment:
    return get_object_or_404(member.course.enrolments.select_related("user"), pk=enrolment_id)


def _back(member: Enrolment, who: Enrolment) -> HttpResponse:
    """To the person's page, unless the instructor has just given up their own right to see it."""
    member.refresh_from_db()
    if member.dropped or not member.is_staff:
        return redirect("home")
    return redirect("people:person", member.course_id, who.pk)
