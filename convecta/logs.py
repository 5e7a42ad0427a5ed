"""Logs that hold no secret."""

import logging
import re

from django.http import HttpRequest
from django.urls import Resolver404, resolve

URL_PASSWORD = re.compile(r"(?<=://)[^/\s]*:[^/\s]*@")
URL_QUERY = re.compile(r"(?<=[\w/])\?[\w.%-]+=[^\s'\"]*")


class Redacting(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        text = super().format(record)
        if isinstance(request := getattr(record, "request", None), HttpRequest):
            text = text.replace(request.path, _without_tokens(request.path))
        return URL_QUERY.sub("?…", URL_PASSWORD.sub("…@", text))


class NotWaiting(logging.Filter):
    """A 503 is "ask again" or a failing health check, and would repeat every second."""

    def filter(self, record: logging.LogRecord) -> bool:
        return getattr(record, "status_code", None) != 503


def _without_tokens(path: str) -> str:
    """A one-time link is a password, and it is part of the path. Numbers are only ids, and stay."""
    try:
        arguments = resolve(path).kwargs.values()
    except Resolver404:
        return path
    for value in arguments:
        if isinstance(value, str) and value:
            path = path.replace(value, "…")
    return path
