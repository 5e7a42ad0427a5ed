"""Backups: a zip of every table as JSON lines, with a manifest that names the migrations they follow.

Rows are read and written through the models as those migrations left them. So a later release restores a
backup into the tables of its own day, and then migrates it like any other database.
"""


class BadBackup(Exception):
    """The file can't be restored. The message names the cause."""
