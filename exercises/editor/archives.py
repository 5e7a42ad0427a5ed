"""Exercise files and their property tables, into a zip and out of an upload."""

import io
import re
import zipfile
import zlib
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import NamedTuple

from django.utils.text import slugify

from exercises import library
from exercises.bounds import check_bounds
from exercises.editor import document
from exercises.faults import InvalidExercise
from exercises.files import decode_exercise, split_identity, with_identity
from exercises.models import FROM_LIBRARY, Exercise
from tutor.files import BadFile, open_archive, read_property_table

MAX_UPLOAD = 5_000_000
MAX_UNPACKED = 20_000_000
MAX_MEMBERS = 2000
MAX_EXERCISES = 200
MAX_TABLES = 20

_TABLE_SUFFIXES = (".csv", ".xlsx", ".tsv")
_FIELD_OF_AN_EXERCISE = re.compile(r"^[ \t]*(title|statement|situation|kind)[ \t]*=", re.MULTILINE)


class BadUpload(ValueError):
    def __init__(self, problems: Iterable[str]) -> None:
        self.problems = list(problems)
        super().__init__("\n".join(self.problems))


class Incoming(NamedTuple):
    """An exercise file. One that was written by hand, or exported before there were any, has no identity."""

    name: str
    source: str
    identity: str


@dataclass
class Bundle:
    exercises: list[Incoming] = field(default_factory=list)
    tables: dict[str, str] = field(default_factory=dict)  # CSV by name
    skipped: list[str] = field(default_factory=list)


def pack(exercises: Collection[Exercise], tables: Mapping[str, str]) -> bytes:
    """A zip of the exercises and the tables that they use. The same contents give the same bytes."""
    files = {f"{each.name}.toml": with_identity(each.source, each.identity) for each in exercises}
    used = tables_used(each.source for each in exercises)
    files |= {f"tables/{name}.csv": tables[name] for name in used & tables.keys()}
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for path, text in sorted(files.items()):
            member = zipfile.ZipInfo(path)
            member.external_attr = 0o100644 << 16
            archive.writestr(member, text, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def tables_used(texts: Iterable[str]) -> set[str]:
    names = (document.get(document.read(text), ["table"]) for text in texts)
    return {name.strip() for name in names if isinstance(name, str)}


def unpack(uploads: Iterable[tuple[str, bytes]]) -> Bundle:
    """All that the files hold, unfinished exercises too. A file that can't be read refuses them all."""
    bundle, problems = Bundle(), []
    files = list(_files(uploads, bundle.skipped))
    table_files = [(path, data) for path, data in files if path.suffix.lower() in _TABLE_SUFFIXES]
    exercise_files = [(path, data) for path, data in files if path.suffix.lower() not in _TABLE_SUFFIXES]
    if len(exercise_files) > MAX_EXERCISES or len(table_files) > MAX_TABLES:
        raise BadUpload([f"Import at most {MAX_EXERCISES} exercises and {MAX_TABLES} tables at a time."])

    for path, data in exercise_files:
        try:
            if file := _incoming(path, data, [each.name for each in bundle.exercises]):
                bundle.exercises.append(file)
            else:
                bundle.skipped.append(str(path))
        except InvalidExercise as invalid:
            problems += [f"{path}{', ' if fault.line else ': '}{fault}" for fault in invalid.faults]
    wanted = tables_used(each.source for each in bundle.exercises)
    for path, data in table_files:
        if path.stem not in wanted:
            bundle.skipped.append(str(path))
            continue
        try:
            csv = read_property_table(data, check_table_name(path.stem)).as_csv()
            if bundle.tables.setdefault(path.stem, csv) != csv:
                problems.append(f"{path}: Another table in this upload has the same name.")
        except BadFile as error:
            problems.append(f"{path}: {error}")
    if problems:
        raise BadUpload(problems)
    if not bundle.exercises:
        what = "An exercise file has a title and a statement, and its name ends in .toml."
        raise BadUpload([f"There is no exercise in this upload. {what}"])
    return bundle


def check_table_name(name: str) -> str:
    """It becomes a file's name on export, on any system."""
    if not (0 < len(name) <= 60 and name[0].isalnum() and all(c.isalnum() or c in " -_.,()" for c in name)):
        raise BadFile(
            "Name a table with up to 60 letters, digits, spaces and hyphens, such as “Textbook air”."
        )
    return name


def _files(uploads: Iterable[tuple[str, bytes]], skipped: list[str]) -> Iterator[tuple[PurePosixPath, bytes]]:
    room = MAX_UNPACKED
    for name, data in uploads:
        path = PurePosixPath(name)
        is_zip = path.suffix.lower() == ".zip" or (
            data.startswith(b"PK\x03\x04") and path.suffix.lower() != ".xlsx"
        )
        if not is_zip:
            yield path, data
            continue
        try:
            with open_archive(data, max_unpacked=room, max_members=MAX_MEMBERS) as archive:
                for member in archive.infolist():
                    room -= member.file_size
                    path = PurePosixPath(member.filename.replace("\\", "/"))
                    if member.is_dir() or any(
                        part.startswith((".", "__MACOSX", "~$")) for part in path.parts
                    ):
                        continue
                    if path.name.lower().endswith((".toml", ".toml.txt", *_TABLE_SUFFIXES)):
                        with archive.open(member) as packed:
                            yield path, packed.read(member.file_size)
                    else:
                        skipped.append(str(path))
        except BadFile as error:
            raise BadUpload([f"{name}: {error}"]) from error
        except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError) as error:
            raise BadUpload(
                [f"{name}: This zip is damaged. Make it again, and upload the new one."]
            ) from error


def _incoming(path: PurePosixPath, data: bytes, taken: Collection[str]) -> Incoming | None:
    """None for a file that was never meant as an exercise, such as a repository's pyproject.toml."""
    source, identity = split_identity(decode_exercise(data))
    if not identity:  # What a site exported is a draft, whatever it holds.
        check_bounds(source)
        is_other = document.read(source) or ".toml" not in path.name.lower()
        if is_other and not _FIELD_OF_AN_EXERCISE.search(source):
            return None
    fields = document.read(source) or {}
    name = _name(path, str(fields.get("title", "")), taken)
    if not identity and library.is_bundled(name, fields):
        identity = FROM_LIBRARY + name
    return Incoming(name, source, identity)


def _name(path: PurePosixPath, title: str, taken: Collection[str]) -> str:
    """The file's own name. Where two folders hold the same one, the folder tells them apart."""
    # Notepad adds .txt to a name that already ends in .toml.
    stem = slugify(path.stem.lower().removesuffix(".toml"))[:70] or slugify(title)[:70] or "exercise"
    numbered = (f"{stem}-{number}" for number in range(2, len(taken) + 3))
    return next(n for n in (stem, slugify(f"{path.parent.name} {stem}")[-70:], *numbered) if n not in taken)
