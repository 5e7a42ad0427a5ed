"""How a problem is refused."""

from collections.abc import Iterable
from difflib import get_close_matches


class ProblemError(ValueError):
    """A problem that cannot be handled, with the field at fault."""

    def __init__(self, field: str, cause: str) -> None:
        super().__init__(field, cause)
        self.field = field
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.field}: {self.cause}"


def shorten(value: object, limit: int = 60) -> str:
    text = str(value)
    return text if len(text) <= limit else text[: limit - 1] + "…"


def unknown_name(field: str, kind: str, name: object, known: Iterable[str]) -> ProblemError:
    """The error for a name that is not among `known`, with the nearest one suggested."""
    names = list(known)
    typed = shorten(name)
    folded = {candidate.lower(): candidate for candidate in reversed(names)}
    nearest = [folded[match] for match in get_close_matches(typed.lower(), folded, n=1, cutoff=0.55)]
    if typed.lower() not in folded:
        nearest = get_close_matches(typed, names, n=1, cutoff=0.75) or nearest
    hint = f"did you mean '{nearest[0]}'?" if nearest else f"choose from {', '.join(names)}"
    return ProblemError(field, f"unknown {kind} '{typed}'; {hint}")
