"""Web addresses, compared by origin: scheme, host and port."""

import re

from urllib3.exceptions import LocationParseError
from urllib3.util import parse_url

MAX_URL = 1000
_LOOPBACK = re.compile(r"localhost|127(\.\d{1,3}){3}|\[::1\]")
_HOST = re.compile(r"[a-z0-9_.-]+|\[[0-9a-f:]+\]")
_DEFAULT_PORTS = {"http": 80, "https": 443}


def origin_of(url: str) -> str:
    """The origin as the HTTP client will read it, or nothing if this is no plain web address."""
    if not url.isprintable() or " " in url or "\\" in url:
        return ""
    try:
        parts = parse_url(url)
    except LocationParseError:
        return ""
    if parts.scheme not in _DEFAULT_PORTS or parts.auth or not _HOST.fullmatch(parts.host or ""):
        return ""
    port = "" if parts.port in (None, _DEFAULT_PORTS[parts.scheme]) else f":{parts.port}"
    return f"{parts.scheme}://{parts.host}{port}"


def is_private_channel(url: str) -> bool:
    """LTI needs HTTPS. Plain HTTP is taken only on this machine, for trying things out."""
    origin = origin_of(url)
    return origin.startswith("https:") or bool(origin and _LOOPBACK.fullmatch(parse_url(origin).host or ""))
