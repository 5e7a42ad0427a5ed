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

from convecta.errors import is_script, signed_out, too_many

Handler = Callable[[HttpRequest], HttpResponse]


def stamp_receipt(get_response: Handler) -> Handler:
    """Deadlines go by this time, taken before any wait for a session or a lock."""

    def middleware(request: HttpRequest) -> HttpResponse:
        length = request.headers.get("Content-Length", "")
        if length.isdecimal() and int(length) > settings.MAX_REQUEST_BYTES:
            raise RequestDataTooBig("The request is larger than MAX_REQUEST_BYTES.")
        if request.method == "POST" and request.content_type != "multipart/form-data":
            _ = request.body  # An answer is received when its last byte is, not its first.
        request.received_at = timezone.now()  # type: ignore[attr-defined]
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


class SignInRequired(LoginRequiredMiddleware):
    """Every view needs a signed-in user unless it says otherwise. What was typed meanwhile is kept."""

    def handle_no_permission(self, request: HttpRequest, view_func: Any) -> Any:
        if is_script(request):
            return JsonResponse({"error": "You are signed out."}, status=401)
        if request.method == "POST":
            return signed_out(request)
        return super().handle_no_permission(request, view_func)
