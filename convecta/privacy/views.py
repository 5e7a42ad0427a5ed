import json

from django.contrib import messages
from django.core.serializers.json import DjangoJSONEncoder
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe

from accounts import identity, search
from accounts.access import administrators_only
from accounts.models import User
from convecta.privacy import records
from courses import names
from courses.exports.download import attachment
from courses.membership import Refused
from grading.models import Submission

SHOWN = 50
SEARCHED = (*search.ACCOUNT, *(f"enrolments__{name}" for name in names.LISTED))


@require_safe
@administrators_only
def find(request: HttpRequest) -> HttpResponse:
    """Unlike the list of accounts, this also finds those who are only on a roster."""
    query = identity.tidy_name(request.GET.get("q", ""))
    found = search.search(User.objects.order_by("pk"), query, *SEARCHED) if query else []
    people = sorted(
        User.objects.filter(pk__in=found[:SHOWN]).prefetch_related("enrolments__course"),
        key=lambda each: search.name_order(each.first_name, each.last_name, each.username),
    )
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
