"""Single sign-on by OpenID Connect. A person is the provider's subject, never an e-mail address."""

import hashlib
import logging
from typing import Any, NoReturn

from allauth.account.adapter import DefaultAccountAdapter
from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from django.conf import settings
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from accounts import identity
from accounts.models import User

log = logging.getLogger(__name__)

PROVIDER = "sso"
UNAVAILABLE = "Single sign-on didn’t finish. Please try again."
_INVITED = "invited"


def provider() -> dict[str, Any] | None:
    configured: dict[str, Any] = settings.SOCIALACCOUNT_PROVIDERS
    return configured["openid_connect"]["APPS"][0] if configured else None


def provider_name() -> str:
    return app["name"] if (app := provider()) else ""


def admit_newcomer(request: HttpRequest) -> None:
    """This visitor holds a working link to a course, so single sign-on may make them an account."""
    if provider():
        request.session[_INVITED] = True


def turn_back(request: HttpRequest, message: str) -> HttpResponse:
    messages.error(request, message)
    return redirect("accounts:profile" if request.user.is_authenticated else "account_login")


class AccountAdapter(DefaultAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def add_message(self, *_: Any, **__: Any) -> None:
        """Our pages say what happened in their own words."""

    def respond_user_inactive(self, request: HttpRequest, user: User) -> HttpResponse:
        return turn_back(request, "This account is switched off. Ask the site’s administrator.")


class ProviderAdapter(DefaultSocialAccountAdapter):
    def populate_user(self, request: HttpRequest, sociallogin: Any, data: dict[str, Any]) -> Any:
        # Subjects are unique only within one issuer, and the operator may change to another.
        issuer = sociallogin.provider.app.settings["server_url"]
        sociallogin.account.uid = hashlib.sha256(f"{issuer} {sociallogin.account.uid}".encode()).hexdigest()
        return super().populate_user(request, sociallogin, data)

    def pre_social_login(self, request: HttpRequest, sociallogin: Any) -> None:
        vouched = next((each.email for each in sociallogin.email_addresses if each.verified), "")
        if sociallogin.state.get("process") == "connect":
            self._connect(request, sociallogin, vouched)
        elif not sociallogin.is_existing:
            self._admit(request, sociallogin, vouched)
        elif sociallogin.user.is_active:
            identity.confirm_email(sociallogin.user, vouched)

    def on_authentication_error(self, request: HttpRequest, *_: Any, **details: Any) -> NoReturn:
        if fault := details.get("exception"):
            log.warning("Single sign-on failed (%s). Check the client ID and secret.", type(fault).__name__)
        raise ImmediateHttpResponse(turn_back(request, UNAVAILABLE))

    def get_connect_redirect_url(self, request: HttpRequest, socialaccount: Any) -> str:
        return reverse("accounts:profile")

    def _connect(self, request: HttpRequest, sociallogin: Any, vouched: str) -> None:
        if not isinstance(request.user, User):
            raise ImmediateHttpResponse(turn_back(request, UNAVAILABLE))
        if sociallogin.is_existing and sociallogin.user != request.user:
            raise ImmediateHttpResponse(turn_back(request, "That sign-in belongs to another account here."))
        identity.confirm_email(request.user, vouched)
        messages.success(request, f"You can now sign in with {provider_name()}.")

    @transaction.atomic
    def _admit(self, request: HttpRequest, sociallogin: Any, vouched: str) -> None:
        wished = sociallogin.user
        holders = identity.with_email(wished.email)
        listed = identity.with_email(vouched).filter(is_placeholder=True, enrolments__dropped=False).exists()
        expected = listed or request.session.get(_INVITED)
        # An address that somebody merely typed must not keep its real owner out.
        accounts = holders.filter(email_confirmed=True) if expected else holders.filter(is_placeholder=False)
        if accounts.exists():
            advice = "Sign in to it the way you did before, then connect single sign-on from your profile."
            raise ImmediateHttpResponse(turn_back(request, f"An account here has your address. {advice}"))
        if not expected:
            advice = "Open the link that your course’s staff gave you, and sign in from there."
            raise ImmediateHttpResponse(turn_back(request, f"You have no account here yet. {advice}"))
        username = wished.username or wished.email.partition("@")[0]
        identity.release_username(username)
        user = identity.make_account(
            username, email=wished.email, first_name=wished.first_name, last_name=wished.last_name
        )
        sociallogin.connect(request, user)
        identity.confirm_email(user, vouched)
        request.session.pop(_INVITED, None)
