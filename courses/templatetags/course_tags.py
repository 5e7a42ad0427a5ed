"""Filters and tags that every template has."""

import re
from datetime import datetime, timedelta

from django import template
from django.urls import reverse
from django.utils import timezone
from django.utils.html import escape, format_html
from django.utils.safestring import SafeString, mark_safe

register = template.Library()


@register.filter
def when(moment: datetime | None) -> str:
    """A time in the course's zone, which is always named."""
    if not moment:
        return ""
    local = timezone.localtime(moment)
    year = "" if local.year == timezone.localtime().year else f" {local.year}"
    zone = local.tzname() or ""
    return (
        f"{local:%a} {local.day} {local:%b}{year}, {local:%H:%M} {zone if zone.isalpha() else 'UTC' + zone}"
    )


@register.filter
def points(value: float | None) -> str:
    """Points to two decimals at most. Nothing earned yet is a dash, which differs from zero."""
    return "–" if value is None else f"{value:.2f}".rstrip("0").rstrip(".")


@register.filter
def worth(value: float | None) -> str:
    return f"{points(value)} point{'' if points(value) == '1' else 's'}"


@register.filter
def percent(share: float | None) -> str:
    if share is None:
        return "–"
    # Less than everything never reads as 100%.
    return f"{min(round(share * 100), 99) if share < 1 - 1e-9 else round(share * 100)}%"


@register.filter
def minutes(duration: timedelta) -> int:
    return round(duration.total_seconds() / 60)


@register.filter
def duration(length: timedelta | int) -> str:
    """A length of time, or a number of minutes, in words."""
    if isinstance(length, timedelta) and timedelta() < length < timedelta(minutes=1):
        return "less than a minute"
    whole = minutes(length) if isinstance(length, timedelta) else length
    return f"{whole} minute{'' if whole == 1 else 's'}"


@register.filter
def subscripts(text: str) -> SafeString:
    """Plain text in which T_s has its subscript."""
    symbol = r"\b([^\W\d_]{1,3})_([A-Za-z]{1,6}(?:,[a-z]+)?)\b"
    return mark_safe(re.sub(symbol, r"\1<sub>\2</sub>", escape(text)))


@register.simple_tag(takes_context=True)
def tab(context: template.Context, label: str, route: str, key: int) -> str:
    """A link in the course's menu. A page belongs to the tab whose address its own begins with."""
    address = reverse(route, args=[key])
    request = context["request"]
    if route == "student:course":
        current = request.resolver_match.namespace == "student"
    else:
        current = request.path.startswith(address)
    link = '<li><a href="{}" aria-current="true">{}</a></li>' if current else '<li><a href="{}">{}</a></li>'
    return format_html(link, address, label)
