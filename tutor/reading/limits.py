"""What is refused outright, and the error that every refusal raises."""

MAX_LENGTH = 200
MAX_NESTING = 10
MAX_EXPONENT = 100
LARGEST = 10.0**MAX_EXPONENT


class Unreadable(ValueError):
    """An entry that can't be read with certainty. The message says why, and how to write it."""


def check_length(text: str, limit: int = MAX_LENGTH) -> None:
    if len(text) > limit:
        raise Unreadable(f"This is too long: an entry can have at most {limit} characters.")


def in_range(value: float) -> float:
    if value != 0 and not 1 / LARGEST <= abs(value) <= LARGEST:
        raise out_of_range()
    return value


def out_of_range() -> Unreadable:
    return Unreadable(f"This is too large or too small: exponents go from −{MAX_EXPONENT} to {MAX_EXPONENT}.")
