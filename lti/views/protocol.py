"""The addresses that an LMS is given."""

from django.http import HttpRequest, HttpResponse, HttpResponseRedirect, JsonResponse
from django.shortcuts import redirect
from django.urls import reverse

from accounts.links import absolute
from lti import handshake, keys, registration
from lti.addresses import origin_of
from lti.errors import Refusal
from lti.models import Launch
from lti.views import browser


@browser.reached_from_lms("GET", "HEAD")
def jwks(request: HttpRequest) -> HttpResponse:
    return JsonResponse({"keys": [keys.as_jwk(key) for key in keys.published()]})


@browser.reached_from_lms("GET", "POST")
def login(request: HttpRequest) -> HttpResponse:
    begun = handshake.begin(request.POST.dict() or request.GET.dict())
    # An LMS answers a login only once, so a frame first finds out whether it keeps cookies.
    framed = browser.is_framed(request)
    return browser.bind(
        request, redirect("lti:check", begun.state) if framed else _to_lms(request, begun), begun
    )


@browser.reached_from_lms("GET")
def check(request: HttpRequest, state: str) -> HttpResponse:
    begun = handshake.find(state)
    if browser.is_bound(request, begun):
        return _to_lms(request, begun)
    return browser.launch_page(request, "no_cookies", begun)


def _to_lms(request: HttpRequest, begun: Launch) -> HttpResponse:
    return HttpResponseRedirect(handshake.authorization_url(begun, absolute(request, reverse("lti:launch"))))


@browser.reached_from_lms("POST")
def launch(request: HttpRequest) -> HttpResponse:
    if not request.POST.get("state"):
        raise Refusal("This address is for an LMS to open, and the request lacks its “state”.")
    begun = handshake.find(request.POST["state"])
    if begun.message:
        raise Refusal(handshake.REPLAYED)
    if not browser.is_bound(request, begun):
        return browser.launch_page(request, "no_cookies", begun, 403, reason=browser.OTHER_BROWSER)
    if error := request.POST.get("error"):
        said = request.POST.get("error_description") or error
        raise Refusal(f"The LMS did not confirm who you are: {said[:300]}", 403)
    handshake.accept(begun, request.POST.get("id_token", ""))
    # The session's cookie does not come with another site's POST, but it does with the GET that follows.
    return redirect("lti:proceed", begun.state)


@browser.reached_from_lms("GET", "POST")
def register(request: HttpRequest, token: str) -> HttpResponse:
    invitation = registration.find(token)
    configuration_url = request.GET.get("openid_configuration", "")
    if not (origin := origin_of(configuration_url)):
        raise Refusal("Paste this link into the LMS’s form for dynamic registration, which then opens it.")
    if origin not in invitation.origins:
        raise Refusal(
            f"The LMS keeps its configuration at {origin}, which this link does not name. "
            "If that address is the LMS’s, Convecta’s administrator can make a link that does.",
            403,
        )
    context: dict[str, object] = {"invitation": invitation, "origin": origin}
    if request.method == "POST":
        bearer = request.GET.get("registration_token", "")
        site_url = absolute(request, "/")[:-1]
        context["platform"] = registration.register(invitation, configuration_url, bearer, site_url)
    return browser.page(request, "register", invitation.origins, context)
