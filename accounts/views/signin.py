from typing import Any

from allauth.socialaccount.providers.openid_connect import views as openid
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView
from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_GET, require_POST

from accounts import limits, sso
from accounts.forms import SignInForm

# What a provider that is down, or that answers with something other than the protocol, raises.
_PROVIDER_FAULTS = (OSError, ValueError, KeyError)


class SignIn(LoginView):
    template_name = "accounts/sign_in.html"
    form_class = SignInForm  # type: ignore[assignment]

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(**context, sso_name=sso.provider_name())

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        limits.remember_browser(response, form.get_user())
        return response

    def form_invalid(self, form: Any) -> HttpResponse:
        response = super().form_invalid(form)
        if form.has_error("__all__", "limited"):
            response.status_code = 429
        return response


@login_not_required
@require_POST
def start_sso(request: HttpRequest, provider_id: str) -> HttpResponse:
    return _through_provider(openid.login, request, provider_id)


@login_not_required
@require_GET
def finish_sso(request: HttpRequest, provider_id: str) -> HttpResponse:
    return _through_provider(openid.callback, request, provider_id)


def _through_provider(view: Any, request: HttpRequest, provider_id: str) -> HttpResponse:
    try:
        response: HttpResponse = view(request, provider_id)
    except _PROVIDER_FAULTS as fault:
        sso.log.warning("The identity provider failed (%s).", type(fault).__name__)
        return sso.turn_back(request, sso.UNAVAILABLE)
    return response
