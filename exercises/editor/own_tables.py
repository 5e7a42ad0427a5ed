"""Storing a course's own property tables, and finding the exercises that use one."""

from django.db import transaction

from exercises.editor.archives import tables_used
from exercises.models import Bank, Exercise, PropertyTable


@transaction.atomic
def store_table(bank: Bank, name: str, csv: str) -> PropertyTable:
    """The rows that it replaces are kept beside it."""
    bank.lock()
    table, _ = bank.tables.get_or_create(name=name, defaults={"csv": csv})
    if table.csv != csv:
        table.csv, table.replaced_csv, table.revision = csv, table.csv, table.revision + 1
        table.save()
    return table


def users_of(table: PropertyTable) -> list[Exercise]:
    return [each for each in table.bank.exercises.all() if table.name in tables_used([each.source])]


def table_facts(tables: list[PropertyTable]) -> dict[str, str]:
    """For the clash check of a form that may replace them."""
    return {f"The table “{table.name}”": f"upload {table.revision}" for table in tables}
