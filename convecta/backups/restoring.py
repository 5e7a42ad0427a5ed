"""Restoring a backup. Until all of it is in, the site's own data stays as it was."""

import json
import sqlite3
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import islice
from pathlib import Path

from django.apps import apps
from django.core.exceptions import FieldDoesNotExist, ValidationError
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.models import Field, Model

from convecta.backups import BadBackup
from convecta.backups.layout import FORMAT, MANIFEST, Manifest, Table, member_name, models_at

DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, TypeError, ValidationError)


def read_manifest(path: Path) -> Manifest:
    try:
        with zipfile.ZipFile(path) as archive:
            data = json.loads(archive.read(MANIFEST))
        if data["format"] > FORMAT:
            raise BadBackup(f"it has format {data['format']}, from a later release: upgrade Convecta first")
        manifest = Manifest.model_validate(data)
    except DAMAGE:
        raise BadBackup("it is not a Convecta backup, or it was cut short") from None
    if not set(manifest.migrations) <= set(MigrationLoader(None).graph.nodes):
        raise BadBackup(f"it is from a later release ({manifest.release}): upgrade Convecta first")
    return manifest


def restore(path: Path, manifest: Manifest) -> None:
    replacing = _replacing_postgres if connection.vendor == "postgresql" else _replacing_sqlite
    with replacing(), zipfile.ZipFile(path) as archive:
        executor = MigrationExecutor(connection)
        whole = executor.migration_plan(executor.loader.graph.leaf_nodes())
        executor.migrate(
            [], plan=[step for step in whole if (step[0].app_label, step[0].name) in manifest.migrations]
        )
        models = models_at(executor.loader, manifest.migrations)
        try:
            with transaction.atomic():
                _set_constraints("DEFERRED")
                for label, model in models.items():
                    _load_table(archive, label, model, manifest.tables[label])
                connection.check_constraints()
        except (*DAMAGE, DataError, IntegrityError, FieldDoesNotExist) as error:
            raise BadBackup(f"it is damaged ({error})") from None
        with connection.cursor() as cursor:
            for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
                cursor.execute(statement)
        _set_constraints("IMMEDIATE")  # A later migration could not alter a table that has checks pending.
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)


def _set_constraints(when: str) -> None:
    """Tables point at each other, and migrating has left some of PostgreSQL's checks immediate."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"SET CONSTRAINTS ALL {when}")


def _load_table(archive: zipfile.ZipFile, label: str, model: type[Model], table: Table) -> None:
    """By plain INSERT, because saving through the model would stamp each row with today's date."""
    by_column: dict[str, Field] = {field.attname: field for field in model._meta.concrete_fields}
    fields = [by_column[column] for column in table.columns]
    database = transaction.get_connection()
    quote = database.ops.quote_name
    names = ", ".join(quote(str(field.column)) for field in fields)
    insert = f"INSERT INTO {quote(model._meta.db_table)} ({names}) VALUES ({', '.join(['%s'] * len(fields))})"
    count = 0
    with archive.open(member_name(label)) as member, database.cursor() as cursor:
        while lines := list(islice(member, 1000)):
            rows = [
                [
                    field.get_db_prep_save(field.to_python(value), database)
                    for field, value in zip(fields, json.loads(line), strict=True)
                ]
                for line in lines
            ]
            cursor.executemany(insert, rows)
            count += len(rows)
    if count != table.rows:
        raise BadBackup(f"it is damaged ({label} has {count} rows of {table.rows})")


@contextmanager
def _replacing_postgres() -> Iterator[None]:
    ours = {model._meta.db_table for model in apps.get_models(include_auto_created=True)}
    with transaction.atomic(), connection.cursor() as cursor:
        for table in (ours | {"django_migrations"}) & set(connection.introspection.table_names()):
            cursor.execute(f"DROP TABLE {connection.ops.quote_name(table)} CASCADE")
        yield


@contextmanager
def _replacing_sqlite() -> Iterator[None]:
    """SQLite can't migrate inside a transaction, so the new database is built beside the old one."""
    real = connection.settings_dict["NAME"]
    with tempfile.TemporaryDirectory(dir=Path(real).parent, prefix=".restore-") as folder:
        connection.close()
        connection.settings_dict["NAME"] = str(Path(folder, "staged.sqlite3"))
        try:
            yield
            with closing(sqlite3.connect(real, timeout=30)) as target:
                connection.connection.backup(target)
        finally:
            connection.close()
            connection.settings_dict["NAME"] = real
