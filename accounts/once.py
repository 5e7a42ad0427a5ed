"""A form that makes something acts once, however often it is sent.

A form is known by what it says. A key in a hidden field would not do: Back fetches the page again, with a new
key, and the browser puts back what was typed.
"""

import hashlib
import json
import secrets
from collections.abc import Callable
from datetime import timedelta
from typing import Any, TypeVar

from django.apps import apps
from django.contrib import messages
from django.db import transaction
from django.db.models import Model
from django.http import HttpRequest
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.html import format_html

from accounts.access import user_of
from accounts.models import User
from accounts.sent_forms import SentForm

Made = TypeVar("Made", bound=Model | None)
REMEMBERED = timedelta(hours=1)
_SAID = "You had sent this form already, so nothing was made twice."


def once(request: HttpRequest, make: Callable[[], Made], per_page: bool = False) -> tuple[Made, bool]:
    """What `make` makes, and True. Or what the same form made before and is still there, and False.

    `make` runs in a transaction. A repeat is told so, with a link to a form that does make another.
    `per_page` is for a bare button, which says the same each time: it acts once for each load of its page.
    """
    user, fingerprint, now = user_of(request), _fingerprint(request, per_page), timezone.now()
    with transaction.atomic():
        User.objects.select_for_update(no_key=True).get(pk=user.pk)
        SentForm.objects.filter(user=user, at__lt=now - REMEMBERED).delete()
        for sent in SentForm.objects.filter(user=user, fingerprint=fingerprint):
            if earlier := apps.get_model(sent.made_model)._base_manager.filter(pk=sent.made_id).first():
                messages.info(request, _SAID if per_page else _with_way_to_another(request))
                return earlier, False
        made = make()
        if made is not None:
            SentForm.objects.create(
                user=user, fingerprint=fingerprint, made_model=made._meta.label, made_id=made.pk, at=now
            )
    return made, True


def _with_way_to_another(request: HttpRequest) -> str:
    query = request.GET.copy()
    query["another"] = secrets.token_hex(4)
    return format_html('{} <a href="{}?{}">Make another</a>', _SAID, request.path, query.urlencode())


def _fingerprint(request: HttpRequest, per_page: bool) -> str:
    fields: dict[str, Any] = dict(request.POST.lists())
    if not per_page:
        fields.pop("csrfmiddlewaretoken", None)  # It differs at each load of a page.
    files = {name: [_digest(each) for each in uploads] for name, uploads in request.FILES.lists()}
    said = json.dumps([request.get_full_path(), fields, files], sort_keys=True)
    return salted_hmac("accounts.once", said, algorithm="sha256").hexdigest()


def _digest(upload: Any) -> str:
    digest, position = hashlib.sha256(upload.name.encode()), upload.tell()
    for chunk in upload.chunks():
        digest.update(chunk)
    upload.seek(position)
    return digest.hexdigest()
