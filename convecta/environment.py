"""The site's settings as the environment gives them. A wrong one stops the start with a clear message."""

import os
import secrets
import tempfile
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, urlsplit

import dj_database_url
import platformdirs
from django.core.exceptions import ImproperlyConfigured

MIN_SECRET_LENGTH = 50


def text(name: str) -> str:
    return os.environ.get(name, "").strip()


def address(name: str, schemes: tuple[str, ...], example: str) -> SplitResult | None:
    """A URL setting. The message never repeats the value, which may hold a password."""
    if not (value := text(name)):
        return None
    try:
        parts = urlsplit(value)
        readable = parts.scheme in schemes and parts.port != 0
    except ValueError:
        readable = False
    if not readable:
        raise ImproperlyConfigured(f"{name} must look like {example}")
    return parts


def data_folder() -> Path:
    folder = Path(text("CONVECTA_DATA") or platformdirs.user_data_dir("convecta")).expanduser().absolute()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(f"CONVECTA_DATA: cannot make {folder}: {error.strerror}") from None
    if not os.access(folder, os.W_OK):
        raise ImproperlyConfigured(f"CONVECTA_DATA: {folder} is not writable")
    return folder


def secret_key() -> str:
    """The operator's key, or else one that is made at the first start and kept in the data folder."""
    if key := text("CONVECTA_SECRET_KEY"):
        if len(key) < MIN_SECRET_LENGTH or len(set(key)) < 5:
            raise ImproperlyConfigured(f"CONVECTA_SECRET_KEY needs {MIN_SECRET_LENGTH} random characters")
        return key
    path = data_folder() / "secret-key"
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=path.parent, delete=False) as draft:
            draft.write(secrets.token_urlsafe(MIN_SECRET_LENGTH))
        try:
            os.link(draft.name, path)  # Fails if another process got there first; its key then stands.
        except FileExistsError:
            pass
        except OSError:
            Path(draft.name).replace(path)  # A file system without links.
        Path(draft.name).unlink(missing_ok=True)
    return path.read_text().strip()


def database() -> dict[str, Any]:
    common = {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}
    if address("DATABASE_URL", ("postgres", "postgresql"), "postgresql://user:password@host:5432/name"):
        parsed = dj_database_url.parse(text("DATABASE_URL"))
        if not parsed.get("NAME"):
            raise ImproperlyConfigured("DATABASE_URL names no database: end it with /name")
        # The threshold reaches only the statements of `storage`: Django's own are never prepared.
        options = {"connect_timeout": 3, "prepare_threshold": 1, **parsed.get("OPTIONS", {})}
        return {**parsed, **common, "OPTIONS": options}
    return {
        **common,
        "ENGINE": "storage.sqlite",
        "NAME": str(data_folder() / "convecta.sqlite3"),
        "OPTIONS": {
            # Writers queue at BEGIN. One that upgraded its lock later would fail with "database is locked".
            "transaction_mode": "IMMEDIATE",
            "timeout": 30,
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
        },
    }


def redis_url() -> str:
    return text("REDIS_URL") if address("REDIS_URL", ("redis", "rediss"), "redis://host:6379/0") else ""


def site_address() -> SplitResult | None:
    """Where users reach the site, when that is not loopback."""
    parts = address("CONVECTA_URL", ("http", "https"), "https://convecta.example.edu")
    if parts and (not parts.hostname or parts.path.strip("/") or parts.query):
        raise ImproperlyConfigured("CONVECTA_URL must be a host with no path: https://convecta.example.edu")
    return parts
