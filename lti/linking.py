"""Which course, and which assignment, a launch leads to."""

from django.db import transaction
from django.db.models import QuerySet

from accounts.models import User
from courses import membership
from courses.models import Assignment, Course, Role
from lti import identities, members, roster
from lti.claims import Message
from lti.models import CourseLink, Platform


def link_for(platform: Platform, message: Message) -> CourseLink | None:
    links = platform.links.select_related("course").filter(context_id=message.context_id or "")
    return next((link for link in links if message.deployment in link.deployments), None)


def courses_taught(users: list[User]) -> QuerySet[Course]:
    teaching = {"archived": False, "enrolments__role": Role.INSTRUCTOR, "enrolments__dropped": False}
    return Course.objects.filter(enrolments__user__in=users, **teaching).distinct().order_by("-created_at")


@transaction.atomic
def link_new_course(platform: Platform, message: Message, title: str, time_zone: str) -> None:
    if _is_linked(platform, message):
        return
    instructor = identities.identify(platform.issuer, message).user
    link = _link(platform, message, membership.create_course(title, instructor, time_zone=time_zone))
    if link.members_url:
        roster.request_sync(link)


@transaction.atomic
def link_course(platform: Platform, message: Message, course: Course) -> None:
    if not _is_linked(platform, message):
        _link(platform, message, course)


def _is_linked(platform: Platform, message: Message) -> bool:
    """Takes a lock first, so that a double click or a colleague makes no second course."""
    Platform.objects.select_for_update(no_key=True).get(pk=platform.pk)
    return link_for(platform, message) is not None


def _link(platform: Platform, message: Message, course: Course) -> CourseLink:
    link, _ = platform.links.get_or_create(course=course, context_id=message.context_id)
    link.deployments = [*link.deployments, message.deployment]
    link.save(update_fields=["deployments"])
    note_services(link, message)
    members.admit(link, message, Role.INSTRUCTOR)
    return link


def note_services(link: CourseLink, message: Message) -> None:
    """Keep what a launch says of the course's services. Not every launch names all of them."""
    said = {
        "title": message.context_title or link.title or message.course_title,
        "columns_url": message.columns_url,
        "grade_scopes": sorted(message.grade_scopes) if message.columns_url else [],
        "members_url": message.members_url,
    }
    news = {name: value for name, value in said.items() if value and value != getattr(link, name)}
    for name, value in news.items():
        setattr(link, name, value)
    link.save(update_fields=list(news))


def assignment_for(link: CourseLink, message: Message) -> Assignment | None:
    if message.assignment_id is None:
        return None
    named = Assignment.objects.filter(pk=message.assignment_id).first()
    if named is None or named.course_id == link.course_id:
        return named
    # A course copied in the LMS keeps last term's links. They lead to this term's assignment of that title.
    namesakes = list(link.course.assignments.filter(title=named.title))
    return namesakes[0] if len(namesakes) == 1 else None
