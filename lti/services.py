"""The library's clients for an LMS's services, joined to our key, token cache and transport."""

import re
from collections.abc import Iterable, Sequence
from typing import Any
from urllib.parse import urljoin

import requests
from django.core.cache import cache
from pylti1p3.exception import LtiServiceException
from pylti1p3.registration import Registration
from pylti1p3.service_connector import ServiceConnector

from lti import keys, transport
from lti.errors import NoToken, Outage
from lti.models import Platform

SCORE = "https://purl.imsglobal.org/spec/lti-ags/scope/score"
COLUMNS = "https://purl.imsglobal.org/spec/lti-ags/scope/lineitem"
READ_COLUMNS = "https://purl.imsglobal.org/spec/lti-ags/scope/lineitem.readonly"
MEMBERS = "https://purl.imsglobal.org/spec/lti-nrps/scope/contextmembership.readonly"
MAX_PAGES = 500

# The library misses Moodle's links, which have had no brackets, no quotes, or typographic ones.
_LINK = re.compile(r"(?:<([^<>]*)>|(https?://[^\s<>;,]+))([^<,]*)")
_IS_NEXT = re.compile(r"\brel\s*=[^,;]*?(?<![a-z])next(?![a-z])", re.IGNORECASE)


def registration_of(platform: Platform) -> Registration:
    key = keys.current()
    return (
        Registration()
        .set_issuer(platform.issuer)
        .set_client_id(platform.client_id)
        .set_auth_token_url(platform.token_url)
        .set_auth_audience(platform.token_audience)
        .set_tool_private_key(key.private_pem)
        .set_tool_public_key(key.public_pem)
    )


class Connector(ServiceConnector):
    """Every failure is a `CallFailed`."""

    def __init__(self, platform: Platform, session: transport.Session) -> None:
        super().__init__(registration_of(platform), session)
        self.platform, self.session = platform, session

    def get_access_token(self, scopes: Sequence[str]) -> str:
        try:
            return "Bearer " + super().get_access_token(scopes)
        except LtiServiceException as error:
            failure = transport.failure_of(error.response)
            if failure.status and 400 <= failure.status < 500:
                raise NoToken(f"The LMS gave Convecta no access token. {failure}") from None
            wait = failure.wait_seconds if isinstance(failure, Outage) else 0
            raise Outage(f"The LMS gave Convecta no access token. {failure}", wait_seconds=wait) from None
        except Outage as outage:
            outage.may_have_arrived = False  # The call that the token was for has not left.
            raise
        except (KeyError, TypeError, ValueError):
            raise NoToken("The LMS’s access token can’t be read.") from None

    def make_service_request(
        self,
        scopes: Sequence[str],
        url: str,
        *,
        is_post: bool = False,
        data: str | None = None,
        content_type: str = "application/json",
        accept: str = "application/json",
    ) -> dict[str, Any]:
        def call() -> requests.Response:
            headers = {"Authorization": self.get_access_token(scopes), "Accept": accept}
            if is_post:
                return self.session.post(url, data=data, headers=headers | {"Content-Type": content_type})
            return self.session.get(url, headers=headers)

        response = call()
        if response.status_code == 401:
            cache.delete(self._scope_key(scopes))
            response = call()
        return {"body": transport.json_of(response), "next_page_url": _next_page(response)}

    def _scope_key(self, scopes: Iterable[str]) -> str:
        # The library's key leaves out the client, so two Canvas sites would share their tokens.
        return f"lti-token-{self.platform.pk}-{super()._scope_key([self.platform.client_id, *scopes])}"

    def _get_cached_access_token(self, scope_key: str) -> str | None:
        return cache.get(scope_key)

    def _cache_access_token(self, scope_key: str, access_token: str, expires_in: float) -> None:
        cache.set(scope_key, access_token, min(float(expires_in or 300), 3600) - 30)


def _next_page(response: requests.Response) -> str | None:
    for bracketed, bare, parameters in _LINK.findall(response.headers.get("Link", "")):
        if _IS_NEXT.search(parameters):
            url = bracketed or bare
            try:
                # Moodle escapes these addresses as if for a web page.
                return urljoin(response.url, url.replace("&amp;", "&"))
            except ValueError:
                return url
    return None
