"""Running a statement whose text never changes."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.db import transaction


def run(sql: str, values: Sequence[Any]) -> list[Any]:
    """The rows of a SELECT, or of a statement with RETURNING, as the database has them."""
    database = transaction.get_connection()
    adapt = database.ops.adapt_datetimefield_value
    with database.cursor() as cursor:
        if database.vendor == "postgresql":
            import psycopg  # Here, so that a site on SQLite never loads it.

            # Django's cursor writes the values into the text, so the server could never keep a plan.
            cursor.cursor = psycopg.Cursor(database.connection)
        cursor.execute(sql, [adapt(value) if isinstance(value, datetime) else value for value in values])
        return cursor.fetchall()
