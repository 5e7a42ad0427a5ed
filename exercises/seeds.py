"""Seeded choices. They come from a hash, so no version of Python or NumPy changes them."""

import hashlib


def pick(count: int, *seed: object) -> int:
    """An index below `count`, decided by the parts of the seed."""
    digest = hashlib.sha256(":".join(map(str, seed)).encode()).digest()
    return int.from_bytes(digest[:16], "big") % count


def shuffled(count: int, seed: int) -> list[int]:
    return sorted(range(count), key=lambda index: pick(2**64, seed, "order", index))
