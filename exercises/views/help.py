"""The help pages, which are open to anyone."""

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from convection.quantities import QUANTITIES
from exercises.presentation.topics import TOPICS, page_of, topic_of


@login_not_required
@require_safe
def index(request: HttpRequest) -> HttpResponse:
    return render(request, "help/index.html", {"topics": TOPICS.values()})


@login_not_required
@require_safe
def step(request: HttpRequest, name: str) -> HttpResponse:
    if name not in TOPICS:
        if name not in QUANTITIES:
            raise Http404
        return redirect("help:step", topic_of(name))
    topic = TOPICS[name]
    group = [None, *(other for other in TOPICS.values() if other.group == topic.group), None]
    place = group.index(topic)
    context = {"topic": topic, "page": page_of(topic), "before": group[place - 1], "after": group[place + 1]}
    return render(request, "help/step.html", context)
