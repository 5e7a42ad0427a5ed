"""What the class misunderstands, and who is stuck."""

from datetime import UTC, datetime

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from convection.mistakes import MISTAKES
from courses.access import course_view, received_at
from courses.models import Enrolment, Role
from courses.names import by_name
from courses.reports import mistakes
from courses.reports.stuck import STUCK_AFTER_TRIES, details, stuck_students
from courses.views.reports.filters import Filters

SHOWN_AT_A_GLANCE = 5
STUDENTS_PER_PAGE = 50


@require_safe
@course_view(Role.STAFF)
def insights(request: HttpRequest, member: Enrolment) -> HttpResponse:
    filters = Filters(request, member.course, "assignment", "section")
    ranked = mistakes.class_mistakes(filters.scope)
    weeks = mistakes.weeks_of(ranked, member.course.zone)
    rows = [(each, weeks.students(each)) for each in ranked]
    stuck = stuck_students(filters.scope, received_at(request))
    top_answers: dict[int, mistakes.PopularAnswer] = {}
    for answer in mistakes.popular_answers(filters.scope):
        top_answers.setdefault(answer.item.pk, answer)
    context = {
        "course": member.course,
        "filters": filters,
        "students": mistakes.students_marked(filters.scope),
        "rows": rows,
        "reteach": max(
            (each for each in ranked if each.unfixed), key=lambda each: each.unfixed, default=None
        ),
        "weeks": weeks.mondays,
        "busiest_week": max((count for _, counts in rows for count in counts), default=0),
        "answers": list(top_answers.values())[:SHOWN_AT_A_GLANCE],
        "stuck": details(filters.scope, stuck[:SHOWN_AT_A_GLANCE], received_at(request)),
        "stuck_count": len(stuck),
    }
    return render(request, "reports/insights.html", context)


@require_safe
@course_view(Role.STAFF)
def mistake(request: HttpRequest, member: Enrolment, name: str) -> HttpResponse:
    filters = Filters(request, member.course, "assignment", "section")
    scope = filters.scope
    ranked = mistakes.class_mistakes(scope)
    shown = next((each for each in ranked if each.name == name), None)
    if shown is None:
        if name not in MISTAKES and not filters.narrows:
            raise Http404
        shown = mistakes.described(name)
    weeks, people = mistakes.weeks_of(ranked, member.course.zone), scope.people()
    latest = [(people[pk], each[-1], len(each)) for pk, each in shown.occasions.items() if pk in people]
    latest.sort(key=lambda row: (row[1].fixed, by_name(row[0])))
    page = Paginator(latest, STUDENTS_PER_PAGE).get_page(request.GET.get("page"))
    sample = [occasion.work for _, occasion, _ in latest[:1]]
    context = {
        "course": member.course,
        "filters": filters,
        "mistake": shown,
        "students": mistakes.students_marked(scope),
        "weeks": [f"{monday.day} {monday:%b}" for monday in weeks.mondays],
        "by_week": weeks.students(shown),
        "by_exercise": mistakes.by_exercise(shown, scope),
        "example": mistakes.feedback_given(sample).get((sample[0], name)) if sample else None,
        "page": page,
        "rows": [
            (
                student,
                scope.items.get(last.item or 0),
                datetime.fromtimestamp(last.at, UTC),
                last.fixed,
                count,
            )
            for student, last, count in page
        ],
    }
    return render(request, "reports/mistake.html", context)


@require_safe
@course_view(Role.STAFF)
def stuck(request: HttpRequest, member: Enrolment) -> HttpResponse:
    filters = Filters(request, member.course, "assignment", "section")
    found = stuck_students(filters.scope, received_at(request))
    page = Paginator(found, STUDENTS_PER_PAGE).get_page(request.GET.get("page"))
    context = {
        "course": member.course,
        "filters": filters,
        "page": page,
        "stuck": details(filters.scope, page, received_at(request)),
        "tries": STUCK_AFTER_TRIES,
    }
    return render(request, "reports/stuck.html", context)
