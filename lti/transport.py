"""Every call to an LMS passes through here: to registered origins only, and bounded in time and size."""

import io
import time
from collections.abc import Iterable
from http import HTTPStatus
from typing import Any

import requests
import urllib3
from requests.adapters import HTTPAdapter

from lti.addresses import origin_of
from lti.errors import CallFailed, Outage

CONNECT_SECONDS = 3.0
ANSWER_SECONDS = 8.0
MAX_ANSWER_BYTES = 10 * 1024 * 1024
MAX_REDIRECTS = 3
_UNAVAILABLE = (408, 429, 502, 503, 504)


class Session(requests.Session):
    def __init__(self, origins: Iterable[str], answer_seconds: float | None = None) -> None:
        super().__init__()
        self.origins = frozenset(origins)
        self.max_redirects = MAX_REDIRECTS
        self.headers["User-Agent"] = "Convecta"
        # Otherwise a .netrc file would replace the bearer token.
        self.auth = lambda request: request
        for scheme in ("http://", "https://"):
            self.mount(scheme, _BoundedAdapter(answer_seconds or ANSWER_SECONDS))

    def request(self, *arguments: Any, **options: Any) -> requests.Response:
        try:
            return super().request(*arguments, **options)
        except requests.TooManyRedirects:
            raise CallFailed("The LMS keeps redirecting the call.") from None
        except (requests.RequestException, ValueError):
            raise CallFailed("The call to the LMS has an address or a token that is not valid.") from None

    def send(self, request: requests.PreparedRequest, **options: Any) -> requests.Response:
        """Each step of a redirect comes through here as well."""
        origin = origin_of(request.url or "")
        if origin not in self.origins:
            raise CallFailed(
                f"The LMS pointed to {origin or 'something that is no web address'}, which is not among the "
                "addresses that Convecta’s administrator registered for it. It was not called."
            )
        return super().send(request, **options)

    def get_redirect_target(self, resp: requests.Response) -> str | None:
        # Other redirects turn a POST into a GET, whose 200 would pass for a delivered score.
        if resp.request.method == "GET" or resp.status_code in (307, 308):
            return super().get_redirect_target(resp)
        return None


class _BoundedAdapter(HTTPAdapter):
    def __init__(self, seconds: float) -> None:
        super().__init__()
        self.seconds = seconds

    def send(self, request: requests.PreparedRequest, *_: Any, **options: Any) -> requests.Response:
        origin = origin_of(request.url or "")
        deadline = time.monotonic() + self.seconds
        options["timeout"] = (CONNECT_SECONDS, self.seconds)
        try:
            response = super().send(request, **options)
            with response.raw as stream:
                response.raw = io.BytesIO(_read(stream, deadline))
        except requests.exceptions.SSLError:
            raise Outage(f"No secure connection to {origin} could be made. Check its certificate.") from None
        except (requests.ReadTimeout, urllib3.exceptions.TimeoutError):
            raise Outage(f"{origin} did not answer in time.", may_have_arrived=True) from None
        except (requests.RequestException, urllib3.exceptions.HTTPError) as error:
            if any(isinstance(cause, urllib3.exceptions.ProtocolError) for cause in (error, *error.args)):
                raise Outage(f"{origin} broke off its answer.", may_have_arrived=True) from None
            raise Outage(f"{origin} can’t be reached.") from None
        return response


def _read(stream: urllib3.HTTPResponse, deadline: float) -> bytes:
    body = bytearray()
    while piece := stream.read1(64 * 1024, decode_content=True):
        body += piece
        if len(body) > MAX_ANSWER_BYTES:
            raise CallFailed(f"The LMS’s answer is larger than {MAX_ANSWER_BYTES // 1024**2} MB.")
        if time.monotonic() > deadline:
            raise urllib3.exceptions.TimeoutError
    return bytes(body)


def json_of(response: requests.Response) -> Any:
    """The body of a successful answer, which is None if it is empty."""
    if not 200 <= response.status_code < 300:
        raise failure_of(response)
    try:
        return response.json() if response.content.strip() else None
    except (ValueError, RecursionError):
        if _is_page(response):
            raise Outage("The LMS answered with a web page. It may be under maintenance.") from None
        raise CallFailed("The LMS’s answer is not JSON.") from None


def failure_of(response: requests.Response) -> CallFailed:
    status = response.status_code
    # Moodle explains itself in the status line, and Canvas in the body.
    usual = {each.value: each.phrase for each in HTTPStatus}.get(status, "")
    said = response.reason if response.reason != usual else ""
    if not _is_page(response):
        said = _complaint(response) or said
    said = "".join(filter(str.isprintable, " ".join((said or usual).split())))[:300].rstrip(".")
    message = f"The LMS answered {status}: {said}."
    # Canvas throttles with a 403.
    if status in _UNAVAILABLE or (status == 403 and "rate limit" in said.lower()):
        wait = response.headers.get("Retry-After", "")
        seconds = int(wait) if wait.isdecimal() and len(wait) < 7 else 0
        return Outage(message, may_have_arrived=status == 504, wait_seconds=seconds)
    return CallFailed(message, status)


def _complaint(response: requests.Response) -> str:
    try:
        found = response.json()
    except (ValueError, RecursionError):
        return response.content[:1000].decode(errors="replace")
    for _ in range(4):
        if isinstance(found, list) and found:
            found = found[0]
        elif isinstance(found, dict):
            names = ("message", "reason", "error_description", "errors", "error")
            found = next((found[name] for name in names if found.get(name)), "")
    return found if isinstance(found, str) else ""


def _is_page(response: requests.Response) -> bool:
    return response.content.lstrip().startswith(b"<")
