"""Saving by fixed statements. Unlike `save`, these send no signals."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any, Generic

from django.db import DEFAULT_DB_ALIAS, transaction
from django.db.models import Field, Model, QuerySet
from django.db.models.sql import UpdateQuery

from storage.reading import Arguments
from storage.slots import filled, shape_of, slots_for
from storage.statements import run, run_for_each

# The rows to change, and what `QuerySet.update` would take.
Update = tuple[QuerySet[Any], dict[str, Any]]


class compiled_update(Generic[Arguments]):
    """As `reading.compiled`, for a function that makes an Update. A call gives the ids that were changed."""

    def __init__(self, build: Callable[Arguments, Update]) -> None:
        self._build: Callable[..., Update] = build
        self._statements: dict[tuple[Any, ...], tuple[str, Sequence[Any]]] = {}

    def __call__(self, *values: Arguments.args, **by_name: Arguments.kwargs) -> list[int]:
        assert not by_name
        if (shape := shape_of(values)) is None:
            return []
        database = transaction.get_connection()
        if (key := (database.vendor, shape)) not in self._statements:
            self._statements[key] = _compile(*self._build(*slots_for(shape)))
        sql, parameters = self._statements[key]
        return [pk for (pk,) in run(database, sql, filled(parameters, values))]


def insert(instance: Model) -> None:
    """A new row, whose id the database chooses."""
    database, (sql, fields) = transaction.get_connection(), _insert(type(instance))
    [(instance.pk,)] = run(database, sql, _values(database, instance, fields, add=True))
    instance._state.adding, instance._state.db = False, DEFAULT_DB_ALIAS


def insert_all(instances: Sequence[Model]) -> None:
    """New rows of one model. The instances do not learn their ids."""
    if instances:
        fields = _other_than_key(model := type(instances[0]))
        _save_each(_into(model, fields), instances, fields, add=True)


def replace_all(instances: Sequence[Model]) -> None:
    """The rows with these instances' primary keys, whether or not they are there yet."""
    if instances:
        sql, fields = _replace(type(instances[0]))
        _save_each(sql, instances, fields, add=True)


def insert_or(action: str, instance: Model) -> None:
    """A new row, or else this SQL on the `stored` row that has its key. There the new one is `excluded`."""
    sql, fields = _upsert(type(instance), action)
    _save_each(sql, [instance], fields, add=True)


def update_all(instances: Sequence[Model], *names: str) -> None:
    if instances:
        sql, fields = _update(type(instances[0]), names)
        _save_each(sql, instances, fields, add=False)


def _save_each(sql: str, instances: Sequence[Model], fields: Sequence[Field], add: bool) -> None:
    database = transaction.get_connection()
    run_for_each(database, sql, [_values(database, instance, fields, add) for instance in instances])


def _values(database: Any, instance: Model, fields: Iterable[Field], add: bool) -> list[Any]:
    return [field.get_db_prep_save(field.pre_save(instance, add), database) for field in fields]


def _compile(rows: QuerySet[Any], changes: dict[str, Any]) -> tuple[str, Sequence[Any]]:
    query: Any = rows.query.chain(UpdateQuery)
    query.add_update_values(changes)
    with transaction.atomic():  # Django compiles a subquery that locks only inside a transaction.
        sql, parameters = query.get_compiler(DEFAULT_DB_ALIAS).as_sql()
    return f'{sql} RETURNING "{rows.model._meta.pk.column}"', parameters


@cache
def _insert(model: type[Model]) -> tuple[str, tuple[Field, ...]]:
    fields = _other_than_key(model)
    return f'{_into(model, fields)} RETURNING "{model._meta.pk.column}"', fields


@cache
def _replace(model: type[Model]) -> tuple[str, tuple[Field, ...]]:
    changes = ", ".join(f'"{field.column}" = excluded."{field.column}"' for field in _other_than_key(model))
    return _upsert(model, f"UPDATE SET {changes}")


@cache
def _upsert(model: type[Model], action: str) -> tuple[str, tuple[Field, ...]]:
    key, fields = model._meta.pk, _other_than_key(model)
    sql = _into(model, (key, *fields), alias=" AS stored")
    return f'{sql} ON CONFLICT ("{key.column}") DO {action}', (key, *fields)


@cache
def _update(model: type[Model], names: tuple[str, ...]) -> tuple[str, tuple[Field, ...]]:
    by_name = {field.name: field for field in _other_than_key(model)}
    key, fields = model._meta.pk, [by_name[name] for name in names]
    changes = ", ".join(f'"{field.column}" = %s' for field in fields)
    return f'UPDATE "{model._meta.db_table}" SET {changes} WHERE "{key.column}" = %s', (*fields, key)


@cache
def _into(model: type[Model], fields: tuple[Field, ...], alias: str = "") -> str:
    columns, places = ", ".join(f'"{field.column}"' for field in fields), ", ".join(["%s"] * len(fields))
    return f'INSERT INTO "{model._meta.db_table}"{alias} ({columns}) VALUES ({places})'


@cache
def _other_than_key(model: type[Model]) -> tuple[Field, ...]:
    return tuple(field for field in model._meta.concrete_fields if not field.primary_key)
