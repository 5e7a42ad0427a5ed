from django.http import HttpRequest, JsonResponse
from django.urls import re_path

from benchmarks.load.floor.models import Row
from benchmarks.load.floor.tasks import update
from convecta.health import healthz


def store(request: HttpRequest) -> JsonResponse:
    row = Row.objects.create(text=request.body.decode())
    update.delay(row.pk)
    response = JsonResponse({"key": f"after-{row.pk}"}, status=202)
    response["Content-Length"] = len(response.content)  # Without it, Waitress closes the connection.
    return response


urlpatterns = [re_path("^healthz$", healthz), re_path("^courses/", store)]
