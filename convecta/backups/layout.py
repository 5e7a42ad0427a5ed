"""What a backup holds."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from django.db.migrations.loader import MigrationLoader
from django.db.models import Model
from pydantic import BaseModel

FORMAT = 1
MANIFEST = "manifest.json"

# Made again by migrating, or of no use to another site.
LEFT_OUT_APPS = {"auth", "contenttypes", "sessions"}
LEFT_OUT_MODELS = {"grading.pulse", "courses.spare", "accounts.user_groups", "accounts.user_user_permissions"}


class Table(BaseModel):
    columns: list[str]
    rows: int


class Manifest(BaseModel):
    format: int
    release: str
    made_at: datetime
    migrations: list[tuple[str, str]]
    tables: dict[str, Table]

    @property
    def summary(self) -> str:
        counted = {
            "accounts.user": "accounts",
            "courses.course": "courses",
            "grading.submission": "submissions",
        }
        return ", ".join(f"{self.tables[label].rows} {things}" for label, things in counted.items())


def models_at(loader: MigrationLoader, migrations: Iterable[tuple[str, str]]) -> dict[str, type[Model]]:
    models = loader.project_state(list(migrations)).apps.get_models(include_auto_created=True)
    return {
        model._meta.label_lower: model
        for model in sorted(models, key=lambda model: model._meta.label_lower)
        if model._meta.app_label not in LEFT_OUT_APPS and model._meta.label_lower not in LEFT_OUT_MODELS
    }


def member_name(label: str) -> str:
    return f"tables/{label}.jsonl"


def plain(value: Any) -> str:
    """For what JSON lacks. Unlike Django's encoder it keeps microseconds, which order submissions."""
    return value.isoformat() if hasattr(value, "isoformat") else str(value)
