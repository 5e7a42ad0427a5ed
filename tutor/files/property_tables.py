"""Reads a fluid's property table, as we print it or as someone copied it from a textbook."""

import re
from dataclasses import dataclass
from itertools import pairwise

from tutor.characters import plain
from tutor.files.decoding import BadFile
from tutor.files.sheets import read_sheet
from tutor.files.table_headings import UNITS, Heading, names_a_property, read_heading
from tutor.reading import Unreadable, read_number
from tutor.units import show_number

COLUMNS = ("T", "rho", "cp", "mu", "nu", "k", "Pr", "beta")
MAX_ROWS = 2000

# Wide enough for any gas, oil or liquid metal, and narrow enough to catch a lost scale factor.
_PLAUSIBLE = {
    "T": (1, 6000),
    "rho": (1e-4, 25e3),
    "cp": (50, 1e5),
    "mu": (5e-7, 100),
    "nu": (5e-9, 0.1),
    "k": (1e-3, 200),
    "Pr": (1e-3, 1e6),
    "beta": (0, 0.5),
    "alpha": (1e-9, 0.1),
}
# Each product of powers equals one: nu = mu/rho, Pr = mu·cp/k, Pr = nu/alpha, alpha = k/(rho·cp).
_IDENTITIES = {
    "nu = mu/rho": {"nu": 1, "mu": -1, "rho": 1},
    "Pr = mu·cp/k": {"Pr": 1, "mu": -1, "cp": -1, "k": 1},
    "Pr = nu/alpha": {"Pr": 1, "nu": -1, "alpha": 1},
    "alpha = k/(rho·cp)": {"alpha": 1, "k": -1, "rho": 1, "cp": 1},
}
# Textbook columns disagree by several per cent, a wrong unit or a slipped decimal mark by far more.
_DISAGREEMENT = 1.5
_NO_VALUE = ("", "-", "--", "n/a", "na", "nan", "null", "none")
# Starts like a number, and not like the 1/K or 10^-6 of a row of units.
_NUMERIC = re.compile(r"(?!1 ?/|10 ?[\^*])'?[-+]?[.,]?\d")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")

_Row = tuple[int, list[str]]


@dataclass(frozen=True)
class PropertyTable:
    """Columns in SI, by rising temperature."""

    name: str
    columns: dict[str, tuple[float, ...]]

    def as_csv(self) -> str:
        rows = (
            ",".join(f"{value:.12g}" for value in row) for row in zip(*self.columns.values(), strict=True)
        )
        return "\n".join([",".join(self.columns), *rows]) + "\n"


def read_property_table(data: bytes | str, name: str) -> PropertyTable:
    titles, rows = _find_table(read_sheet(data))
    headings = _headings(titles)
    cells = [cell for _, row in rows for index, cell in enumerate(row) if index in headings]
    columns = _columns(headings, rows, _decimal_mark(cells))
    _derive(columns)
    if missing := [column for column in ("T", "nu", "k", "Pr") if column not in columns]:
        raise BadFile(
            f"The table has no column for {' or '.join(missing)}, nor the columns to work it out from. "
            f"The full set of headings is {','.join(COLUMNS)}."
        )
    order = _rising(columns["T"], [number for number, _ in rows])
    return PropertyTable(name, {c: tuple(columns[c][i] for i in order) for c in COLUMNS if c in columns})


def _columns(headings: dict[int, Heading], rows: list[_Row], decimal_mark: str) -> dict[str, list[float]]:
    """Where the columns vouch for each other, they also settle whether 1.796 or 1,645 is in thousands."""
    filled = {
        index: heading
        for index, heading in headings.items()
        if any(_cell(row, index).lower() not in _NO_VALUE for _, row in rows)
    }
    self_checking = {"rho", "cp", "mu", "nu", "k", "Pr"} <= {heading.name for heading in filled.values()}
    faults = []
    for mark in dict.fromkeys([decimal_mark, ".", ","] if self_checking else [decimal_mark]):
        try:
            columns = {heading.name: _column(heading, index, rows, mark) for index, heading in filled.items()}
            _check_agreement(columns, [number for number, _ in rows])
        except BadFile as fault:
            faults.append(fault)
        else:
            return columns
    raise faults[0]


def _cell(row: list[str], index: int) -> str:
    return plain(row[index][:200]) if index < len(row) else ""


def _is_data(row: list[str]) -> bool:
    return sum(_NUMERIC.match(plain(cell[:200])) is not None for cell in row) >= 2


def _find_table(sheet: list[list[str]]) -> tuple[list[str], list[_Row]]:
    """The headings, joined with any rows of units below them, and the rows of numbers."""
    if all(len(row) <= 1 for row in sheet):
        sheet = [re.split(r"\s+(?![(\[])", row[0]) if row else [] for row in sheet]
    rows = [(number, row) for number, row in enumerate(sheet, 1) if row]
    start = next((i for i, (_, row) in enumerate(rows[:50]) if sum(map(names_a_property, row)) >= 3), None)
    if start is None:
        raise BadFile(f"No row of headings was found. The table should start with {','.join(COLUMNS)}.")
    header, *below = rows[start:]
    titles = list(header[1])
    while below and not _is_data(below[0][1]):
        extra = below.pop(0)[1]
        if len(extra) > 1 and not all(re.fullmatch("[-:= ]*", cell) for cell in extra):
            titles = [f"{title} {_cell(extra, index)}".strip() for index, title in enumerate(titles)]
    # A note or a repeated heading is skipped. A row that starts with a number never is.
    data = [(number, row) for number, row in below if _is_data(row) or _is_number(row[0])]
    if not 2 <= len(data) <= MAX_ROWS:
        raise BadFile(f"A table needs from 2 to {MAX_ROWS} rows of numbers; this one has {len(data)}.")
    for number, row in data:
        if len(row) > len(titles) and _is_number(row[len(titles)]):
            raise BadFile(
                f"Row {number} has more cells than there are headings. "
                "With decimal commas, separate the cells by semicolons or tabs."
            )
    return titles, data


def _is_number(text: str) -> bool:
    return re.fullmatch(r"[-+]?[\d.,]+(?:[eE][-+]?\d+)?", plain(text[:200])) is not None


def _headings(titles: list[str]) -> dict[int, Heading]:
    headings: dict[int, Heading] = {}
    for index, title in enumerate(titles):
        try:
            heading = read_heading(title)
        except BadFile as error:
            raise BadFile(f"Column {index + 1}, “{title}”: {error}") from None
        twin = next((i for i, other in headings.items() if heading and other.name == heading.name), None)
        if heading and twin is None:
            headings[index] = heading
        elif heading and twin is not None and heading.unit == headings[twin].unit:
            raise BadFile(f"Columns {twin + 1} and {index + 1} both give {heading.name}. Keep one of them.")
    return headings


def _decimal_mark(cells: list[str]) -> str:
    """The mark that the table uses where it can't be grouping thousands, if it keeps to one."""
    marks = set()
    for cell in cells:
        found = re.findall("[.,]", cell)
        if found and found.count(found[-1]) == 1 and not _THOUSANDS.fullmatch(cell):
            marks.add(found[-1])
    return marks.pop() if len(marks) == 1 else ""


def _column(heading: Heading, index: int, rows: list[_Row], decimal_mark: str) -> list[float]:
    numbers: list[float] = []
    carried_power = ""
    for number, row in rows:
        text = _cell(row, index).removeprefix("'")
        if decimal_mark and _THOUSANDS.fullmatch(text):
            text = text.replace(",", ".") if decimal_mark in text else re.sub("[.,]", "", text)
        if text.lower() in _NO_VALUE:
            raise BadFile(f"Row {number}, column {heading.name} has no value. Fill it in, or remove the row.")
        try:
            value = read_number(text)
            # Some books print a column's power of ten on its first row only.
            if power := re.search(r"[×x*] ?10\^.*", text):
                carried_power = power[0]
            elif carried_power and _is_number(text) and "e" not in text.lower():
                carried = read_number(text + carried_power)
                value = carried if numbers and 0.1 < carried / (numbers[-1] or 1) < 10 else value
        except Unreadable as error:
            raise BadFile(f"Row {number}, column {heading.name}: “{text}” can't be used. {error}") from None
        numbers.append(value)
    values = _in_si(heading, numbers)
    low, high = _PLAUSIBLE[heading.name]
    for (number, _), value in zip(rows, values, strict=True):
        if not low <= (abs(value) if heading.name == "beta" else value) <= high:
            raise BadFile(
                f"Row {number}, column {heading.name}: {show_number(value)} {UNITS[heading.name]} "
                "is not a value that a fluid has. Put the column's unit and any scale factor in its heading, "
                "as in “T (°C)”, “cp (kJ/kg·K)” or “nu × 10^6 (m²/s)”."
            )
    return values


def _in_si(heading: Heading, numbers: list[float]) -> list[float]:
    factor, offset = (heading.unit.factor, heading.unit.offset) if heading.unit else (1.0, 0.0)
    if heading.name == "T" and heading.unit is None and min(numbers) < 150:
        raise BadFile(
            "Column T: these could be kelvin or degrees. Head the column “T (K)”, “T (°C)” or “T (°F)”."
        )
    # Books write both "ν × 10⁶" and "ν (× 10⁻⁶)" for the same thing. Only cp and rho are ever scaled up.
    power = abs(heading.power) if heading.name in ("cp", "rho") else -abs(heading.power)
    if heading.name == "Pr" and power:
        raise BadFile("Column Pr: a scale factor here could mean either way. Give Pr as it is.")
    return [float(f"{number * 10.0**power * factor + offset:.12g}") for number in numbers]


def _product(columns: dict[str, list[float]], powers: dict[str, int], row: int) -> float:
    result = 1.0
    for name, power in powers.items():
        result *= columns[name][row] ** power
    return result


def _check_agreement(columns: dict[str, list[float]], numbers: list[int]) -> None:
    for formula, powers in _IDENTITIES.items():
        for row, number in enumerate(numbers if powers.keys() <= columns.keys() else ()):
            ratio = _product(columns, powers, row)
            if not 1 / _DISAGREEMENT < ratio < _DISAGREEMENT:
                raise BadFile(
                    f"Row {number}: columns {', '.join(powers)} disagree: {formula} is out by a factor of "
                    f"{show_number(max(ratio, 1 / ratio), 2)}. Check those cells, and their units."
                )


def _derive(columns: dict[str, list[float]]) -> None:
    for powers in [*_IDENTITIES.values()] * 3:
        missing = [name for name in powers if name not in columns]
        if len(missing) == 1:
            others = {name: -power * powers[missing[0]] for name, power in powers.items() if name in columns}
            rows = range(len(columns[next(iter(others))]))
            columns[missing[0]] = [float(f"{_product(columns, others, row):.4g}") for row in rows]


def _rising(temperatures: list[float], numbers: list[int]) -> list[int]:
    order = sorted(range(len(temperatures)), key=temperatures.__getitem__)
    for before, after in pairwise(order):
        if temperatures[before] == temperatures[after]:
            raise BadFile(
                f"Rows {numbers[before]} and {numbers[after]} have the same temperature. Keep one of them."
            )
    return order
