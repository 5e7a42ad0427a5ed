"""Running a statement whose text never changes."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any


def run(database: Any, sql: str, values: Sequence[Any]) -> list[Any]:
    """The rows of a SELECT, or of a statement with RETURNING, as the database has them."""
    adapt = database.ops.adapt_datetimefield_value
    with _cursor(database) as cursor:
        cursor.execute(sql, [adapt(value) if isinstance(value, datetime) else value for value in values])
        return cursor.fetchall()


def run_for_each(database: Any, sql: str, rows: Sequence[Sequence[Any]]) -> None:
    """A statement that returns nothing. PostgreSQL gets all the rows in one round trip."""
    with _cursor(database) as cursor:
        if len(rows) == 1:
            cursor.execute(sql, rows[0])
        else:
            cursor.executemany(sql, rows)


def _cursor(database: Any) -> Any:
    cursor = database.cursor()
    if database.vendor == "postgresql":
        import psycopg  # Here, so that a site on SQLite never loads it.

        # Django's cursor writes the values into the text, so the server could never keep a plan.
        cursor.cursor = psycopg.Cursor(database.connection)
    return cursor
