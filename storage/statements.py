"""Running a statement whose text never changes."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from storage.cursors import cursor_for


def run(database: Any, sql: str, values: Sequence[Any]) -> list[Any]:
    """The rows of a SELECT, or of a statement with RETURNING, as the database has them."""
    adapt = database.ops.adapt_datetimefield_value
    cursor = cursor_for(database, sql)
    cursor.execute(sql, [adapt(value) if isinstance(value, datetime) else value for value in values])
    with database.wrap_database_errors:
        return cursor.cursor.fetchall()


def run_for_each(database: Any, sql: str, rows: Sequence[Sequence[Any]]) -> None:
    """A statement that returns nothing. PostgreSQL gets all the rows in one round trip."""
    cursor = cursor_for(database, sql)
    if len(rows) == 1:
        cursor.execute(sql, rows[0])
    else:
        cursor.executemany(sql, rows)
