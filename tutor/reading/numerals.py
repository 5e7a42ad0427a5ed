"""One written number: its decimal mark and its digit grouping."""

import re

from tutor.reading.limits import Unreadable

# A space continues a number only before a full group of three, or among the decimals as in 0.003 25.
# There it must not swallow the start of "10^4" or of the unit "1/K".
NUMERAL = re.compile(
    r"0[.,]\d{3}(?: (?!10\d?\b)\d{3})*(?: (?!10\d?\b|1 ?/)\d{1,3})(?![\d.,])"
    r"|[.,]?\d+(?:[.,'_]\d+| \d{3}(?!\d))*(?:\.(?![\d.]))?"
)
_UNGROUPED = re.compile(r"\d*[.,]?\d*")
_GROUPED = re.compile(r"([1-9]\d{0,2}([ ,.'_])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d*))?")
_GROUPED_IN_LAKHS = re.compile(r"([1-9]\d?(,)(?:\d\d,)+\d{3})(?:\.(\d*))?")
_GROUPED_DECIMALS = re.compile(r"0[.,]\d{3}(?: \d{3})* \d{1,3}")
_COMMA_EITHER_WAY = re.compile(r"[1-9]\d{0,2},\d{3}")


def digits_of(numeral: str, *, before_power: bool = False) -> str:
    """The numeral as Python writes it. Nobody groups thousands in the 4,132 of 4,132 × 10⁴."""
    if _COMMA_EITHER_WAY.fullmatch(numeral) and not (before_power and numeral[1] == ","):
        whole, decimal = numeral.replace(",", ""), numeral.replace(",", ".")
        raise Unreadable(f"{numeral} could mean {whole} or {decimal}. Write the one that you mean.")
    if _UNGROUPED.fullmatch(numeral) or _GROUPED_DECIMALS.fullmatch(numeral):
        return numeral.replace(",", ".").replace(" ", "")
    if grouped := _GROUPED.fullmatch(numeral) or _GROUPED_IN_LAKHS.fullmatch(numeral):
        return f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or ''}"
    raise Unreadable(
        f"The digits of “{numeral}” can't be read as one number. "
        "Write it with one decimal mark and no grouping, such as 41322.5 or 4.13e4."
    )
