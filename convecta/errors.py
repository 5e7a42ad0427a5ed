"""Error pages. Each hands a failed form back, so that nothing typed is lost, and none needs the database."""

from django.conf import settings
from django.core.exceptions import DisallowedHost, SuspiciousOperation
from django.http import HttpRequest, HttpResponse, JsonResponse, UnreadablePostError
from django.http.multipartparser import MultiPartParserError
from django.middleware.csrf import get_token
from django.template.loader import render_to_string


def is_script(request: HttpRequest) -> bool:
    return request.headers.get("X-Requested-With") == "fetch" or "HX-Request" in request.headers


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if isinstance(exception, DisallowedHost):
        return _page(400, "Not this site’s address", "Its operator sets the address with CONVECTA_URL.")
    form, upload = settings.DATA_UPLOAD_MAX_MEMORY_SIZE >> 20, settings.MAX_REQUEST_BYTES >> 20
    limits = f"A form may hold {form} MB of text and {upload} MB of files. Go back to see what you typed."
    return _page(400, "That request is too large, or can’t be read", limits)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _page(403, "Not for your role", "Your account may not open this page or make this change.")


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _page(404, "Nothing here", "This page doesn’t exist, or it belongs to someone else.")


def server_error(request: HttpRequest) -> HttpResponse:
    return _page(500, "Something went wrong on our side", "Please try again in a moment.", retry=request)


def signed_out(request: HttpRequest) -> HttpResponse:
    return _page(401, "You are signed out", "Sign in again in a new tab, then come back here.", request, True)


def too_many(request: HttpRequest) -> HttpResponse:
    advice = "Your account has sent too many requests. Wait a minute."
    if is_script(request):
        return JsonResponse({"error": advice}, status=429, headers={"Retry-After": "60"})
    return _page(429, "Too many requests", advice, retry=request)


def still_drawing(request: HttpRequest) -> HttpResponse:
    """Our server asks again by itself, so this is seen only after a long wait."""
    advice = "Many students are opening this exercise at once."
    if request.method == "GET":
        response = _page(503, "Your problem is still being drawn", f"{advice} This page keeps trying.")
        response.headers["Refresh"] = "1"
    else:
        response = _page(503, "Your problem could not be drawn yet", f"{advice} Try again in a moment.")
    response.headers["Retry-After"] = "1"
    return response


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    advice = "It was opened before you last signed in, or your browser blocks cookies."
    return _page(403, "That form is out of date", advice, retry=request)


def _page(
    status: int, heading: str, advice: str, retry: HttpRequest | None = None, sign_in: bool = False
) -> HttpResponse:
    context: dict[str, object] = {"heading": heading, "advice": advice, "sign_in": sign_in}
    if retry is not None and (typed := _typed(retry)):
        context |= {"typed": typed, "csrf_token": get_token(retry)}
    return HttpResponse(render_to_string("error.html", context), status=status)


def _typed(request: HttpRequest) -> list[tuple[str, str]]:
    try:
        # Only our own forms get a fresh token: another site's must not be one click from being accepted.
        if request.headers.get("Origin") not in (
            settings.SITE_URL,
            f"{request.scheme}://{request.get_host()}",
        ):
            return []
        fields = list(request.POST.lists())
    except (SuspiciousOperation, UnreadablePostError, MultiPartParserError):
        return []
    if request.FILES or any("password" in name or "_token" in name for name, _ in fields):
        return []
    return [(name, value) for name, values in fields if name != "csrfmiddlewaretoken" for value in values]
