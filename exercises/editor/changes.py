"""What differs between two texts, line by line."""

from difflib import unified_diff

_KINDS = {"+": "added", "-": "removed", " ": "same", "@": "gap"}
# Lining two texts up can take time by the product of their lengths.
_MOST_PAIRS = 1_000_000


def changes(before: str, after: str) -> list[tuple[str, str]]:
    """Each changed line and its neighbours, as (kind, text)."""
    old, new = before.splitlines(), after.splitlines()
    if old != new and len(old) * len(new) > _MOST_PAIRS:
        return [*(("removed", line) for line in old), *(("added", line) for line in new)]
    lines = list(unified_diff(old, new, n=1, lineterm=""))
    # The first three are the two file names and the first gap.
    return [(_KINDS[line[0]], "" if line[0] == "@" else line[1:]) for line in lines[3:]]
