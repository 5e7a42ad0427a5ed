from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from courses.models import Enrolment


def my_courses(request: HttpRequest) -> HttpResponse:
    enrolments = Enrolment.objects.filter(user=request.user.pk, dropped=False).select_related("course")
    return render(
        request, "courses/my_courses.html", {"enrolments": enrolments.order_by("-course__created_at")}
    )
