"""Exercise files and their property tables, into a zip and out of an upload."""

import io
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from django.utils.text import slugify

from exercises.editor import document
from exercises.faults import InvalidExercise
from exercises.files import decode_exercise, parse_exercise
from tutor.files import BadFile, open_archive, read_property_table

MAX_UPLOAD = 5_000_000
MAX_UNPACKED = 20_000_000
MAX_MEMBERS = 2000
MAX_EXERCISES = 200
MAX_TABLES = 20

_TABLE_SUFFIXES = (".csv", ".xlsx", ".tsv")
_FAULTS_PER_FILE = 5


class BadUpload(ValueError):
    def __init__(self, problems: Iterable[str]) -> None:
        self.problems = list(problems)
        super().__init__("\n".join(self.problems))


@dataclass
class Bundle:
    exercises: dict[str, str] = field(default_factory=dict)  # text by name
    tables: dict[str, str] = field(default_factory=dict)  # CSV by name
    skipped: list[str] = field(default_factory=list)


def pack(exercises: Mapping[str, str], tables: Mapping[str, str]) -> bytes:
    """A zip of the exercises and the tables that they use. The same contents give the same bytes."""
    files = {f"{name}.toml": text for name, text in exercises.items()}
    files |= {f"tables/{name}.csv": tables[name] for name in tables_used(exercises.values()) & tables.keys()}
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


def unpack(uploads: Iterable[tuple[str, bytes]], tables: Mapping[str, str]) -> Bundle:
    """All that the files hold, checked. One fault refuses them all, and the refusal names every fault."""
    bundle, problems = Bundle(), []
    files = list(_files(uploads, bundle.skipped))
    table_files = [(path, data) for path, data in files if path.suffix.lower() in _TABLE_SUFFIXES]
    exercise_files = [(path, data) for path, data in files if path.suffix.lower() not in _TABLE_SUFFIXES]
    if not exercise_files:
        raise BadUpload(["There is no exercise in this upload. An exercise file's name ends in .toml."])
    if len(exercise_files) > MAX_EXERCISES or len(table_files) > MAX_TABLES:
        raise BadUpload([f"Import at most {MAX_EXERCISES} exercises and {MAX_TABLES} tables at a time."])

    texts = []
    for path, data in exercise_files:
        try:
            texts.append((path, decode_exercise(data)))
        except InvalidExercise as invalid:
            problems += _faults(path, invalid)
    wanted = tables_used(text for _, text in texts)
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
    for path, text in texts:
        try:
            title = parse_exercise(text, {**tables, **bundle.tables}).title
            bundle.exercises[_name(path, title, bundle.exercises)] = text
        except InvalidExercise as invalid:
            problems += _faults(path, invalid)
    if problems:
        raise BadUpload(problems)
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


def _faults(path: PurePosixPath, invalid: InvalidExercise) -> list[str]:
    return [f"{path}{', ' if f.line or f.field else ': '}{f}" for f in invalid.faults[:_FAULTS_PER_FILE]]


def _name(path: PurePosixPath, title: str, taken: Mapping[str, str]) -> str:
    """The file's own name. Where two folders hold the same one, the folder tells them apart."""
    # Notepad adds .txt to a name that already ends in .toml.
    stem = slugify(path.stem.lower().removesuffix(".toml"))[:70] or slugify(title)[:70] or "exercise"
    numbered = (f"{stem}-{number}" for number in range(2, len(taken) + 3))
    return next(n for n in (stem, slugify(f"{path.parent.name} {stem}")[-70:], *numbered) if n not in taken)
