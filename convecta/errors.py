"""Error pages. Each hands a failed form back, so that nothing typed is lost, and none needs the database."""

from django.core.exceptions import SuspiciousOperation
from django.http import HttpRequest, HttpResponse, UnreadablePostError
from django.http.multipartparser import MultiPartParserError
from django.middleware.csrf import get_token
from django.template.loader import render_to_string


def is_script(request: HttpRequest) -> bool:
    return request.headers.get("X-Requested-With") == "fetch" or "HX-Request" in request.headers


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _page(400, "That request can’t be read", "It may be too large, or sent to the wrong address.")


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _page(403, "Not for your role", "Your account may not open this page or make this change.")


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _page(404, "Nothing here", "This page doesn’t exist, or it belongs to someone else.")


def server_error(request: HttpRequest) -> HttpResponse:
    return _page(500, "Something went wrong on our side", "Please try again in a moment.", retry=request)


def signed_out(request: HttpRequest) -> HttpResponse:
    return _page(401, "You are signed out", "Sign in again in a new tab, then come back here.", request, True)


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    # Only our own pages get a fresh token: another site's form must not be one click from being accepted.
    ours = request.headers.get("Origin") == f"{request.scheme}://{request.get_host()}"
    advice = "It was opened before you last signed in, or your browser blocks cookies."
    return _page(403, "That form is out of date", advice, retry=request if ours else None)


def _page(
    status: int, heading: str, advice: str, retry: HttpRequest | None = None, sign_in: bool = False
) -> HttpResponse:
    context: dict[str, object] = {"heading": heading, "advice": advice, "sign_in": sign_in}
    if retry is not None and (typed := _typed(retry)):
        context |= {"typed": typed, "csrf_token": get_token(retry)}
    return HttpResponse(render_to_string("error.html", context), status=status)


def _typed(request: HttpRequest) -> list[tuple[str, str]]:
    try:
        fields = list(request.POST.lists())
    except (SuspiciousOperation, UnreadablePostError, MultiPartParserError):
        return []
    if request.FILES or any("password" in name or "_token" in name for name, _ in fields):
        return []
    return [(name, value) for name, values in fields if name != "csrfmiddlewaretoken" for value in values]
