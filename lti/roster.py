"""Reading an LMS course's members, a page at a time."""

from collections import Counter
from typing import Any

from django.db import transaction
from django.utils import timezone
from pydantic import ValidationError
from pylti1p3.names_roles import NamesRolesProvisioningService

from lti import identities, members, transport
from lti.claims import Listed, faulty_field
from lti.errors import CallFailed, Outage
from lti.models import CourseLink, RosterSync
from lti.services import MAX_PAGES, Connector

# People to a step. Moodle lists a whole class on one page, and marking and regrades must get in between.
BATCH = 20
ANSWER_SECONDS = 30
# A roster that always times out must not pass for an LMS that is down, and hold its grades up.
MAX_OUTAGES = 3


@transaction.atomic
def request_sync(link: CourseLink) -> None:
    RosterSync.objects.filter(link=link, running=False).delete()
    RosterSync.objects.get_or_create(
        link=link, defaults={"started_at": timezone.now(), "next_url": link.members_url}
    )


def advance(sync: RosterSync) -> None:
    """Take one short step. Nobody is dropped before the last page has been read."""
    try:
        if sync.link.course.archived:
            raise CallFailed("The course was archived.")
        if sync.pending:
            _enrol_some(sync)
        elif sync.next_url:
            _fetch_page(sync)
        else:
            _save(sync, running=False, counts=sync.counts | {"dropped": _drop_absent(sync)})
    except CallFailed as failure:
        if isinstance(failure, Outage) and sync.outages + 1 < MAX_OUTAGES:
            _save(sync, outages=sync.outages + 1)
            raise
        _save(sync, running=False, failure=str(failure))


def _save(sync: RosterSync, **values: Any) -> None:
    RosterSync.objects.filter(pk=sync.pk).update(**values)


def _fetch_page(sync: RosterSync) -> None:
    if sync.next_url in sync.pages or len(sync.pages) >= MAX_PAGES:
        raise CallFailed("The LMS’s pages of members never end.")
    platform = sync.link.platform
    with transport.Session(platform.origins, ANSWER_SECONDS) as session:
        page = NamesRolesProvisioningService(Connector(platform, session), {}).get_nrps_data(sync.next_url)
    listed = page["body"].get("members") if isinstance(page["body"], dict) else None
    if not isinstance(listed, list):
        raise CallFailed("The LMS’s answer is not a list of members.")
    try:
        people = [Listed.model_validate(each).model_dump() for each in listed]
    except ValidationError as error:
        raise CallFailed(f"The LMS lists a member whose “{faulty_field(error)}” can’t be read.") from None
    _save(sync, pending=people, pages=[*sync.pages, sync.next_url], next_url=page["next_page_url"] or "")


@transaction.atomic
def _enrol_some(sync: RosterSync) -> None:
    outcomes = Counter(_take(sync.link, Listed.model_validate(each)) for each in sync.pending[:BATCH])
    _save(sync, pending=sync.pending[BATCH:], counts=dict(outcomes + Counter(sync.counts)))


def _take(link: CourseLink, person: Listed) -> str:
    issuer, role = link.platform.issuer, person.role
    if role is None or person.status.lower() != "active":
        return "left_out"
    # Only they can prove that such an account is theirs, and a second one would stand beside it.
    lookalikes = members.resembling(identities.unconnected(link.course, issuer), person)
    if not identities.known(issuer, person) and lookalikes.exists():
        return "unconnected"
    return members.admit(link, person, role)[1].value


def _drop_absent(sync: RosterSync) -> int:
    if set(sync.counts) <= {"left_out"}:
        raise CallFailed("The LMS listed no students and no staff, so nobody was dropped.")
    absent = sync.link.members.filter(active=True, seen_at__lt=sync.started_at)
    return members.remove(absent.select_related("identity"))
