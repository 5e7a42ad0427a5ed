from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from accounts import identity, limits, links, mail, signals
from accounts.access import posted, spent_link, user_of
from accounts.forms import ChangePasswordForm, ForgottenForm, NewPasswordForm
from accounts.links import Purpose
from accounts.models import User


@never_cache
def change(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    form = ChangePasswordForm(request, user, posted(request))
    if not form.is_valid():
        return render(request, "accounts/password.html", {"form": form, "account": user})
    user.set_password(form.cleaned_data["password1"])
    user.save(update_fields=["password"])
    user.links.filter(purpose=Purpose.PASSWORD).delete()
    update_session_auth_hash(request, user)
    messages.success(request, "Your password is saved, and you are signed out everywhere else.")
    return redirect("accounts:profile")


@login_not_required
def forgotten(request: HttpRequest) -> HttpResponse:
    form = ForgottenForm(posted(request))
    sent = mail.can_send() and form.is_valid()
    if sent:
        _mail_help(request, form.cleaned_data["login"])
    # The page is the same whether or not there is such an account.
    return render(
        request, "accounts/forgotten.html", {"form": form, "sent": sent, "by_mail": mail.can_send()}
    )


@login_not_required
@never_cache
def new_password(request: HttpRequest, token: str) -> HttpResponse:
    if not (link := links.find(token, Purpose.PASSWORD)):
        return spent_link(request)
    user = link.user
    form = NewPasswordForm(user, posted(request))
    if not form.is_valid():
        return render(request, "accounts/password.html", {"form": form, "account": user})
    first_use = user.last_login is None
    user.set_password(form.cleaned_data["password1"])
    with transaction.atomic():
        if not links.spend(link):
            return spent_link(request)
        user.save(update_fields=["password"])
        # Whoever typed this address into a used account may still get in by an LMS or single sign-on.
        if first_use:
            identity.confirm_email(user, link.mailed_to)
    limits.forget_attempts(request, user)
    login(request, user)
    messages.success(request, f"Your password is saved. Your username is {user.username}.")
    return redirect("home")


@transaction.atomic
def _mail_help(request: HttpRequest, name: str) -> None:
    site = links.absolute(request)
    for user in identity.accounts_for(name):
        if user.is_active and user.email and limits.allow_mail(request, user.email):
            if user.has_usable_password() or user.email_confirmed:
                mail.send(user, "password", site, Purpose.PASSWORD)
            else:
                # An address that an LMS passed on is no proof of who owns the account.
                mail.send(user, "no_password", site)
    for holder in (identity.with_email(name) | identity.with_username(name)).filter(is_placeholder=True):
        if holder.email and limits.allow_mail(request, holder.email):
            signals.invitation_wanted.send(User, placeholder=holder, site=site)
