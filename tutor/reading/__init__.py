"""Reads what people type. Whatever could mean two things is handed back, never guessed."""

from tutor.characters import is_blank
from tutor.reading.choices import read_choice
from tutor.reading.limits import MAX_LENGTH, Unreadable
from tutor.reading.quantities import Reading, read_given, read_number, read_quantity

__all__ = [
    "MAX_LENGTH",
    "Reading",
    "Unreadable",
    "is_blank",
    "read_choice",
    "read_given",
    "read_number",
    "read_quantity",
]
