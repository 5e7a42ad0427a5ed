"""Whether a signed message is the platform's, is meant for us, and is a launch."""

import hashlib
import time
from datetime import timedelta
from typing import Any

import jwt
from django.core.cache import cache
from pydantic import ValidationError
from pydantic_core import PydanticSerializationError
from pylti1p3.exception import LtiException
from pylti1p3.message_validators.deep_link import DeepLinkMessageValidator
from pylti1p3.message_validators.resource_message import ResourceMessageValidator

from lti import transport
from lti.claims import Message, faulty_field
from lti.errors import CallFailed, Refusal
from lti.models import Platform

ALGORITHM = "RS256"
CLOCK_SKEW = timedelta(seconds=60)
MAX_TOKEN = 100_000
KEYS_FRESH_SECONDS = 3600
KEYS_USABLE_SECONDS = 24 * 3600
KEYS_PAUSE_SECONDS = 10

_CHECK_CLOCKS = "The clocks of the LMS and of this site may differ by a minute at most."
_FAULTS = {
    jwt.InvalidSignatureError: "The message’s signature does not match the LMS’s key.",
    jwt.ImmatureSignatureError: f"The message is dated in the future. {_CHECK_CLOCKS}",
    jwt.ExpiredSignatureError: f"The message has expired. {_CHECK_CLOCKS}",
    jwt.InvalidAudienceError: "The message’s audience is another tool than this one.",
    jwt.InvalidIssuerError: "The message’s issuer is not the LMS that began the login.",
}
_UNREADABLE = "The LMS’s message (id_token) is missing or can’t be read."


def verify(platform: Platform, token: str) -> dict[str, Any]:
    """The library's own check is not used: it allows for no skew, and lets the token choose the algorithm."""
    if len(token) > MAX_TOKEN:
        raise Refusal(_UNREADABLE)
    try:
        header = jwt.get_unverified_header(token)
        if header.get("alg") != ALGORITHM or token.endswith("."):
            raise Refusal(f"The message has no {ALGORITHM} signature.")
        claims = jwt.decode(
            token,
            _public_key(platform, header.get("kid")),
            algorithms=[ALGORITHM],
            audience=platform.client_id,
            issuer=[platform.issuer],
            leeway=CLOCK_SKEW,
            options={"require": ["exp", "iat", "nonce", "sub"]},
        )
    except jwt.MissingRequiredClaimError as error:
        raise Refusal(f"The message lacks its “{error.claim}”.") from None
    except (jwt.PyJWTError, ValueError, TypeError, OverflowError, RecursionError) as error:
        raise Refusal(_FAULTS.get(type(error), _UNREADABLE)) from None  # type: ignore[arg-type]
    shared = isinstance(claims["aud"], list) and len(set(claims["aud"])) > 1
    if (shared or claims.get("azp")) and claims.get("azp") != platform.client_id:
        raise Refusal(_FAULTS[jwt.InvalidAudienceError])
    return claims


def read(claims: dict[str, Any]) -> Message:
    kinds = (ResourceMessageValidator(), DeepLinkMessageValidator())
    kind = next((each for each in kinds if each.can_validate(claims)), None)
    if kind is None:
        raise Refusal("The LMS sent a kind of message that Convecta does not take.")
    try:
        kind.validate(claims)
        # It is stored as JSON, so what does not survive that is refused here.
        message = Message.model_validate_json(Message.model_validate(claims).model_dump_json())
    except LtiException as error:
        raise Refusal(f"The message is not a complete LTI 1.3 launch: {error}.") from None
    except ValidationError as error:
        raise Refusal(f"The message’s “{faulty_field(error)}” is missing or not valid.") from None
    except (AttributeError, TypeError, PydanticSerializationError):
        raise Refusal(_UNREADABLE) from None
    if message.is_deep_link and not message.return_url:
        raise Refusal("The message does not say where to send the chosen assignment.")
    return message


def _public_key(platform: Platform, key_id: str | None) -> jwt.PyJWK:
    """From the platform's key set, which is fetched again when it is old or lacks this key."""
    slot = "lti-keys-" + hashlib.sha256(platform.keys_url.encode()).hexdigest()
    fetched_at, key_set = cache.get(slot, (0, []))
    key = _pick(key_set, key_id)
    wanted = key is None or time.time() - fetched_at > KEYS_FRESH_SECONDS
    # The pause keeps made-up key IDs from turning every launch into a call.
    if wanted and (not key_set or cache.add(f"{slot}-asked", True, KEYS_PAUSE_SECONDS)):
        try:
            key_set = _fetch_keys(platform)
        except CallFailed as failure:
            if key is None:
                raise Refusal(f"The LMS’s keys could not be fetched. {failure}", 424) from None
        else:
            cache.set(slot, (time.time(), key_set), KEYS_USABLE_SECONDS)
            key = _pick(key_set, key_id)
    if key is None:
        raise Refusal("The message’s signature is by a key that the LMS does not publish.")
    return jwt.PyJWK(key, ALGORITHM)


def _fetch_keys(platform: Platform) -> list[dict[str, Any]]:
    with transport.Session(platform.origins) as session:
        body = transport.json_of(session.get(platform.keys_url))
    listed = body.get("keys") if isinstance(body, dict) else None
    if not isinstance(listed, list):
        raise CallFailed("What it publishes is not a key set.")
    return [key for key in listed if isinstance(key, dict) and key.get("kty") == "RSA"]


def _pick(key_set: list[dict[str, Any]], key_id: str | None) -> dict[str, Any] | None:
    if key_id is None and len(key_set) == 1:
        return key_set[0]
    return next((key for key in key_set if key.get("kid") == key_id), None)
