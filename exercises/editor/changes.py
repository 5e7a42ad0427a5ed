"""What differs between two texts, line by line."""

from difflib import unified_diff

_KINDS = {"+": "added", "-": "removed", " ": "same", "@": "gap"}


def changes(before: str, after: str) -> list[tuple[str, str]]:
    """Each changed line and its neighbours, as (kind, text)."""
    lines = list(unified_diff(before.splitlines(), after.splitlines(), n=1, lineterm=""))
    # The first three are the two file names and the first gap.
    return [(_KINDS[line[0]], "" if line[0] == "@" else line[1:]) for line in lines[3:]]
