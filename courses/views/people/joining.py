"""Coming into a course: by its join link, or by a personal invitation."""

from collections.abc import Callable
from typing import Any

from allauth.core import ratelimit
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.db import IntegrityError, transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from accounts import identity, limits, links, sso
from accounts.access import posted, spent_link
from accounts.forms import NewAccountForm
from accounts.models import User
from accounts.views.profile import offer_confirmation
from courses import membership, places
from courses.forms.people import JoinForm
from courses.membership import Refused
from courses.models import Course, Enrolment
from courses.views.home import front_page


@login_not_required
@never_cache
def join(request: HttpRequest, code: str) -> HttpResponse:
    course = Course.objects.filter(join_open=True, join_code=code).first()
    if course is None:
        return spent_link(request)
    if own := course.enrolments.filter(user=request.user.pk, dropped=False).first():
        return redirect(front_page(own))
    if course.archived:
        return _archived(request)
    choice = JoinForm(course, posted(request))

    def admit(user: User) -> Enrolment:
        if not choice.is_valid():
            raise Refused("Choose one of the course’s sections.")
        if not ratelimit.consume(request, action="join", key=code):
            raise Refused("Too many people have used this link in the last hour. Try again later.")
        return membership.join(course, user, choice.cleaned_data.get("section"))

    return _welcome(request, admit, {}, {"course": course, "choice": choice})


@login_not_required
@never_cache
def invitation(request: HttpRequest, token: str) -> HttpResponse:
    link = links.find(token, links.Purpose.INVITATION)
    place = places.waiting().filter(user=link.user).first() if link else None
    if link and link.user.enrolments.filter(course__archived=True).exists():
        return _archived(request)
    if not (link and place):
        return _after_single_sign_on(request, token) or spent_link(request)
    if sso.provider():
        request.session["invitation"] = token

    def admit(user: User) -> Enrolment:
        membership.lock_people(place.course)
        if not links.spend(link):
            raise Refused("This link has just been used.")
        enrolment = places.take_place(place, user)
        identity.confirm_email(user, link.mailed_to)
        return enrolment

    suggested = {name: getattr(link.user, name) for name in ("first_name", "last_name", "email", "username")}
    if place.listed_username and not identity.accounts_for(place.listed_username):
        suggested["username"] = place.listed_username
    obstacle = places.obstacle(place, request.user) if isinstance(request.user, User) else ""
    return _welcome(request, admit, suggested, {"course": place.course, "place": place, "obstacle": obstacle})


def _archived(request: HttpRequest) -> HttpResponse:
    return render(request, "people/archived.html", status=404)


def _after_single_sign_on(request: HttpRequest, token: str) -> HttpResponse | None:
    """A provider that vouches for the place's address has handed it over on the way back here."""
    if request.user.is_authenticated and request.session.pop("invitation", None) == token:
        return redirect("home")
    return None


def _welcome(
    request: HttpRequest,
    admit: Callable[[User], Enrolment],
    suggested: dict[str, str],
    context: dict[str, Any],
) -> HttpResponse:
    """Let the signed-in account in, or make one. If `admit` refuses, no account is left behind."""
    known = request.user if isinstance(request.user, User) else None
    form = NewAccountForm(None if known else posted(request), initial=suggested)
    if request.method == "POST" and (known or form.is_valid()) and not context.get("obstacle"):
        if not known:
            form.prepare()
        try:
            with transaction.atomic():
                user = known or form.save()
                enrolment = admit(user)
        except Refused as refusal:
            messages.error(request, str(refusal))
        except IntegrityError:
            messages.error(request, "That username has just been taken. If that was you, sign in.")
        else:
            return _arrive(request, enrolment, user, is_new=not known)
    if not known:
        sso.admit_newcomer(request)
    context |= {"form": form, "next": request.path, "sso_name": sso.provider_name()}
    return render(request, "people/welcome.html", context)


def _arrive(request: HttpRequest, enrolment: Enrolment, user: User, is_new: bool) -> HttpResponse:
    response = redirect(front_page(enrolment))
    messages.success(request, f"Welcome to {enrolment.course}. Your username is {user.username}.")
    if is_new:
        login(request, user)
        limits.remember_browser(response, user)
        offer_confirmation(request, user)
    return response
