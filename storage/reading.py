"""Querysets that are compiled at their first use, and then only given new values."""

from collections.abc import Callable, Sequence
from typing import Any, Generic, ParamSpec, TypeVar

from django.db import DEFAULT_DB_ALIAS, models, transaction

from storage.instances import Builder
from storage.slots import filled, shape_of, slots_for
from storage.statements import run

Arguments = ParamSpec("Arguments")
Row = TypeVar("Row")


class compiled(Generic[Arguments, Row]):
    """Decorates a function that makes a queryset, of models or by `values_list`. A call gives a list.

    The function gets placeholders for its arguments, so it may only filter by them, or ask whether one is
    None. A short list is for `__in`. Whatever else changes between calls, such as the time, must be an
    argument too.
    """

    def __init__(self, build: Callable[Arguments, "models.QuerySet[Any, Row]"]) -> None:
        self._build: Callable[..., Any] = build
        self._selects: dict[tuple[Any, ...], _Select] = {}

    def __call__(self, *values: Arguments.args, **by_name: Arguments.kwargs) -> list[Row]:
        assert not by_name
        if (shape := shape_of(values)) is None:
            return []
        database = transaction.get_connection()
        if (key := (database.vendor, shape)) not in self._selects:
            self._selects[key] = _Select(self._build(*slots_for(shape)))
        return self._selects[key].fetch(database, values)

    def first(self, *values: Arguments.args, **by_name: Arguments.kwargs) -> Row | None:
        return next(iter(self(*values, **by_name)), None)


class _Select:
    """Does what Django's ModelIterable does, with all that is the same for each call worked out once."""

    def __init__(self, queryset: Any) -> None:
        compiler = queryset.query.get_compiler(DEFAULT_DB_ALIAS)
        self.sql, self.parameters = compiler.as_sql()
        self.locks = queryset.query.select_for_update
        self.converters = compiler.get_converters([column for column, *_ in compiler.select])
        self.build: Callable[[list[Any]], Any] = tuple
        if not queryset.query.values_select:
            self.build = Builder(compiler.klass_info, compiler.select, compiler.annotation_col_map)

    def fetch(self, database: Any, values: Sequence[Any]) -> list[Any]:
        if self.locks and database.get_autocommit():
            raise transaction.TransactionManagementError("A lock outside a transaction holds nothing.")
        rows = [list(row) for row in run(database, self.sql, filled(self.parameters, values))]
        for place, (converters, column) in self.converters.items():
            for convert in converters:
                for row in rows:
                    row[place] = convert(row[place], column, database)
        return [self.build(row) for row in rows]
