"""What the student's scripts need to know of a work."""

import json

from django import template
from django.utils.html import format_html

from grading import drafts
from grading.models import Work

register = template.Library()


@register.simple_tag(takes_context=True)
def store_name(context: template.Context, work: Work) -> str:
    """Under which the browser keeps unsaved entries. Another site at this address may reuse the ids."""
    return f"{work.pk}-{work.variant_id}-{int(context['member'].user.date_joined.timestamp())}"


@register.simple_tag(takes_context=True)
def kept_in_browser(context: template.Context, work: Work) -> str:
    """Attributes by which a script finds the entries that never arrived."""
    arrived = [drafts.current(work).entries, *work.reviews.values_list("undelivered", flat=True)]
    arrived += work.submissions.values_list("entries", flat=True).reverse()[:1]
    return format_html('data-store="{}" data-arrived="{}"', store_name(context, work), json.dumps(arrived))
