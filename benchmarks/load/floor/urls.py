from django.http import HttpRequest, JsonResponse
from django.urls import re_path

from benchmarks.load.floor.models import Row
from benchmarks.load.floor.tasks import update
from convecta.health import healthz


def store(request: HttpRequest) -> JsonResponse:
    row = Row.objects.create(text=request.body.decode())
    update.delay(row.pk)
    return JsonResponse({"key": f"after-{row.pk}"}, status=202)


urlpatterns = [re_path("^healthz$", healthz), re_path("^courses/", store)]
