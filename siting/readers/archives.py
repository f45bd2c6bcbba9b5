"""Look inside zip archives, and archives in archives, without unpacking them to disk."""

import zipfile
import zlib
from collections.abc import Collection, Iterator
from pathlib import Path, PurePosixPath
from typing import IO

from siting.errors import InputError, listing

MAX_NESTING = 3
MAX_MEMBERS = 100_000
_MAX_ARCHIVES = 1000


def archive_members(path: Path, suffixes: Collection[str]) -> list[list[str]]:
    """Return GDAL's names for the members that end in one of `suffixes`, in a list for each archive."""
    groups: list[list[str]] = []
    try:
        with path.open("rb") as file:
            for count, group in enumerate(_walk(file, path.resolve().as_posix(), suffixes, 1)):
                if count > _MAX_ARCHIVES:
                    raise InputError(
                        f"it holds more than the limit of {_MAX_ARCHIVES:,} archives. Unpack the part you need."
                    )
                groups += [group] if group else []
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (OSError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise InputError(f"{path} is not a readable zip archive ({error}). Download it again.") from None
    if not groups:
        raise InputError(
            f"{path} holds no file ending in {listing(sorted(suffixes), 20)}. Unpack it, and name the file."
        )
    return groups


def _walk(file: IO[bytes], name: str, suffixes: Collection[str], depth: int) -> Iterator[list[str]]:
    if depth > MAX_NESTING:
        raise InputError(f"its archives are nested more than the limit of {MAX_NESTING} deep. Unpack it first.")
    with zipfile.ZipFile(file) as archive:
        members = sorted(member for member in archive.namelist() if "__MACOSX" not in member)
        if len(members) > MAX_MEMBERS:
            raise InputError(f"it holds more than the limit of {MAX_MEMBERS:,} files. Unpack the part you need.")
        prefix = f"/vsizip/{{{name}}}/"
        # A File Geodatabase is a folder.
        paths = (part for member in map(PurePosixPath, members) for part in (member, member.parent))
        yield list(dict.fromkeys(prefix + str(part) for part in paths if part.suffix.lower() in suffixes))
        for member in members:
            if member.lower().endswith(".zip"):
                with archive.open(member) as inner:
                    yield from _walk(inner, prefix + member, suffixes, depth + 1)
