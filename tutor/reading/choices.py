"""Reads a choice that is typed by name: a regime, a mode or a correlation."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from difflib import SequenceMatcher

from tutor.characters import plain
from tutor.reading.limits import Unreadable, check_length

_FILLERS = frozenset(
    [
        "the",
        "a",
        "it",
        "its",
        "s",
        "is",
        "and",
        "flow",
        "regime",
        "convection",
        "correlation",
        "equation",
        "law",
    ]
)
_SYNONYMS = {"natural": "free", "combined": "mixed"}
_TYPO_SIMILARITY = 0.8


def read_choice(text: str, options: Sequence[str] | Mapping[str, str], *, name: str = "") -> str:
    """The key of the one option that the text names, by its key or by its label."""
    if text in options:
        return text
    check_length(text)
    labels = options if isinstance(options, Mapping) else {key: key for key in options}
    typed = _words(re.sub(r"^[\w ]+[=:]", "", plain(text)))
    names = [(key, _words(spelling)) for key, label in labels.items() for spelling in (key, label)]
    for matches in (_is_same, _is_reordered, _is_misspelt, _is_beginning):
        found = {key for key, words in names if typed and matches(typed, words)}
        if len(found) == 1:
            return found.pop()
        if found:
            raise Unreadable(f"This could be {' or '.join(sorted(found))}. Write the one that you mean.")
    raise Unreadable(f"{name or 'This'} must be one of: {', '.join(labels)}.")


def _words(text: str) -> list[str]:
    unaccented = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    words = re.findall(r"[^\W_]+", unaccented.casefold())
    return [_SYNONYMS.get(word, word) for word in words if word not in _FILLERS] or words


def _is_same(typed: list[str], words: list[str]) -> bool:
    return "".join(typed) == "".join(words)


def _is_reordered(typed: list[str], words: list[str]) -> bool:
    return sorted(typed) == sorted(words)


def _is_misspelt(typed: list[str], words: list[str]) -> bool:
    # The first letter and the length must hold, or "nonlaminar" would pass for "laminar".
    return len(typed) == len(words) and all(
        a[0] == b[0] and abs(len(a) - len(b)) <= 1 and SequenceMatcher(None, a, b).ratio() >= _TYPO_SIMILARITY
        for a, b in zip(typed, words, strict=True)
    )


def _is_beginning(typed: list[str], words: list[str]) -> bool:
    start = "".join(typed)
    return len(start) >= 3 and "".join(words).startswith(start)
