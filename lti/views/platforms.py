"""The administrator's pages: platforms, and the site's key."""

from django.contrib import messages
from django.db import transaction
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from accounts.access import administrators_only
from accounts.links import absolute
from accounts.once import once
from lti import keys, registration, rounds
from lti.forms import InvitationForm, PlatformForm
from lti.models import Invitation, Platform


@administrators_only
def platforms(request: HttpRequest) -> HttpResponse:
    form = InvitationForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        if once(request, lambda: registration.invite(**form.cleaned_data))[1]:
            messages.success(request, "The registration link is ready. Give it to the LMS’s administrator.")
        return redirect("lti:platforms")
    context = {
        "form": form,
        "platforms": Platform.objects.annotate(courses=Count("links")).order_by("name", "pk"),
        "invitations": [
            (each, absolute(request, reverse("lti:register", args=[each.token])))
            for each in registration.open_invitations()
        ],
        "keys": [
            (key, keys.as_jwk(key)["kid"], key.retired_at and key.retired_at + keys.STAYS_PUBLISHED)
            for key in keys.published()
        ],
    }
    return render(request, "lti/platforms.html", context | _values_to_paste(request))


def _values_to_paste(request: HttpRequest) -> dict[str, object]:
    urls = {name: absolute(request, reverse(f"lti:{name}")) for name in ("login", "launch", "jwks")}
    return {"paste": urls, "is_https": urls["login"].startswith("https:")}


@administrators_only
@transaction.atomic
def platform(request: HttpRequest, platform_id: int | None = None) -> HttpResponse:
    locked = Platform.objects.select_for_update(no_key=True)
    stored = get_object_or_404(locked, pk=platform_id) if platform_id is not None else None
    # The form writes what was typed into its instance, and the page also shows what is stored.
    edited = Platform.objects.get(pk=stored.pk) if stored else None
    form = PlatformForm(request.POST if request.method == "POST" else None, instance=edited)
    if form.is_bound and (_save(request, form) if stored else once(request, lambda: _save(request, form))[0]):
        return redirect("lti:platforms")
    context = {"form": form, "platform": stored, "rivals": registration.rivals(stored) if stored else []}
    return render(request, "lti/platform.html", context | _values_to_paste(request))


def _save(request: HttpRequest, form: PlatformForm) -> Platform | None:
    if not form.is_valid():
        return None
    saved: Platform = form.save(commit=False)
    saved.unknown_deployments = [each for each in saved.unknown_deployments if each not in saved.deployments]
    saved.save(update_fields=[*form.cleaned_data, "unknown_deployments"] if saved.pk else None)
    rounds.try_now(Platform.objects.filter(pk=saved.pk))
    messages.success(request, f"“{saved}” is saved.")
    if rival := registration.rivals(saved).first():
        messages.warning(
            request, f"“{rival}” has the same issuer and other keys. Each can sign in as the other’s users."
        )
    return saved


@require_POST
@administrators_only
def change_platform(request: HttpRequest, platform_id: int) -> HttpResponse:
    stored = Platform.objects.filter(pk=platform_id).first()
    if stored is None:
        messages.info(request, "That platform has been removed.")
    elif (deployment := request.POST.get("accept", "")) in stored.unknown_deployments:
        stored.unknown_deployments.remove(deployment)
        stored.deployments.append(deployment)
        stored.save(update_fields=["deployments", "unknown_deployments"])
        messages.success(request, "The deployment is accepted. Launches from it now work.")
    elif "remove" in request.POST:
        stored.delete()
        messages.success(request, f"“{stored}” is removed. Its courses, accounts and work are kept.")
    return redirect("lti:platforms")


@require_POST
@administrators_only
def withdraw_invitation(request: HttpRequest, invitation_id: int) -> HttpResponse:
    Invitation.objects.filter(pk=invitation_id).delete()
    messages.success(request, "The registration link no longer works.")
    return redirect("lti:platforms")


@require_POST
@administrators_only
def change_key(request: HttpRequest) -> HttpResponse:
    if "withdraw" in request.POST:
        keys.withdraw_retired()
        messages.success(request, "Only the key in use is published now.")
    elif "rotate" in request.POST and once(request, keys.rotate, per_page=True)[1]:
        messages.success(
            request,
            f"A new key is in use. The old one is published for {keys.STAYS_PUBLISHED.days} more days.",
        )
    return redirect("lti:platforms")
