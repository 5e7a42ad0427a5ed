"""A cursor for each statement, kept as long as its connection, with the text and the types ready."""

from typing import Any

from django.db.backends.sqlite3.base import SQLiteCursorWrapper


def cursor_for(database: Any, sql: str) -> Any:
    """Checked and wrapped as Django's own are, so it raises Django's errors and its queries are counted."""
    database.close_if_health_check_failed()
    if database.connection is None:
        database.ensure_connection()
    kept = getattr(database, "kept_cursors", None)
    if kept is None or kept.connection is not database.connection:
        kept = database.kept_cursors = _Cursors(database)
    with database.wrap_database_errors:
        return database._prepare_cursor(kept[sql])


class _Cursors(dict[str, Any]):
    def __init__(self, database: Any) -> None:
        self.connection = database.connection
        self._make = _on_postgres if database.vendor == "postgresql" else _OnSQLite

    def __missing__(self, sql: str) -> Any:
        return self.setdefault(sql, self._make(self.connection))


class _OnSQLite(SQLiteCursorWrapper):
    _converted = ""

    def convert_query(self, query: str, **options: Any) -> str:
        self._converted = self._converted or super().convert_query(query, **options)  # type: ignore[misc]
        return self._converted


def _on_postgres(connection: Any) -> Any:
    import psycopg  # Here, so that a site on SQLite never loads it.

    # Django's cursor writes the values into the text, so the server could never keep a plan.
    return psycopg.Cursor(connection)
