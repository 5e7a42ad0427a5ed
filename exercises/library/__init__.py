"""The bundled exercises, a folder to each kind, and the ready course that is built from them."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

_FOLDER = Path(__file__).parent
_KINDS = ("calculation", "concept", "symbolic")


@dataclass(frozen=True)
class Entry:
    name: str
    title: str
    kind: str
    situation: str
    targets: tuple[str, ...]
    topic: str


@dataclass(frozen=True)
class ReadyAssignment:
    title: str
    description: str
    kind: Literal["homework", "quiz"]
    week: int
    tries: int
    exercises: list[str]
    pick: int | None = None
    minutes: int | None = None


@dataclass(frozen=True)
class ReadyCourse:
    title: str
    description: str
    assignments: list[ReadyAssignment]


def entries() -> list[Entry]:
    """Every bundled exercise, by kind and then by name."""
    return [entry(name) for name in _paths()]


def read(name: str) -> str:
    """The text of a bundled exercise. An unknown name raises KeyError."""
    return _paths()[name].read_text(encoding="utf-8")


def is_bundled(name: str, fields: Mapping[str, object]) -> bool:
    """Whether a file with no identity is the bundled exercise of its name, and no mere namesake."""
    bundled = tomllib.loads(read(name)) if name in _paths() else None
    return bundled is not None and all(fields.get(key) == bundled[key] for key in ("title", "statement"))


def course() -> ReadyCourse:
    data = tomllib.loads((_FOLDER / "course.toml").read_text(encoding="utf-8"))
    assignments = [ReadyAssignment(**assignment) for assignment in data["assignment"]]
    return ReadyCourse(data["title"], data["description"], assignments)


@cache
def _paths() -> dict[str, Path]:
    return {path.stem: path for kind in _KINDS for path in sorted((_FOLDER / kind).glob("*.toml"))}


@cache
def entry(name: str) -> Entry:
    data = tomllib.loads(read(name))
    return Entry(
        name=name,
        title=data["title"],
        kind=data.get("kind", "calculation"),
        situation=data.get("situation", ""),
        targets=tuple(data.get("targets", ())),
        topic=data.get("topic") or _topic(data["situation"], cools="T_i" in data["given"]),
    )


def _topic(situation: str, cools: bool) -> str:
    if cools:
        return "Cooling and warming"
    family = situation.partition("_")[0]
    return {"forced": "Forced convection", "mixed": "Mixed convection"}.get(family, "Free convection")
