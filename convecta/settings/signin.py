"""Accounts, sign-in and mail."""

from typing import Any
from urllib.parse import unquote

from django.core.exceptions import ImproperlyConfigured

from convecta import environment

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["accounts.backend.PasswordBackend"]
SESSION_ENGINE = "accounts.sessions"
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "account_login"

AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "NumericPassword", "UserAttributeSimilarity")
]

# Nothing is counted by network address, because a lecture hall shares one.
ACCOUNT_RATE_LIMITS = {
    "login": None,
    "login_failed": None,
    "password_attempt": "10/5m/key",
    "mail_request": "3/15m/key",
    "join": "2000/h/key",
}
ACCOUNT_ADAPTER = "accounts.sso.AccountAdapter"
ACCOUNT_EMAIL_VERIFICATION = "none"
SOCIALACCOUNT_ADAPTER = "accounts.sso.ProviderAdapter"

_LOOPBACK = ("localhost", "127.0.0.1", "::1")


def _mail_server() -> dict[str, Any]:
    example = "smtp+tls://user:password@mail.example.edu:587"
    ports = {"smtp": 25, "smtp+tls": 587, "smtps": 465}
    if not (server := environment.address("CONVECTA_MAIL_URL", tuple(ports), example)):
        return {}
    if not server.hostname or server.path.strip("/") or server.query or server.fragment:
        raise ImproperlyConfigured(
            f"CONVECTA_MAIL_URL must look like {example}, with the password URL-encoded"
        )
    if server.password and server.scheme == "smtp" and server.hostname not in _LOOPBACK:
        raise ImproperlyConfigured(
            "CONVECTA_MAIL_URL would send its password in clear: use smtp+tls or smtps"
        )
    return {
        "host": server.hostname,
        "port": server.port or ports[server.scheme],
        "username": unquote(server.username or ""),
        "password": unquote(server.password or ""),
        "use_tls": server.scheme == "smtp+tls",
        "use_ssl": server.scheme == "smtps",
        "timeout": 10,
    }


def _mail_sender() -> str:
    sender = environment.text("CONVECTA_MAIL_FROM")
    if MAIL_SERVER and (sender.count("@") != 1 or not sender.isprintable()):
        raise ImproperlyConfigured("CONVECTA_MAIL_FROM must be the sender's address: convecta@example.edu")
    return sender


def _identity_provider() -> dict[str, Any] | None:
    issuer = environment.address("CONVECTA_OIDC_ISSUER", ("https", "http"), "https://login.example.edu")
    given = {
        name: environment.text(f"CONVECTA_OIDC_{name}") for name in ("ISSUER", "CLIENT_ID", "CLIENT_SECRET")
    }
    if not any(given.values()):
        return None
    if missing := [f"CONVECTA_OIDC_{name}" for name, value in given.items() if not value]:
        raise ImproperlyConfigured(f"OpenID Connect also needs {' and '.join(missing)}")
    if not (issuer and issuer.hostname) or (issuer.scheme == "http" and issuer.hostname not in _LOOPBACK):
        raise ImproperlyConfigured("CONVECTA_OIDC_ISSUER must look like https://login.example.edu")
    return {
        "provider_id": "sso",
        "name": environment.text("CONVECTA_OIDC_NAME") or "your university account",
        "client_id": given["CLIENT_ID"],
        "secret": given["CLIENT_SECRET"],
        "settings": {"server_url": given["ISSUER"].rstrip("/"), "oauth_pkce_enabled": True},
    }


MAIL_SERVER = _mail_server()
DEFAULT_FROM_EMAIL = _mail_sender()
SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": [_app]}} if (_app := _identity_provider()) else {}
