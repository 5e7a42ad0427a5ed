"""The one place that reads users' files: text, sheets, archives and property tables."""

from tutor.files.archives import open_archive
from tutor.files.decoding import BadFile, decode, doubt_about_letters
from tutor.files.property_tables import PropertyTable, read_property_table
from tutor.files.sheets import MAX_BYTES, MAX_COLUMNS, MAX_ROWS, read_sheet

__all__ = [
    "MAX_BYTES",
    "MAX_COLUMNS",
    "MAX_ROWS",
    "BadFile",
    "PropertyTable",
    "decode",
    "doubt_about_letters",
    "open_archive",
    "read_property_table",
    "read_sheet",
]
