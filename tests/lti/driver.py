"""A browser's part in a launch, and the worker's in sending grades."""

from urllib.parse import parse_qsl, urlsplit

from django.contrib.auth import get_user
from django.test import Client
from django.urls import reverse

from lti import tasks
from lti.models import CourseLink, Platform
from tests.lti.mocks import DEEP_LINKING, INSTRUCTOR, LTI
from tests.support.make import PASSWORD

OURS = {"Origin": "http://testserver"}
FRAME = {"Sec-Fetch-Dest": "iframe"}


def register(lms, **fields):
    urls = {
        "login_url": f"{lms.url}/authorize",
        "token_url": f"{lms.url}/token",
        "keys_url": f"{lms.url}/keys",
    }
    known = {
        "name": "Campus LMS",
        "issuer": lms.issuer,
        "client_id": lms.client_id,
        "deployments": [lms.deployment],
    }
    lms.platform = Platform.objects.create(**known | urls | fields)
    return lms.platform


def link(lms, course, context_id="course-1"):
    return CourseLink.objects.create(
        platform=lms.platform,
        course=course,
        context_id=context_id,
        deployments=[lms.deployment],
        title="ME 320",
        members_url=f"{lms.url}/members",
    )


class Browser(Client):
    def __init__(self, lms, **headers):
        super().__init__(headers=headers)
        self.lms = lms

    @property
    def user(self):
        return get_user(self)

    def begin(self):
        """The query with which the browser reaches the LMS."""
        hints = {"iss": self.lms.issuer, "client_id": self.lms.client_id, "login_hint": "hint"}
        response = self.post("/lti/login", hints | {"lti_message_hint": "a&b"})
        if response.url.startswith("/"):
            response = self.get(response.url)
        assert response.url.startswith(f"{self.lms.url}/authorize?")
        return dict(parse_qsl(urlsplit(response.url).query))

    def launch(self, subject="sam", *, login=None, claims=None, sign=None, **options):
        login = login or self.begin()
        token = (sign or self.lms.sign)(self.lms.claims(subject, login["nonce"], **options) | (claims or {}))
        self.posted = {"state": login["state"], "id_token": token}
        self.here = reverse("lti:proceed", args=[login["state"]])
        response = self.post("/lti/launch", self.posted)
        return self.get(response.url) if response.status_code == 302 else response

    def deep_link(self, subject="ines", roles=(INSTRUCTOR,), **settings):
        usual = {
            "deep_link_return_url": f"{self.lms.url}/return",
            "accept_types": ["ltiResourceLink"],
            "accept_presentation_document_targets": ["iframe", "window"],
        }
        claims = {LTI + "message_type": "LtiDeepLinkingRequest", DEEP_LINKING: usual | settings}
        return self.launch(subject, roles=roles, claims=claims)

    def submit(self, **fields):
        response = self.post(self.here, fields, headers=OURS)
        return self.get(response.url) if response.status_code == 302 else response

    def prove(self, offer, user):
        """Take a page's offer to sign in, and arrive at the question whether to connect."""
        sent = self.post(
            f"{self.here}window/", {"secret": offer.context["launch"].secret, "sign_in": ""}, headers=OURS
        )
        return self.post(sent.url, {"login": user.username, "password": PASSWORD}, follow=True)

    def confirm(self):
        return self.get(self.post(f"{self.here}connect/").url)


def sweep(times=3):
    """Rounds of the sweeper, with Celery running each task at once."""
    for _ in range(times):
        tasks.wake()
