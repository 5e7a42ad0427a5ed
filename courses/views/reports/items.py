"""The exercises' statistics, and all answers to one of them."""

from collections.abc import Sequence
from html import escape
from itertools import groupby

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.safestring import SafeString, mark_safe
from django.views.decorators.http import require_safe

from courses.access import course_view
from courses.models import Enrolment, Item, Role
from courses.reports import items as analysis
from courses.reports import mistakes
from courses.reports.answers import Answer, Which, answers
from courses.templatetags.course_tags import percent
from courses.views.reports.filters import Filters
from exercises.answer_sheet import VERDICTS
from exercises.kinds import ANSWER
from exercises.questions import Field

TRIES_SHOWN: dict[Which, str] = {"last": "Last try", "first": "First try", "every": "Every try"}
_SIGNS = {
    verdict: f'<span class="sign" role="img" aria-label="{label}">{sign}</span> '
    for verdict, (sign, label) in VERDICTS.items()
}


@require_safe
@course_view(Role.STAFF)
def items(request: HttpRequest, member: Enrolment) -> HttpResponse:
    filters = Filters(request, member.course, "section")
    analyses = analysis.analyse(filters.scope).values()
    groups = [(key, list(group)) for key, group in groupby(analyses, lambda each: each.item.assignment)]
    return render(
        request, "reports/items.html", {"course": member.course, "filters": filters, "groups": groups}
    )


@require_safe
@course_view(Role.STAFF)
def item(request: HttpRequest, member: Enrolment, item_id: int) -> HttpResponse:
    shown, filters = _item(member, item_id), Filters(request, member.course, "section")
    scope = filters.scope
    digests = list(scope.digests(shown).defer("slips", "wrong_answers"))
    steps = (
        analysis.fall_off(analysis.fields_of(shown), digests) if shown.version.kind == "calculation" else []
    )
    context = {
        "course": member.course,
        "filters": filters,
        "item": shown,
        "analysis": analysis.analyse(scope, also=shown)[shown.pk],
        "enrolled": scope.students().count(),
        "score_bands": analysis.SCORE_BANDS,
        "score_counts": analysis.score_counts(scope, shown),
        "try_bands": analysis.TRY_COUNTS,
        "try_counts": analysis.try_counts(digests),
        "steps": steps,
        "worst_step": max((step for step in steps if step.lost), key=lambda step: step.lost, default=None),
        "mistakes": mistakes.class_mistakes(scope, shown),
        "answers": mistakes.popular_answers(scope, shown),
    }
    return render(request, "reports/item.html", context)


@require_safe
@course_view(Role.STAFF)
def all_answers(request: HttpRequest, member: Enrolment, item_id: int) -> HttpResponse:
    shown, filters = _item(member, item_id), Filters(request, member.course, "section")
    which: Which = next((each for each in TRIES_SHOWN if each == request.GET.get("tries")), "last")
    found = answers(filters.scope, shown, which)
    named = any(answer.findings for answer in found)
    typed = {name for answer in found for name in answer.entries}
    fields = [field for field in analysis.fields_of(shown) if not field.optional or field.name in typed]
    context = {
        "course": member.course,
        "filters": filters,
        "item": shown,
        "tries_shown": TRIES_SHOWN,
        "which": which,
        "fields": fields,
        "count": len(found),
        "named": named,
        "rows": _rows(member, shown, fields, found, named),
        "verdicts": [(name, *VERDICTS[name]) for name in ("correct", "carried", "wrong", "blank")],
    }
    return render(request, "reports/answers.html", context)


def _item(member: Enrolment, item_id: int) -> Item:
    found = Item.objects.select_related("assignment", "version").defer("version__frozen")
    return get_object_or_404(found, pk=item_id, assignment__course=member.course_id)


def _rows(
    member: Enrolment, shown: Item, fields: Sequence[Field], found: Sequence[Answer], named: bool
) -> SafeString:
    """Written here because the template engine needs seconds for the 40,000 cells of a large class."""
    names = {
        student.pk: f'<a href="{reverse("teaching:score", args=[member.course_id, shown.pk, student.pk])}">'
        f"{escape(student.name)}</a>"
        for student in {answer.student for answer in found}
    }
    # A choice is stored by its key. Its label is HTML already.
    labels = {field.name: dict(field.options) if field.name != ANSWER else {} for field in fields}
    parts = []
    for answer in found:
        steps = answer.result["steps"] if answer.result else {}
        score = percent(answer.result["score"]) if answer.result else "Not marked"
        parts.append(f'<tr><th scope="row">{names[answer.student.pk]}</th>')
        parts.append(f'<td class="num">{answer.number}</td><td class="num">{score}</td>')
        if named:
            parts.append(f'<td class="named">{escape("; ".join(answer.findings))}</td>')
        for name, options in labels.items():
            text = answer.entries.get(name, "")
            verdict = steps[name]["verdict"] if name in steps else ""
            parts.append(
                f'<td class="{verdict}">{_SIGNS.get(verdict, "")}{options.get(text) or escape(text)}</td>'
            )
        parts.append("</tr>")
    return mark_safe("".join(parts))
