"""Saving one instance by a fixed statement. Unlike `save`, these send no signals."""

from collections.abc import Iterable
from functools import cache
from typing import Any

from django.db import DEFAULT_DB_ALIAS, transaction
from django.db.models import Field, Model

from storage.statements import run


def insert(instance: Model) -> None:
    """A new row, whose id the database chooses."""
    sql, fields = _insert(type(instance))
    [(instance.pk,)] = run(sql, _values(instance, fields, add=True))
    instance._state.adding, instance._state.db = False, DEFAULT_DB_ALIAS


def replace(instance: Model) -> None:
    """The row with the instance's primary key, whether or not there is one yet."""
    sql, fields = _replace(type(instance))
    run(sql, _values(instance, fields, add=True))


def update(instance: Model, *names: str) -> None:
    sql, fields = _update(type(instance), names)
    run(sql, _values(instance, fields, add=False))


def _values(instance: Model, fields: Iterable[Field], add: bool) -> list[Any]:
    database = transaction.get_connection()
    return [field.get_db_prep_save(field.pre_save(instance, add), database) for field in fields]


@cache
def _insert(model: type[Model]) -> tuple[str, list[Field]]:
    fields = _other_than_key(model)
    return f'{_into(model, fields)} RETURNING "{model._meta.pk.column}"', fields


@cache
def _replace(model: type[Model]) -> tuple[str, list[Field]]:
    key, fields = model._meta.pk, _other_than_key(model)
    changes = ", ".join(f'"{field.column}" = excluded."{field.column}"' for field in fields)
    conflict = f'ON CONFLICT ("{key.column}") DO UPDATE SET {changes}'
    return f"{_into(model, [key, *fields])} {conflict} RETURNING 1", [key, *fields]


@cache
def _update(model: type[Model], names: tuple[str, ...]) -> tuple[str, list[Field]]:
    by_name = {field.name: field for field in _other_than_key(model)}
    key, fields = model._meta.pk, [by_name[name] for name in names]
    changes = ", ".join(f'"{field.column}" = %s' for field in fields)
    sql = f'UPDATE "{model._meta.db_table}" SET {changes} WHERE "{key.column}" = %s RETURNING 1'
    return sql, [*fields, key]


def _into(model: type[Model], fields: list[Field]) -> str:
    columns = ", ".join(f'"{field.column}"' for field in fields)
    return f'INSERT INTO "{model._meta.db_table}" ({columns}) VALUES ({", ".join(["%s"] * len(fields))})'


def _other_than_key(model: type[Model]) -> list[Field]:
    return [field for field in model._meta.concrete_fields if not field.primary_key]
