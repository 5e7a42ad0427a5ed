"""The {{name}} placeholders of a statement. They are looked up, never evaluated."""

import re
from collections.abc import Iterator, Mapping

_PLACEHOLDER = re.compile(r"\{\{([^{}\n]{0,80})\}\}")
_MATHEMATICS = re.compile(r"(\$\$[^$]+\$\$|(?<![\\\d])\$(?!\s)[^$]+(?<![\s\\])\$(?!\d))")


def find(text: str) -> Iterator[tuple[str, bool]]:
    """Each placeholder's name, and whether it stands in a formula, where double braces may be LaTeX's own."""
    for index, part in enumerate(_MATHEMATICS.split(text)):
        for match in _PLACEHOLDER.finditer(part):
            yield match[1].strip(), index % 2 == 1


def fill(text: str, values: Mapping[str, str]) -> str:
    """The Markdown with each known placeholder replaced by its value as literal text."""

    def fill_part(part: str, in_formula: bool) -> str:
        def replace(match: re.Match[str]) -> str:
            value = values.get(match[1].strip())
            if value is None:
                return match[0]
            if in_formula:
                return rf"\text{{{re.sub(r'[$]', 'USD', re.sub(r'[{}]', '', value))}}}"
            return re.sub(r"([\\`*_\[\]<>$|&])", r"\\\1", value)

        return _PLACEHOLDER.sub(replace, part)

    return "".join(fill_part(part, index % 2 == 1) for index, part in enumerate(_MATHEMATICS.split(text)))
