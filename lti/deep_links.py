"""The signed answer that gives an LMS its links and their grade columns."""

from collections.abc import Sequence

from pylti1p3.deep_link import DeepLink
from pylti1p3.deep_link_resource import DeepLinkResource

from courses.models import Assignment
from lti import columns
from lti.claims import Message
from lti.models import CourseLink
from lti.services import registration_of

CONTENT_ITEMS = "https://purl.imsglobal.org/spec/lti-dl/claim/content_items"


def answer(link: CourseLink, message: Message, chosen: Sequence[Assignment], launch_url: str) -> str:
    for assignment in chosen:
        columns.expect(link, assignment, may_create=False)
    reply = DeepLink(registration_of(link.platform), message.deployment, {"data": message.return_data})
    claims = reply.get_message_jwt([_resource(assignment, launch_url) for assignment in chosen])
    for item in claims[CONTENT_ITEMS]:
        # The site's pages can't be framed, so a link that opens a tab saves each student a click.
        item["window"] = {"targetName": "_blank"}
    # As for tokens: an LMS whose clock is behind must not find the answer dated in the future.
    claims["iat"] -= 5
    return reply.encode_jwt({name: value for name, value in claims.items() if value is not None})


def _resource(assignment: Assignment, launch_url: str) -> DeepLinkResource:
    return (
        DeepLinkResource()
        .set_title(assignment.title)
        .set_url(f"{launch_url}?assignment={assignment.pk}")
        .set_custom_params({"assignment": str(assignment.pk)})
        .set_lineitem(columns.line_item(assignment))
    )
