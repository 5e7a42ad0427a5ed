"""A file for the browser to save."""

import re

from django.http import HttpResponse
from django.utils.http import content_disposition_header

_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_LONGEST_NAME_BYTES = 240


def attachment(data: bytes, name: str, extension: str) -> HttpResponse:
    """`name` may be anything that a user typed: only its letters and digits reach the header."""
    words = "-".join(re.findall(r"\w+", name))
    safe = words.encode()[:_LONGEST_NAME_BYTES].decode(errors="ignore") or "convecta"
    response = HttpResponse(data, content_type=_TYPES.get(extension, "application/octet-stream"))
    response["Content-Disposition"] = content_disposition_header(True, f"{safe}.{extension}") or ""
    return response
