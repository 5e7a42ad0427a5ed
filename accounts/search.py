"""Searching whatever the accents and the letter case. The two databases differ in both, so Python does it."""

import unicodedata
from collections import defaultdict
from typing import Any

from django.db.models import QuerySet

# Letters that Unicode does not take apart into a plain letter and an accent. filter.js has them too.
_PLAIN = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ħ": "h", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th", "’": "'"}
)
ACCOUNT = ("first_name", "last_name", "username", "email")


def folded(text: str) -> str:
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text).casefold().translate(_PLAIN)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def matches(query: str, *texts: str) -> bool:
    """Whether each word of the query is part of one of the texts."""
    known = folded(" ".join(texts))
    return all(word in known for word in _words(query))


def search(rows: QuerySet[Any], query: str, *fields: str) -> list[int]:
    """The ids of the rows that have each word of the query in one of these fields."""
    texts: dict[int, list[str]] = defaultdict(list)
    for pk, *values in rows.values_list("pk", *fields):
        texts[pk] += filter(None, values)
    return [pk for pk, own in texts.items() if matches(query, *own)]


def name_order(first_name: str, last_name: str, username: str) -> tuple[str, str, str]:
    return folded(last_name or first_name or username), folded(first_name), username


def _words(query: str) -> set[str]:
    return set(folded(query).replace(",", " ").replace("\0", "").split())
