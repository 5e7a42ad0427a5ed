"""Pages that an LMS may frame, and the cookie that ties a launch to one browser."""

from collections.abc import Iterable
from functools import wraps
from typing import Any

from csp.decorators import csp_replace
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache
from django.views.decorators.clickjacking import xframe_options_exempt
from django.views.decorators.csrf import csrf_exempt

from accounts.access import View
from accounts.links import absolute
from lti import handshake
from lti.errors import Refusal
from lti.models import Launch

OTHER_BROWSER = "This launch began in another browser, or this browser does not keep Convecta’s cookies."


def keeps_opener(view: View) -> View:
    """A new window must be able to answer the LMS's dialog. One page without this would part them."""

    @wraps(view)
    def kept(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
        response = view(request, **arguments)
        response["Cross-Origin-Opener-Policy"] = "unsafe-none"
        return response

    return kept


def reached_from_lms(*methods: str) -> Any:
    """For a view that has no session and no CSRF cookie to go by, and that may raise a `Refusal`."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
            response: HttpResponseBase
            try:
                if request.method not in methods:
                    raise Refusal("This address is for an LMS to open. There is nothing to see here.", 405)
                response = view(request, **arguments)
            except Refusal as refusal:
                response = refused(request, refusal)
                response["Allow"] = ", ".join(methods)
            return response

        return login_not_required(csrf_exempt(never_cache(keeps_opener(guarded))))

    return decorate


def page(
    request: HttpRequest, name: str, ancestors: Iterable[str], context: dict[str, Any], status: int = 200
) -> HttpResponse:
    """A page that these origins may frame."""

    @xframe_options_exempt
    @csp_replace({"frame-ancestors": list(ancestors)})
    def respond(request: HttpRequest) -> HttpResponse:
        return render(request, f"lti/{name}.html", context | {"framed": is_framed(request)}, status=status)

    return respond(request)


def launch_page(
    request: HttpRequest, name: str, launch: Launch, status: int = 200, **context: Any
) -> HttpResponse:
    return page(request, name, launch.platform.origins, context | {"launch": launch}, status)


def refused(request: HttpRequest, refusal: Refusal) -> HttpResponse:
    # It has nothing to click, and must be readable in the very LMS that is not registered yet.
    return page(request, "refused", ["*"], {"reason": str(refusal)}, refusal.status)


def is_framed(request: HttpRequest) -> bool:
    return request.headers.get("Sec-Fetch-Dest") in ("iframe", "frame")


def require_own_form(request: HttpRequest) -> None:
    if request.headers.get("Origin") not in (
        absolute(request, "/")[:-1],
        request.build_absolute_uri("/")[:-1],
    ):
        raise Refusal("This form was not sent from Convecta’s own page.", 403)


def bind(request: HttpRequest, response: HttpResponse, launch: Launch) -> HttpResponse:
    """Each launch has a cookie of its own, so two tabs never overwrite each other's."""
    framed, plain = _cookie_names(launch)
    options: dict[str, Any] = {"max_age": handshake.LIFETIME, "path": "/lti/", "httponly": True}
    response.set_cookie(framed, launch.secret, secure=True, **options)
    # A partitioned cookie works in a frame where other sites' are blocked. Python 3.11 has no name for it.
    response.cookies[framed]["samesite"] = "None; Partitioned"
    if not request.is_secure():  # Not every browser takes a secure cookie from localhost.
        response.set_cookie(plain, launch.secret, **options)
    return response


def unbind(request: HttpRequest, response: HttpResponse, launch: Launch) -> HttpResponse:
    """A day of launches must not fill the browser's headers."""
    bind(request, response, launch)
    for name in set(_cookie_names(launch)) & set(response.cookies):
        response.cookies[name].update({"max-age": "0", "expires": "Thu, 01 Jan 1970 00:00:00 GMT"})
    return response


def is_bound(request: HttpRequest, launch: Launch) -> bool:
    held = (request.COOKIES.get(name, "") for name in _cookie_names(launch))
    return any(constant_time_compare(value, launch.secret) for value in held)


def own_launch(request: HttpRequest, state: str) -> Launch:
    launch = handshake.find(state)
    if launch.finished:
        raise Refusal(handshake.REPLAYED)
    if not is_bound(request, launch):
        raise Refusal(OTHER_BROWSER, 403)
    return launch


def _cookie_names(launch: Launch) -> tuple[str, str]:
    return f"__Secure-lti-{launch.state[:12]}", f"lti-{launch.state[:12]}"
