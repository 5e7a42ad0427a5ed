"""Opens zip archives, which xlsx files are too, within limits."""

import io
import zipfile
import zlib
from pathlib import PurePosixPath

from tutor.files.decoding import BadFile

_ENCRYPTED = 0x1


def open_archive(data: bytes, *, max_unpacked: int, max_members: int) -> zipfile.ZipFile:
    """An archive whose members can all be read, and are no larger than they claim."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        _check_members(archive.infolist(), max_unpacked, max_members)
        damaged = archive.testzip() is not None
    except BadFile:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OSError):
        damaged = True
    if damaged:
        raise BadFile("This file is damaged or incomplete. Save or download it again.")
    return archive


def _check_members(members: list[zipfile.ZipInfo], max_unpacked: int, max_members: int) -> None:
    if len(members) > max_members:
        raise BadFile(f"This archive holds {len(members)} files; the limit is {max_members}.")
    if sum(member.file_size for member in members) > max_unpacked:
        raise BadFile(f"Unpacked, this file is larger than the limit of {max_unpacked / 1e6:g} MB.")
    for member in members:
        path = PurePosixPath(member.filename.replace("\\", "/"))
        if path.is_absolute() or ".." in path.parts or member.filename[1:2] == ":":
            raise BadFile(f"The path “{member.filename}” leads outside the archive.")
        if member.flag_bits & _ENCRYPTED:
            raise BadFile("This archive is protected by a password. Save it without one.")
        # zipfile bounds what it unpacks only for these two methods.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise BadFile(
                "This archive uses an unusual kind of compression. Save it as an ordinary zip file."
            )
