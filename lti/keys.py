"""The site's own key. It lives in the database, so every process and every backup has it."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from pylti1p3.dynamic_registration import generate_key_pair
from pylti1p3.registration import Registration

from lti.models import SigningKey

KEY_BITS = 2048
STAYS_PUBLISHED = timedelta(days=7)


def current() -> SigningKey:
    """Made when first asked for. Should two processes both make one, both are published."""
    return SigningKey.objects.filter(retired_at=None).last() or _new_key()


@transaction.atomic
def rotate() -> SigningKey:
    fresh = _new_key()
    older = SigningKey.objects.filter(retired_at=None, pk__lt=fresh.pk)
    older.update(retired_at=timezone.now(), private_pem="")
    return fresh


def withdraw_retired() -> None:
    """For a key that has leaked."""
    SigningKey.objects.filter(retired_at__isnull=False).delete()


def published() -> QuerySet[SigningKey]:
    current()
    return SigningKey.objects.exclude(retired_at__lt=timezone.now() - STAYS_PUBLISHED).order_by("-pk")


def as_jwk(key: SigningKey) -> Mapping[str, Any]:
    return Registration.get_jwk(key.public_pem)


def _new_key() -> SigningKey:
    private_pem, public_pem = generate_key_pair(KEY_BITS)
    return SigningKey.objects.create(private_pem=private_pem, public_pem=public_pem)
