"""One person of a course: inviting them, and their page."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.utils import timezone
from django.views.decorators.http import require_POST

from accounts import identity, links, mail
from accounts.access import posted
from accounts.links import Purpose
from accounts.once import once
from courses import membership, names, places
from courses.access import course_view, in_turn
from courses.belongings import belongings_of
from courses.forms.people import InviteForm, ListingForm, PersonForm, listed_details, numbers_in
from courses.membership import Refused
from courses.models import Enrolment, Role
from courses.rosters.applying import apply
from courses.rosters.planning import plan_for_one
from courses.teaching.audit import in_points
from courses.teaching.extensions import describe, describe_standing
from courses.teaching.wording import count
from courses.templatetags.course_tags import points
from grading.models import Submission


@course_view(Role.INSTRUCTOR)
@in_turn
def invite(request: HttpRequest, member: Enrolment) -> HttpResponse:
    course, form = member.course, InviteForm(member.course, posted(request))
    context = {"course": course, "form": form, "by_mail": mail.can_send()}

    def add() -> Enrolment | None:
        plan = plan_for_one(course, form.student(), is_newcomer="newcomer" in request.POST)
        match = context["match"] = plan.lines[0].match
        if match and (
            match.enrolment or (match.doubt and match.user.pk not in numbers_in(request.POST, "account"))
        ):
            return None
        (added,) = apply(course, plan, form.cleaned_data["role"])
        places.announce(added, links.absolute(request))
        if added.user.is_placeholder:
            links.to_hand_out(added.user, Purpose.INVITATION)
        messages.success(request, f"{added} is {'invited' if added.user.is_placeholder else 'added'}.")
        return added

    if form.is_valid() and (invited := once(request, add)[0]):
        return redirect("people:person", course.pk, invited.pk)
    return render(request, "people/invite.html", context)


@course_view(Role.STAFF)
@in_turn
def person(request: HttpRequest, member: Enrolment, enrolment_id: int) -> HttpResponse:
    who = _person(member, enrolment_id)
    form = ListingForm(member.course, posted(request), initial=listed_details(who))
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
@in_turn
def personal_link(request: HttpRequest, member: Enrolment, enrolment_id: int) -> HttpResponse:
    place = get_object_or_404(places.within_reach(member), pk=enrolment_id)
    if "mail" not in request.POST:
        if "replace" in request.POST:
            place.user.links.all().delete()
        links.to_hand_out(place.user, Purpose.INVITATION)
    elif mail.can_send() and place.user.email:
        _, is_new = once(
            request, lambda: places.invite_again([place], links.absolute(request)), per_page=True
        )
        if is_new:
            messages.success(request, f"An invitation is on its way to {place.user.email}.")
    return redirect("people:person", member.course_id, place.pk)


@course_view(Role.INSTRUCTOR)
def change_standing(request: HttpRequest, member: Enrolment, enrolment_id: int) -> HttpResponse:
    who = _person(member, enrolment_id)
    if request.method != "POST" and who.is_listed and not who.user.is_placeholder:
        return _before_taking_back(request, who)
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


def _before_taking_back(request: HttpRequest, who: Enrolment) -> HttpResponse:
    own = belongings_of(who)
    kept = [f"the extension on {each.assignment}: {describe(each, who.course)}" for each in own.extensions]
    if who.extra_days or who.extra_time_percent:
        kept.append(describe_standing(who).lower())
    context = {"course": who.course, "person": who, "allowed": bool(kept)}
    for score in own.given:
        given, where = in_points(score.override, score.item), f"“{score.item}” in {score.item.assignment}"
        kept.append(f"the {points(given)} point{pluralize(given)} given by hand for {where}")
    if own.printed:
        kept.append(f"{count(len(own.printed), 'problem')} drawn for printing")
    submissions = Submission.objects.filter(work__score__enrolment=who).count()
    return render(request, "people/take_back.html", context | {"kept": kept, "submissions": submissions})


def _person(member: Enrolment, enrolment_id: int) -> Enrolment:
    return get_object_or_404(member.course.enrolments.select_related("user"), pk=enrolment_id)


def _back(member: Enrolment, who: Enrolment) -> HttpResponse:
    """To the person's page, unless the instructor has just given up their own right to see it."""
    member.refresh_from_db()
    if member.dropped or not member.is_staff:
        return redirect("home")
    return redirect("people:person", member.course_id, who.pk)
