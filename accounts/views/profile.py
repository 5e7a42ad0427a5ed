from allauth.socialaccount.models import SocialAccount
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from accounts import identity, limits, links, mail, sso
from accounts.access import posted, spent_link, user_of
from accounts.forms import ProfileForm
from accounts.links import Purpose
from accounts.models import User


@never_cache
def profile(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    form = ProfileForm(request, user, posted(request))
    if form.is_valid():
        details = {name: form.cleaned_data[name] for name in ("first_name", "last_name", "email")}
        identity.change_details(user, details)
        messages.success(request, "Your profile is saved.")
        if "email" in form.changed_data:
            offer_confirmation(request, user)
        return redirect("accounts:profile")
    context = {
        "form": form,
        "may_confirm": mail.can_send() and user.email and not user.email_confirmed,
        "courses": user.enrolments.filter(dropped=False).select_related("course"),
        "sso_name": sso.provider_name(),
        "connected": SocialAccount.objects.filter(user=user).exists(),
    }
    return render(request, "accounts/profile.html", context)


@require_POST
def ask_confirmation(request: HttpRequest) -> HttpResponse:
    offer_confirmation(request, user_of(request))
    return redirect("accounts:profile")


@never_cache
def confirm_email(request: HttpRequest, token: str) -> HttpResponse:
    """Needs the account as well as the mailbox, so that a careless click vouches for no stranger."""
    user = user_of(request)
    link = links.find(token, Purpose.EMAIL)
    if not link or link.user != user:
        return spent_link(request)
    if request.method != "POST":
        return render(request, "accounts/confirm_email.html")
    with transaction.atomic():
        if links.spend(link):
            identity.confirm_email(user, link.mailed_to)
    messages.success(request, "Your e-mail address is confirmed.")
    return redirect("home")


def offer_confirmation(request: HttpRequest, user: User) -> None:
    if not (mail.can_send() and user.email) or user.email_confirmed:
        return
    if limits.allow_mail(request, f"from {user.pk}") and limits.allow_mail(request, user.email):
        mail.send(user, "confirm", links.absolute(request), Purpose.EMAIL)
        messages.info(request, f"A link to confirm {user.email} is on its way.")
    else:
        messages.warning(request, "Several messages have just been sent. Try again in a quarter of an hour.")
