from collections.abc import Callable
from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils import timezone

from convecta.errors import is_script, signed_out

Handler = Callable[[HttpRequest], HttpResponse]


def stamp_receipt(get_response: Handler) -> Handler:
    """Deadlines go by this time, taken before any wait for a session or a lock."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.method == "POST" and request.content_type != "multipart/form-data":
            _ = request.body  # An answer is received when its last byte is, not its first.
        request.received_at = timezone.now()  # type: ignore[attr-defined]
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
