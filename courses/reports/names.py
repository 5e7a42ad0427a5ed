"""Finding and ordering people by name, whatever the accents and the letter case."""

import unicodedata

from courses.models import Enrolment

# Letters that Unicode does not take apart into a plain letter and an accent.
_PLAIN = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i", "æ": "ae", "œ": "oe", "’": "'"})


def folded(text: str) -> str:
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_PLAIN))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def by_name(student: Enrolment) -> tuple[str, str, int]:
    user = student.user
    return folded(user.last_name or user.name), folded(user.first_name), student.pk


def matches(student: Enrolment, search: str) -> bool:
    """Whether each word of the search is part of the student's name, username, address or ID."""
    words = folded(search).replace(",", " ").split()
    known = (
        f"{student.user.name} {student.listed_name} {student.username} {student.email} {student.student_id}"
    )
    return not words or all(word in folded(known) for word in words)
