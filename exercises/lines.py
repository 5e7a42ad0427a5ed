"""Finds the line on which each field of a TOML file stands, which `tomllib` doesn't keep."""

import re
from collections import Counter

# A string that is never closed runs to the end, so that a faulty file too is scanned in one pass.
_TOKEN = re.compile(
    r'("""(?:[^\\]|\\.|\\\Z)*?(?:"{3,5}|\Z)'
    r"|'''.*?(?:'{3,5}|\Z)"
    r'|"(?:[^"\\\n]|\\.)*"?'
    r"|'[^'\n]*'?|#[^\n]*|[\w-]+|\S|\n)",
    re.DOTALL,
)


def tokens(text: str) -> list[str]:
    """Each string, comment, word, sign and line end."""
    return _TOKEN.findall(text)


def with_plain_spaces(text: str) -> str:
    """The text with the no-break spaces of a web page made plain, except within strings and comments."""
    pieces = _TOKEN.split(text)
    pieces[::2] = [re.sub(r"[^\t]", " ", gap) for gap in pieces[::2]]
    return "".join(pieces)


class Lines:
    """The lines of a text that is valid TOML. Fields are dotted, and entries of a list count from 1."""

    def __init__(self, text: str) -> None:
        self._text = text.split("\n")
        self._lines: dict[str, int] = {}
        self._scan(text)

    def of(self, field: str, mentioning: str = "") -> int | None:
        """The field's line or its nearest parent's; or the first line from there that holds `mentioning`."""
        while field and field not in self._lines:
            field = field.rpartition(".")[0]
        first = self._lines.get(field)
        if first is None or not mentioning:
            return first
        end = min((line for line in self._lines.values() if line > first), default=len(self._text) + 1)
        return next((line for line in range(first, end) if mentioning in self._text[line - 1]), first)

    def _scan(self, text: str) -> None:
        line, depth, in_value = 1, 0, False
        table: list[str] = []
        statement: list[str] = []
        repeats: Counter[tuple[str, ...]] = Counter()
        for token in tokens(text + "\n"):
            if token == "\n" and depth == 0:
                if statement and not in_value:
                    table = _names(statement)
                    if statement[1] == "[":
                        repeats[tuple(table)] += 1
                        table.append(str(repeats[tuple(table)]))
                    self._note(table, line)
                statement, in_value = [], False
            elif in_value:
                depth += (token in ("[", "{")) - (token in ("]", "}"))
            elif token == "=":
                self._note(table + _names(statement), line)
                in_value = True
            elif not token.startswith("#"):
                statement.append(token)
            line += token.count("\n")

    def _note(self, path: list[str], line: int) -> None:
        for length in range(1, len(path) + 1):
            self._lines.setdefault(".".join(path[:length]), line)


def _names(statement: list[str]) -> list[str]:
    return [token.strip("\"'") for token in statement if token not in ("[", "]", ".")]
