"""The OpenID Connect login that begins a launch, and the checks on the message that ends it."""

import secrets
from collections.abc import Mapping
from datetime import timedelta
from urllib.parse import urlencode

from django.utils import timezone
from django.utils.crypto import constant_time_compare

from lti import tokens
from lti.claims import Message
from lti.errors import Refusal
from lti.models import Launch, Platform

# The LMS must answer the login soon. Then the person has longer, to choose a course or to sign in.
LOGIN_LIFETIME = timedelta(minutes=10)
LIFETIME = timedelta(hours=1)
HINTS = ("iss", "client_id", "lti_deployment_id", "login_hint", "lti_message_hint", "target_link_uri")
MAX_HINT = 8000
MAX_UNKNOWN_DEPLOYMENTS = 20

EXPIRED = "This launch has expired, or it did not begin here."
REPLAYED = "This launch has been used already."


def begin(parameters: Mapping[str, object]) -> Launch:
    hints = {name: str(parameters[name]) for name in HINTS if parameters.get(name)}
    for name, value in hints.items():
        if len(value) > MAX_HINT or "\0" in value:
            raise Refusal(f"The LMS’s “{name}” is too long or is not text.")
    for name in ("iss", "login_hint"):
        if name not in hints:
            raise Refusal(f"This address is for an LMS to open, and the request lacks its “{name}”.")
    return Launch.objects.create(
        platform=_platform_for(hints),
        state=secrets.token_hex(20),
        nonce=secrets.token_hex(20),
        secret=secrets.token_hex(20),
        hints=hints,
        started_at=timezone.now(),
    )


def _platform_for(hints: Mapping[str, str]) -> Platform:
    found = list(Platform.objects.filter(issuer=hints["iss"]))
    if "client_id" in hints:
        found = [each for each in found if each.client_id == hints["client_id"]]
    elif len(found) > 1:
        found = [each for each in found if hints.get("lti_deployment_id") in each.deployments]
    if len(found) != 1:
        raise Refusal(
            f"No LMS is registered here with the issuer “{hints['iss'][:200]}” and the client ID "
            f"“{hints.get('client_id', '')[:200]}”. Convecta’s administrator can register it."
        )
    return _if_enabled(found[0])


def _if_enabled(platform: Platform) -> Platform:
    if not platform.enabled:
        raise Refusal(f"“{platform}” is switched off here. Convecta’s administrator can switch it on.", 403)
    return platform


def authorization_url(launch: Launch, redirect_uri: str) -> str:
    platform = launch.platform
    query = {
        "scope": "openid",
        "response_type": "id_token",
        "response_mode": "form_post",
        "prompt": "none",
        "client_id": platform.client_id,
        "redirect_uri": redirect_uri,
        "state": launch.state,
        "nonce": launch.nonce,
        **{name: launch.hints[name] for name in ("login_hint", "lti_message_hint") if name in launch.hints},
    }
    return platform.login_url + ("&" if "?" in platform.login_url else "?") + urlencode(query)


def find(state: str) -> Launch:
    live = Launch.objects.select_related("platform").filter(started_at__gt=timezone.now() - LIFETIME)
    launch = live.filter(state=state).first() if state.isascii() and state.isalnum() else None
    if launch is None:
        raise Refusal(EXPIRED)
    _if_enabled(launch.platform)
    return launch


def accept(launch: Launch, id_token: str) -> None:
    """Verify the LMS's message and keep it with the launch. Of two requests at once, one is refused."""
    if launch.message:
        raise Refusal(REPLAYED)
    if launch.started_at < timezone.now() - LOGIN_LIFETIME:
        raise Refusal(EXPIRED)
    claims = tokens.verify(launch.platform, id_token)
    if not constant_time_compare(ascii(claims["nonce"]), ascii(launch.nonce)):
        raise Refusal("The message’s nonce belongs to another launch, or has been used already.")
    message = tokens.read(claims)
    _check_deployment(launch, message.deployment)
    if not Launch.objects.filter(pk=launch.pk, message="").update(message=message.model_dump_json()):
        raise Refusal(REPLAYED)


def _check_deployment(launch: Launch, deployment: str) -> None:
    platform = launch.platform
    if launch.hints.get("lti_deployment_id", deployment) != deployment:
        raise Refusal("The message names another deployment than its login did.")
    if deployment not in platform.deployments:
        seen = [each for each in platform.unknown_deployments if each != deployment]
        platform.unknown_deployments = [*seen, deployment][-MAX_UNKNOWN_DEPLOYMENTS:]
        platform.save(update_fields=["unknown_deployments"])
        raise Refusal(
            f"The deployment “{deployment}” is not registered for “{platform}”. "
            "Convecta’s administrator can now accept it on the page of LMS platforms.",
            403,
        )


def message_of(launch: Launch) -> Message:
    if not launch.message:
        raise Refusal("The LMS has not confirmed this launch.")
    return Message.model_validate_json(launch.message)


def finish(launch: Launch) -> bool:
    """A launch signs in once. Back on a shared computer must not sign its last user in again."""
    return bool(Launch.objects.filter(pk=launch.pk, finished=False).update(finished=True))


def forget_expired() -> None:
    expired = Launch.objects.filter(started_at__lt=timezone.now() - LIFETIME)
    if expired.exists():
        expired.delete()
