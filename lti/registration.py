"""Dynamic registration: an LMS that holds an administrator's link sets both sides up."""

import secrets
from datetime import timedelta
from typing import Annotated, Any
from urllib.parse import urlsplit

from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.templatetags.static import static
from django.urls import reverse
from django.utils import timezone
from pydantic import AfterValidator, ValidationError
from pylti1p3.dynamic_registration import DynamicRegistration

from lti import services, transport
from lti.addresses import is_private_channel
from lti.claims import Claims, Id, Url, at, faulty_field
from lti.errors import CallFailed, Refusal
from lti.models import Invitation, Platform

LIFETIME = timedelta(days=7)
TOOL = "https://purl.imsglobal.org/spec/lti-tool-configuration"
PLATFORM = "https://purl.imsglobal.org/spec/lti-platform-configuration"
SPENT = "This registration link has been used, or has expired. Convecta’s administrator can make another."


def _secure(url: str) -> str:
    if not is_private_channel(url):
        raise ValueError("not an HTTPS address")
    return url


Endpoint = Annotated[Url, AfterValidator(_secure)]


class Configuration(Claims):
    issuer: Id
    authorization_endpoint: Endpoint
    token_endpoint: Endpoint
    jwks_uri: Endpoint
    registration_endpoint: Endpoint
    authorization_server: Id | None = None
    product: str = at("product", PLATFORM, "product_family_code", default="")


class Granted(Claims):
    client_id: Id
    deployment_id: Id | None = at("deployment_id", TOOL, "deployment_id", default=None)


class Tool(DynamicRegistration):
    """How we describe ourselves. The library's own calls are not used: they go wherever they are told."""

    client_name = "Convecta"
    description = "Convection homework that names the student’s mistake"

    def __init__(self, site_url: str, is_canvas: bool) -> None:
        self.site_url, self.is_canvas = site_url, is_canvas

    def get_initiate_login_uri(self) -> str:
        return self.site_url + reverse("lti:login")

    def get_target_link_uri(self) -> str:
        return self.site_url + reverse("lti:launch")

    def get_redirect_uris(self) -> list[str]:
        return [self.get_target_link_uri()]

    def get_jwks_uri(self) -> str:
        return self.site_url + reverse("lti:jwks")

    def get_logo_uri(self) -> str:
        return self.site_url + static("logo.svg")

    def get_domain(self) -> str:
        return urlsplit(self.site_url).netloc

    def get_scopes(self) -> list[str]:
        return [services.SCORE, services.COLUMNS, services.READ_COLUMNS, services.MEMBERS]

    def get_claims(self) -> list[str]:
        return ["iss", "sub", "name", "given_name", "family_name", "email"]

    def get_messages(self) -> list[dict[str, Any]]:
        common = {"target_link_uri": self.get_target_link_uri(), "label": self.client_name}
        if not self.is_canvas:
            return [{"type": "LtiDeepLinkingRequest", **common}]
        return [
            {"type": "LtiDeepLinkingRequest", "placements": ["assignment_selection"], **common},
            {"type": "LtiResourceLinkRequest", "placements": ["course_navigation"], **common},
        ]

    def lti_registration_data(self) -> dict[str, Any]:
        described = super().lti_registration_data()
        if self.is_canvas:  # Otherwise Canvas sends no names.
            described[TOOL]["https://canvas.instructure.com/lti/privacy_level"] = "public"
        return described


def invite(name: str, origins: list[str]) -> Invitation:
    Invitation.objects.filter(expires_at__lte=timezone.now()).delete()
    return Invitation.objects.create(
        token=secrets.token_hex(20), name=name, origins=origins, expires_at=timezone.now() + LIFETIME
    )


def open_invitations() -> QuerySet[Invitation]:
    return Invitation.objects.filter(expires_at__gt=timezone.now()).order_by("pk")


def find(token: str) -> Invitation:
    if invitation := open_invitations().filter(token=token).first():
        return invitation
    raise Refusal(SPENT, 403)


def register(invitation: Invitation, configuration_url: str, bearer: str, site_url: str) -> Platform:
    headers = {"Accept": "application/json"} | ({"Authorization": f"Bearer {bearer}"} if bearer else {})
    try:
        with transport.Session(invitation.origins) as session:
            lms = Configuration.model_validate(
                transport.json_of(session.get(configuration_url, headers=headers))
            )
            tool = Tool(site_url, is_canvas=lms.product == "canvas").lti_registration_data()
            answer = session.post(lms.registration_endpoint, json=tool, headers=headers)
            granted = Granted.model_validate(transport.json_of(answer))
    except CallFailed as failure:
        raise Refusal(f"The registration failed. {failure}") from None
    except ValidationError as error:
        raise Refusal(f"The LMS’s “{faulty_field(error)}” is missing or not valid.") from None
    return _store(invitation, lms, granted)


def _store(invitation: Invitation, lms: Configuration, granted: Granted) -> Platform:
    platform = Platform(
        name=invitation.name,
        issuer=lms.issuer,
        client_id=granted.client_id,
        login_url=lms.authorization_endpoint,
        token_url=lms.token_endpoint,
        keys_url=lms.jwks_uri,
        # Canvas names a bare host here, but takes the address of its token endpoint.
        token_audience="" if lms.product == "canvas" else lms.authorization_server or "",
        other_origins=invitation.origins,
        deployments=[granted.deployment_id] if granted.deployment_id else [],
    )
    # Whoever speaks as an issuer can sign in as its users, and each further origin is one that we would call.
    # So whatever the administrator did not name waits for them.
    as_named = is_private_channel(lms.issuer) and set(platform.origins) <= set(invitation.origins)
    platform.enabled = as_named and not rivals(platform).exists()
    try:
        with transaction.atomic():
            if not Invitation.objects.filter(pk=invitation.pk).delete()[0]:
                raise Refusal(SPENT, 403)
            platform.save()
    except IntegrityError:
        raise Refusal("This LMS is registered here already, under the same client ID.", 409) from None
    return platform


def rivals(platform: Platform) -> QuerySet[Platform]:
    """Registrations that speak as the same issuer with other keys."""
    return Platform.objects.filter(issuer=platform.issuer).exclude(keys_url=platform.keys_url)
