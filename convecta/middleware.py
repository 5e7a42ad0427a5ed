from collections.abc import Callable
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.contrib.auth import SESSION_KEY
from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.core.cache import caches
from django.core.exceptions import RequestDataTooBig
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils import timezone
from django.utils.deprecation import MiddlewareMixin

from convecta.errors import is_script, signed_out, still_drawing, too_many
from courses.spares import StillDrawing

Handler = Callable[[HttpRequest], HttpResponse]

# Where our server puts the time of receipt. No header can land there, as those begin with HTTP_.
RECEIVED_AT = "convecta.received_at"


def stamp_receipt(get_response: Handler) -> Handler:
    """Deadlines go by this time, taken before any wait for a thread, a session or a lock."""

    def middleware(request: HttpRequest) -> HttpResponse:
        length = request.headers.get("Content-Length", "")
        if length.isdecimal() and int(length) > settings.MAX_REQUEST_BYTES:
            raise RequestDataTooBig("The request is larger than MAX_REQUEST_BYTES.")
        stamp = request.META.get(RECEIVED_AT)
        if not stamp and request.method == "POST" and request.content_type != "multipart/form-data":
            _ = request.body  # An answer is received when its last byte is, not its first.
        request.received_at = stamp or timezone.now()  # type: ignore[attr-defined]
        return get_response(request)

    return middleware


def limit_each_account(get_response: Handler) -> Handler:
    """Counted by account, since a whole class may share one address, and by process, which costs no query."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if account := request.session.get(SESSION_KEY):
            counts, key = caches["process"], f"requests-{account}"
            counts.add(key, 0, timeout=60)
            with suppress(ValueError):  # The minute ended between those two lines.
                if counts.incr(key) > settings.REQUESTS_PER_MINUTE:
                    return too_many(request)
        return get_response(request)

    return middleware


class WaitForDraw(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        return still_drawing(request) if isinstance(exception, StillDrawing) else None


class SignInRequired(LoginRequiredMiddleware):
    """Every view needs a signed-in user unless it says otherwise. What was typed meanwhile is kept."""

    def handle_no_permission(self, request: HttpRequest, view_func: Any) -> Any:
        if is_script(request):
            return JsonResponse({"error": "You are signed out."}, status=401)
        if request.method == "POST":
            return signed_out(request)
        return super().handle_no_permission(request, view_func)
