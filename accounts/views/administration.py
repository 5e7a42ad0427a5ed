"""The administrator's pages: who may create courses, and a way in for those who have lost theirs."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from accounts import identity, links, mail, search, sso
from accounts.access import administrators_only, posted, user_of
from accounts.forms import AccountForm
from accounts.links import Purpose
from accounts.models import Mail, User
from accounts.once import once

PAGE = 50


@administrators_only
def overview(request: HttpRequest) -> HttpResponse:
    query = identity.tidy_name(request.GET.get("q", ""))
    page = Paginator(_found(query), PAGE).get_page(request.GET.get("page"))
    accounts = _accounts().in_bulk(page.object_list)
    page.object_list = [accounts[pk] for pk in page.object_list if pk in accounts]
    context = {
        "query": query,
        "page": page,
        "by_mail": mail.can_send(),
        "waiting": Mail.objects.count(),
        "failing": Mail.objects.exclude(failure="").order_by("-pk")[:10],
        "sso_name": sso.provider_name(),
        "callback": links.absolute(request, reverse("openid_connect_callback", args=[sso.PROVIDER])),
    }
    return render(request, "accounts/administration.html", context)


def _found(query: str) -> list[Any]:
    """The ids of the accounts that match: those with rights first, then by name."""
    rows = _accounts().values_list("pk", "is_superuser", "may_create_courses", *search.ACCOUNT)
    found = [row for row in rows if search.matches(query, *row[3:])]
    found.sort(key=lambda row: (not row[1], not row[2], search.name_order(*row[3:6])))
    return [row[0] for row in found]


@administrators_only
def new_account(request: HttpRequest) -> HttpResponse:
    form = AccountForm(User(), user_of(request), posted(request))

    def create() -> User | None:
        if not form.is_valid():
            return None
        form.user.set_unusable_password()
        identity.change_details(form.user, form.cleaned_data)
        mail.send(form.user, "password", links.absolute(request), Purpose.PASSWORD)
        return form.user

    user = once(request, create)[0] if form.is_bound else None
    if user is None:
        return render(request, "accounts/account.html", {"form": form})
    return _show_link(request, user, mailed=mail.can_send() and bool(user.email))


@administrators_only
@transaction.atomic
def account(request: HttpRequest, user_id: int) -> HttpResponse:
    user = get_object_or_404(_accounts().select_for_update(no_key=True), pk=user_id)
    form = AccountForm(user, user_of(request), posted(request))
    if not form.is_valid():
        return render(request, "accounts/account.html", {"form": form, "account": user})
    identity.change_details(user, form.cleaned_data)
    messages.success(request, f"The account of {user} is saved.")
    return redirect("accounts:administration")


@administrators_only
@require_POST
def password_link(request: HttpRequest, user_id: int) -> HttpResponse:
    user = get_object_or_404(_accounts(), pk=user_id)
    user.links.filter(purpose=Purpose.PASSWORD, mailed_to="").delete()
    return _show_link(request, user)


@administrators_only
@require_POST
def retry_mail(request: HttpRequest) -> HttpResponse:
    if "discard" in request.POST:
        Mail.objects.exclude(failure="").delete()
    else:
        Mail.objects.exclude(failure="").update(due_at=timezone.now(), attempts=0, failure="")
    return redirect("accounts:administration")


def _accounts() -> QuerySet[User]:
    # A course's staff hold the link to a placeholder, so it must never be given a right.
    return User.objects.filter(is_placeholder=False)


def _show_link(request: HttpRequest, user: User, mailed: bool = False) -> HttpResponse:
    address = links.absolute(request, links.path_of(links.to_hand_out(user, Purpose.PASSWORD)))
    return render(
        request, "accounts/password_link.html", {"account": user, "address": address, "mailed": mailed}
    )
