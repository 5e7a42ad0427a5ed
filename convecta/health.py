from django.contrib.auth.decorators import login_not_required
from django.db import Error
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache

from grading.status import queue_status
from grading.storability import can_store


@login_not_required
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    """200 when the site can store and mark."""
    try:
        fault = queue_status().fault or ("" if can_store() else "submissions cannot be stored")
    except Error:
        fault = "the database does not answer"
    if fault:
        return JsonResponse({"status": "failing", "reason": fault}, status=503)
    return JsonResponse({"status": "ok"})
