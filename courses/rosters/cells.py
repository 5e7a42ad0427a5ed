"""What a single cell looks like, and what it holds once it is cleaned."""

import re
import unicodedata

EMAIL = re.compile(r"(?<![\w.%+'-])[\w%+'-][\w.%+'-]{0,63}@(?:[^\W_][\w-]{0,62}\.){1,8}[^\W\d_][\w-]{1,62}")
_ID = re.compile(r"[^\W\d_]{0,4}[ -]?\d[\w./-]*( \d+)*")
_USERNAME = re.compile(r"[\w.@+'\\-]{1,150}")
_NOTHING = {"-", "–", "—", "--", "n/a", "#n/a", "(none)", "?", "tbd", "tba"}
_PARTICLES = {
    "van",
    "von",
    "de",
    "der",
    "den",
    "del",
    "della",
    "di",
    "da",
    "dos",
    "du",
    "la",
    "le",
    "ter",
    "ten",
}
_SUFFIX = re.compile(r"(jr|sr|ii|iii|iv)\.?", re.I)
MAX_CELL = 300


def clean(cell: str) -> str:
    text = " ".join(unicodedata.normalize("NFC", cell[:MAX_CELL]).split())
    # Spreadsheets put an apostrophe before what they would otherwise take for a number or a formula.
    text = re.sub(r"^'(?=[\d=+@-])", "", text)
    return "" if text.casefold() in _NOTHING or text in ("null", "NULL") else text


def email_in(cell: str) -> str:
    found = EMAIL.search(unicodedata.normalize("NFKC", cell))
    return found[0].lstrip("'").lower() if found else ""


def is_email(cell: str) -> bool:
    return bool(EMAIL.fullmatch(cell.removeprefix("mailto:").strip("<>;,. ")))


def is_id(cell: str) -> bool:
    return len(cell) <= 60 and bool(_ID.fullmatch(cell))


def is_long_id(cell: str) -> bool:
    """An ID by its looks alone, unlike a row number, a year, a date or a mark."""
    cell = cell.removeprefix("#")
    dated = re.fullmatch(r"\d{1,4}[./-]\d{1,2}([./-]\d{1,4})?", cell)
    return is_id(cell) and sum(letter.isdigit() for letter in cell) >= 5 and not dated


def is_username(cell: str) -> bool:
    return bool(_USERNAME.fullmatch(cell)) and any(letter.isalnum() for letter in cell)


def is_name(cell: str) -> bool:
    letters = all(unicodedata.category(each)[0] in "LM" or each in " ,.'’-‐()\"·・" for each in cell)
    return letters and any(each.isalpha() for each in cell) and len(cell.split()) <= 7


def split_name(name: str) -> tuple[str, str]:
    """(first, last) from "First Last" or "Last, First"."""
    parts = [part.strip() for part in name.split(",") if part.strip()]
    suffixes = [part for part in parts[1:] if _SUFFIX.fullmatch(part)]
    parts = [part for part in parts if part not in suffixes]
    if len(parts) > 1:
        return " ".join(parts[1:]), " ".join([parts[0], *suffixes])
    words = "".join(parts).split()
    start = len(words) - (2 if len(words) > 2 and _SUFFIX.fullmatch(words[-1]) else 1)
    while start > 1 and words[start - 1].casefold() in _PARTICLES:
        start -= 1
    return " ".join(words[:start]), " ".join([*words[start:], *suffixes])
