import json

from django.contrib import messages
from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe

from accounts import identity
from accounts.access import administrators_only
from accounts.models import User
from convecta.privacy import records
from courses.exports.download import attachment
from courses.membership import Refused
from grading.models import Submission

SHOWN = 50
SEARCHED = (
    "username",
    "email",
    "first_name",
    "last_name",
    "enrolments__student_id",
    "enrolments__listed_username",
    "enrolments__listed_email",
)


@require_safe
@administrators_only
def find(request: HttpRequest) -> HttpResponse:
    """Unlike the list of accounts, this also finds those who are only on a roster."""
    query = identity.tidy_name(request.GET.get("q", ""))
    found = User.objects.all() if query else User.objects.none()
    for word in query.split()[:4]:
        found = found.filter(Q(*((f"{name}__icontains", word) for name in SEARCHED), _connector=Q.OR))
    people = found.distinct().order_by("last_name", "pk").prefetch_related("enrolments__course")[:SHOWN]
    return render(request, "privacy/find.html", {"query": query, "people": people})


@administrators_only
def person(request: HttpRequest, user_id: int) -> HttpResponse:
    subject = get_object_or_404(User, pk=user_id)
    refusal = ""
    if request.method == "POST":
        try:
            if request.POST.get("username", "").strip() != subject.username:
                raise Refused("That is not this person’s username. Nothing was erased.")
            records.erase(subject)
        except Refused as error:
            refusal = str(error)
        else:
            messages.success(request, "The account and all its work are erased.")
            return redirect("privacy:find")
    submissions = Submission.objects.filter(work__student=subject).count()
    return render(
        request, "privacy/person.html", {"person": subject, "submissions": submissions, "refusal": refusal}
    )


@require_safe
@administrators_only
def export(request: HttpRequest, user_id: int) -> HttpResponse:
    subject = get_object_or_404(User, pk=user_id)
    text = json.dumps(records.export(subject), cls=DjangoJSONEncoder, indent=1, ensure_ascii=False)
    return attachment(text.encode(), f"Convecta data of {subject.username}", "json")
