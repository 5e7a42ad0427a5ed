"""Finding an assignment's column in the LMS's gradebook, and making it where nobody else will."""

import time
from datetime import timedelta
from itertools import islice
from typing import Any

from django.db import transaction
from django.utils import timezone
from pylti1p3.assignments_grades import AssignmentsGradesService
from pylti1p3.exception import LtiException
from pylti1p3.lineitem import LineItem

from courses import scores
from courses.models import Assignment
from lti import outbox
from lti.addresses import MAX_URL, origin_of
from lti.backoff import next_try
from lti.errors import CallFailed, Outage
from lti.models import Column, CourseLink
from lti.services import COLUMNS, MAX_PAGES, READ_COLUMNS, Connector

FIRST_WAIT = timedelta(seconds=15)
LONGEST_WAIT = timedelta(hours=1)
MAX_SEARCHES = 200
SEARCH_SECONDS = 60


def line_item(assignment: Assignment) -> LineItem:
    # An LMS takes no column that is out of nothing. It scales each score to the maximum, whatever that is.
    maximum = scores.full_marks(assignment) or 100
    marker = _marker(assignment)
    return LineItem({"label": assignment.title, "scoreMaximum": maximum, "resourceId": marker, "tag": marker})


def _marker(assignment: Assignment) -> str:
    return f"convecta-assignment-{assignment.pk}"


@transaction.atomic
def expect(link: CourseLink, assignment: Assignment, *, may_create: bool) -> None:
    """Have the column looked for, unless one is known."""
    if link.columns.filter(assignment=assignment).exclude(url="").exists():
        return
    search = {"may_create": may_create, "search_at": timezone.now(), "searches": 0}
    _, is_new = link.columns.update_or_create(assignment=assignment, url="", defaults=search)
    if is_new:
        outbox.note(assignment)


@transaction.atomic
def learn(link: CourseLink, assignment: Assignment, url: str) -> None:
    """The column is at this address. It is owed every grade so far."""
    CourseLink.objects.select_for_update(no_key=True).get(pk=link.pk)
    # The instructor may have pointed the LMS's link at another assignment.
    link.columns.filter(url=url).exclude(assignment=assignment).delete()
    ours = link.columns.filter(assignment=assignment)
    if ours.filter(url=url).exists():
        ours.filter(url="").delete()
        return
    if not ours.filter(url="").update(url=url, search_at=None, failure=""):
        link.columns.create(assignment=assignment, url=url)
    outbox.note(assignment, again=True)


@transaction.atomic
def lose(column: Column, reason: str) -> None:
    """The LMS no longer knows the column. It may have been deleted on purpose, so we make no other."""
    if column.link.columns.filter(assignment=column.assignment_id).count() > 1:
        column.delete()
    else:
        column.url, column.may_create = "", False
        _search_later(column, reason)
        column.save()


def search(connector: Connector, column: Column) -> None:
    try:
        learn(column.link, column.assignment, _find_or_create(connector, column))
    except CallFailed as failure:
        _search_later(column, str(failure), for_ever=isinstance(failure, Outage))
        unfound = Column.objects.filter(pk=column.pk, url="")
        unfound.update(searches=column.searches, search_at=column.search_at, failure=column.failure)
        if isinstance(failure, Outage):
            raise


def _search_later(column: Column, reason: str, *, for_ever: bool = False) -> None:
    column.searches += 1
    column.failure = reason
    hopeful = for_ever or column.searches < MAX_SEARCHES
    column.search_at = next_try(column.searches, FIRST_WAIT, LONGEST_WAIT) if hopeful else None


def _find_or_create(connector: Connector, column: Column) -> str:
    link = column.link
    scopes = [scope for scope in (COLUMNS, READ_COLUMNS) if scope in link.grade_scopes][:1]
    if not (link.columns_url and scopes):
        raise CallFailed("The LMS does not list its columns. Open the assignment from the LMS once.")
    if found := _find(connector, scopes, column):
        return _address(found.get("id"))
    if not column.may_create:
        raise CallFailed("The LMS has no column for this assignment. It makes one when its link is saved.")
    if COLUMNS not in scopes:
        raise CallFailed("The LMS does not let Convecta make columns.")
    service = AssignmentsGradesService(connector, {"scope": scopes, "lineitems": link.columns_url})
    try:
        return _address(service.create_lineitem(line_item(column.assignment)).get_id())
    except LtiException:
        raise CallFailed("The LMS’s answer is not a column.") from None


def _find(connector: Connector, scopes: list[str], column: Column) -> dict[str, Any] | None:
    """The list is read unfiltered and to its end: only then is it safe to make a column."""
    marker, seen = _marker(column.assignment), set()
    deadline = time.monotonic() + SEARCH_SECONDS
    pages = connector.get_paginated_data(
        scopes, column.link.columns_url, accept="application/vnd.ims.lis.v2.lineitemcontainer+json"
    )
    for page in islice(pages, MAX_PAGES):
        if not isinstance(page["body"], list):
            raise CallFailed("The LMS’s answer is not a list of columns.")
        for item in page["body"]:
            if isinstance(item, dict) and marker in (item.get("resourceId"), item.get("tag")):
                return item
        if not page["next_page_url"]:
            return None
        if page["next_page_url"] in seen or time.monotonic() > deadline:
            break
        seen.add(page["next_page_url"])
    raise CallFailed("The LMS’s pages of columns never end.")


def _address(given: object) -> str:
    if not (isinstance(given, str) and len(given) <= MAX_URL and origin_of(given)):
        raise CallFailed("The LMS’s column has no usable address.")
    return given
