"""Querysets that are compiled at their first use, and then only given new values."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Generic, ParamSpec, TypeVar

from django.db import DEFAULT_DB_ALIAS, models, transaction
from django.db.models.query import get_related_populators  # type: ignore[attr-defined]

from storage.statements import run

Arguments = ParamSpec("Arguments")
Row = TypeVar("Row")

BIGGEST_INTEGER = 2**63 - 1


class compiled(Generic[Arguments, Row]):
    """Decorates a function that makes a queryset, of models or by `values_list`. A call gives a list.

    The function gets placeholders for its arguments, so it may only filter by them, or ask whether one is
    None. Whatever else changes between calls, such as the time, must be an argument too.
    """

    def __init__(self, build: Callable[Arguments, "models.QuerySet[Any, Row]"]) -> None:
        self._build: Callable[..., Any] = build
        self._selects: dict[tuple[Any, ...], _Select] = {}

    def __call__(self, *values: Arguments.args, **by_name: Arguments.kwargs) -> list[Row]:
        assert not by_name
        if any(isinstance(value, int) and abs(value) > BIGGEST_INTEGER for value in values):
            return []  # An id from an address. No row has it, and SQLite would raise.
        shape = (transaction.get_connection().vendor, *(value is None for value in values))
        if shape not in self._selects:
            slots = (None if value is None else _Slot(place) for place, value in enumerate(values))
            self._selects[shape] = _Select(self._build(*slots))
        return self._selects[shape].fetch(values)

    def first(self, *values: Arguments.args, **by_name: Arguments.kwargs) -> Row | None:
        return next(iter(self(*values, **by_name)), None)


class _Slot(models.Expression):
    def __init__(self, place: int) -> None:
        super().__init__(output_field=models.Field())
        self.place = place

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, list[Any]]:
        return "%s", [self]


class _Select:
    """Does what Django's ModelIterable does, with all that is the same for each call worked out once."""

    def __init__(self, queryset: Any) -> None:
        compiler = queryset.query.get_compiler(DEFAULT_DB_ALIAS)
        self.sql, self.parameters = compiler.as_sql()
        self.locks = queryset.query.select_for_update
        self.converters = compiler.get_converters([column for column, *_ in compiler.select])
        self.model = None if queryset.query.values_select else queryset.model
        if self.model:
            self.places = compiler.klass_info["select_fields"]
            self.names = [compiler.select[place][0].target.attname for place in self.places]
            self.populators = get_related_populators(compiler.klass_info, compiler.select, DEFAULT_DB_ALIAS)
            self.annotations = compiler.annotation_col_map

    def fetch(self, values: Sequence[Any]) -> list[Any]:
        if self.locks and transaction.get_autocommit():
            raise transaction.TransactionManagementError("A lock outside a transaction holds nothing.")
        parameters = [values[each.place] if isinstance(each, _Slot) else each for each in self.parameters]
        rows = self._converted(run(self.sql, parameters))
        return [self._instance(row) if self.model else tuple(row) for row in rows]

    def _converted(self, rows: Iterable[Sequence[Any]]) -> Iterable[list[Any]]:
        database = transaction.get_connection()
        for row in map(list, rows):
            for place, (converters, column) in self.converters.items():
                for convert in converters:
                    row[place] = convert(row[place], column, database)
            yield row

    def _instance(self, row: list[Any]) -> models.Model:
        assert self.model
        instance = self.model.from_db(DEFAULT_DB_ALIAS, self.names, [row[place] for place in self.places])
        for populator in self.populators:
            populator.populate(row, instance)
        for name, place in self.annotations.items():
            setattr(instance, name, row[place])
        return instance
