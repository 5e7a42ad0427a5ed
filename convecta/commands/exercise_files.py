"""Opens an exercise for `draw` and `check`: a bundled one by its name, or a file with its property table."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path

from convecta.commands import CommandFailed
from convecta.commands.records import read_input
from exercises import library
from exercises.faults import Fault, InvalidExercise, suggest
from exercises.files import decode_exercise
from exercises.kinds import Json
from exercises.questions import freeze
from tutor.files import BadFile, read_property_table

_TABLE_ENDINGS = (".csv", ".xlsx")


class NearbyTables(Mapping[str, str]):
    """The property tables beside an exercise file or in `tables` there, each read only when it is named."""

    def __init__(self, folder: Path) -> None:
        self._paths = {
            name: path
            for place in (folder / "tables", folder)
            for path in sorted(place.glob("*"))
            if path.suffix.lower() in _TABLE_ENDINGS
            for name in (path.name, path.stem)
        }

    def __getitem__(self, name: str) -> str:
        path = self._paths[name]
        try:
            return read_property_table(read_input(str(path)), name).as_csv()
        except BadFile as error:
            raise InvalidExercise([Fault(f"{path}: {error}", "table")]) from None

    def __contains__(self, name: object) -> bool:
        return name in self._paths

    def __iter__(self) -> Iterator[str]:
        return iter(self._paths)

    def __len__(self) -> int:
        return len(self._paths)


def open_exercise(source: str) -> Json:
    """The frozen exercise. Raises `InvalidExercise`, or `CommandFailed` if it can't be found."""
    names = [entry.name for entry in library.entries()]
    path = Path(source)
    exists = os.access(source, os.F_OK)
    if source in names and not path.is_file():
        return freeze(library.read(source))
    if source != "-" and path.name == source and not path.suffix and not exists:
        nearest = suggest(source, names)
        advice = nearest if nearest.endswith("?") else "`convecta library` lists them."
        raise CommandFailed(f"there is no file or bundled exercise “{source[:80]}”. {advice}")
    text = decode_exercise(read_input(source, limit=1_000_000))
    return freeze(text, NearbyTables(path.parent))


def describe(source: str, fault: Fault) -> str:
    """A fault in the form that editors and CI jump to."""
    return ": ".join(
        filter(
            None, (f"{source}:{fault.line}" if fault.line else source, "error", fault.field, fault.message)
        )
    )
