"""Writing a backup of one instant, while the site goes on."""

import json
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path

from django.db import connection, transaction
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model
from django.utils import timezone

from convecta.backups.layout import FORMAT, MANIFEST, Manifest, Table, member_name, models_at, plain


def write_backup(path: Path) -> Manifest:
    """The file appears whole or not at all, and only its owner may read it."""
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".backup-") as folder:
        draft = Path(folder, "backup.zip")
        draft.touch(mode=0o600)
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as archive, _snapshot():
            loader = MigrationLoader(connection)
            applied = sorted(key for key in loader.applied_migrations if key in loader.graph.nodes)
            models = models_at(loader, applied)
            manifest = Manifest(
                format=FORMAT,
                release=version("convecta"),
                made_at=timezone.now(),
                migrations=applied,
                tables={label: _write_table(archive, label, model) for label, model in models.items()},
            )
            archive.writestr(MANIFEST, manifest.model_dump_json(indent=1))
        draft.replace(path)
    return manifest


@contextmanager
def _snapshot() -> Iterator[None]:
    """A transaction that sees one instant and holds up no writer."""
    if connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("BEGIN DEFERRED")  # `atomic` would take SQLite's one write lock.
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def _write_table(archive: zipfile.ZipFile, label: str, model: type[Model]) -> Table:
    columns = [field.attname for field in model._meta.concrete_fields]
    count = 0
    with archive.open(member_name(label), "w", force_zip64=True) as member:
        for row in model._base_manager.order_by("pk").values_list(*columns).iterator(chunk_size=1000):
            member.write(json.dumps(row, default=plain, separators=(",", ":")).encode() + b"\n")
            count += 1
    return Table(columns=columns, rows=count)
