"""The staff's front page, and an assignment's own."""

from datetime import timedelta
from functools import partial

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from accounts.once import once
from courses.access import course_view, received_at
from courses.models import Assignment, Enrolment, Regrade, Role
from courses.teaching import assignments, items, progress, terms
from courses.teaching.forms.assignment import form_for, suggest
from courses.teaching.forms.items import ReadyCourseForm
from courses.teaching.ready_course import copy_ready_course
from courses.teaching.wording import count
from courses.views.teaching.shared import asking_first, assignment_of, posted, taking_turns, telling_refusal
from exercises import library
from exercises.faults import InvalidExercise


@require_safe
@course_view(Role.STAFF)
def front(request: HttpRequest, member: Enrolment) -> HttpResponse:
    today = timezone.localdate()
    monday = today + timedelta(days=-today.weekday() % 7)
    return _front(request, member, ReadyCourseForm(initial={"start": monday}))


@require_POST
@course_view(Role.INSTRUCTOR)
def ready_course(request: HttpRequest, member: Enrolment) -> HttpResponse:
    form = ReadyCourseForm(request.POST)
    if not form.is_valid():
        return _front(request, member, form)
    try:
        made = copy_ready_course(member.course, by=member.user, **form.cleaned_data)
    except InvalidExercise:
        form.add_error(
            None, "Your copy of one of its exercises has faults. Put that right under Exercises first."
        )
        return _front(request, member, form)
    if made:
        messages.success(
            request, f"Copied {count(len(made), 'assignment')}. Their exercises are yours to edit."
        )
    else:
        messages.info(request, "The course has all of these assignments already.")
    return redirect("teaching:assignments", member.course_id)


def _front(request: HttpRequest, member: Enrolment, form: ReadyCourseForm) -> HttpResponse:
    course, now = member.course, received_at(request)
    present = list(course.assignments.all())
    ready = library.course()
    context = {
        "member": member,
        "rows": progress.progress(course, present, now),
        "calls": progress.needs_attention(member, now),
        "has_students": course.students().exists(),
        "ready": ready,
        "offers_ready": not {each.title for each in ready.assignments} <= {each.title for each in present},
        "form": form,
    }
    return render(request, "teaching/assignments.html", context)


@require_safe
@course_view(Role.STAFF)
def detail(request: HttpRequest, member: Enrolment, assignment_id: int) -> HttpResponse:
    assignment, now = assignment_of(member, assignment_id), received_at(request)
    scored = progress.scored_by_item(assignment)
    context = {
        "member": member,
        "assignment": assignment,
        "row": progress.progress(member.course, [assignment], now)[0],
        "items": [
            (item, scored.get(item.pk, 0)) for item in progress.with_newest_version(assignment.items.all())
        ],
        "late_work": terms.late_work(assignment),
        "releases_at": assignment.solutions_at and max(assignment.solutions_at, assignment.closes_at),
        "now": now,
        "regrade": assignment.regrades.filter(state__in=Regrade.OPEN).first(),
    }
    return render(request, "teaching/assignment.html", context)


@course_view(Role.INSTRUCTOR)
def create(request: HttpRequest, member: Enrolment, kind: str) -> HttpResponse:
    if kind not in Assignment.Kind.values:
        raise Http404
    assignment = Assignment(course=member.course, kind=kind)
    suggest(assignment)
    form = form_for(assignment, posted(request))
    namesake = None
    if form.is_valid():
        # Whoever goes Back to mend a date means the same assignment. Only our own page can put the question.
        if "asks" in request.POST and "another" not in request.GET and "second" not in request.POST:
            drafts = member.course.assignments.filter(kind=kind, published=False)
            namesake = drafts.filter(title=form.cleaned_data["title"]).last()
        create_it = partial(member.course.assignments.create, kind=kind, **form.settings())
        if made := once(request, lambda: None if namesake else create_it())[0]:
            return redirect("teaching:add_items", member.course_id, made.pk)
    context = {"member": member, "assignment": assignment, "form": form, "namesake": namesake}
    return render(request, "teaching/edit.html", context)


@course_view(Role.INSTRUCTOR)
def edit(request: HttpRequest, member: Enrolment, assignment_id: int) -> HttpResponse:
    with taking_turns(request, member):
        assignment = assignment_of(member, assignment_id)
        form, undecided = form_for(assignment, posted(request)), _undecided(assignment)
        context = {"member": member, "assignment": assignment, "form": form, "undecided": undecided}
        if form.is_valid():
            with telling_refusal(request, form), asking_first(request, context) as agreed:
                regrade = assignments.change(assignment, form.settings(), member.user, agreed)
                if not regrade or not undecided or regrade.terms != undecided.terms:
                    _tell_if_discarded(request, undecided)
                if regrade:
                    return redirect("teaching:regrade", member.course_id, regrade.pk)
                messages.success(request, "Saved.")
                return redirect("teaching:assignment", member.course_id, assignment.pk)
    return render(request, "teaching/edit.html", context)


def _undecided(assignment: Assignment) -> Regrade | None:
    return assignment.regrades.filter(state__in=Regrade.UNDECIDED).first()


def _tell_if_discarded(request: HttpRequest, regrade: Regrade | None) -> None:
    if regrade and _undecided(regrade.assignment) != regrade:
        messages.info(request, "The earlier change that was waiting in a preview is discarded.")


@require_POST
@course_view(Role.INSTRUCTOR)
def publish(request: HttpRequest, member: Enrolment, assignment_id: int) -> HttpResponse:
    published = "hide" not in request.POST
    with telling_refusal(request):
        assignments.set_published(assignment_of(member, assignment_id), published, member.user)
        messages.success(request, "Published." if published else "Hidden from students. Their work is kept.")
    return redirect("teaching:assignment", member.course_id, assignment_id)


@require_POST
@course_view(Role.INSTRUCTOR)
def release_solutions(request: HttpRequest, member: Enrolment, assignment_id: int) -> HttpResponse:
    assignment = assignment_of(member, assignment_id)
    undecided = _undecided(assignment)
    assignments.release_solutions(assignment, received_at(request))
    _tell_if_discarded(request, undecided)
    messages.success(
        request, "Solutions are released. Each student sees them once their own close has passed."
    )
    return redirect("teaching:assignment", member.course_id, assignment_id)


@course_view(Role.INSTRUCTOR)
def delete(request: HttpRequest, member: Enrolment, assignment_id: int) -> HttpResponse:
    assignment = assignment_of(member, assignment_id)
    if request.method == "POST":
        with telling_refusal(request):
            assignments.delete(assignment)
            messages.success(request, f"Deleted “{assignment}”.")
            return redirect("teaching:assignments", member.course_id)
    context = {
        "member": member,
        "assignment": assignment,
        "worked": items.have_student_work(assignment.items.all()),
    }
    return render(request, "teaching/delete.html", context)
