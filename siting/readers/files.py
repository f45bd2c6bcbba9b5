"""Find the files that a path, glob or list names."""

import glob
import hashlib
import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from siting.errors import InputError, listing, nearest_name

_SAMPLE_BYTES = 1 << 20


def is_url(name: object) -> bool:
    """Tell whether a source is on the web."""
    return str(name).lower().startswith(("http://", "https://"))


def find_file(name: str | os.PathLike[str], folder: Path = Path()) -> Path:
    """Return an existing path, taken relative to `folder`."""
    text = os.fspath(name)
    if any(character < " " for character in text):
        raise InputError(
            f"the path {text!r} holds a control character. In double quotes a backslash starts an escape: "
            "write forward slashes, or use single quotes."
        )
    # os.path answers False where pathlib raises, as for a name that is too long.
    for spelling in (text, text.replace("\\", "/")):
        path = folder / os.path.expanduser(spelling)
        if os.path.exists(path):
            return path
    siblings = [entry.name for entry in path.parent.iterdir()] if os.path.isdir(path.parent) else []
    nearest = nearest_name(path.name, siblings)
    remedy = f"Did you mean '{nearest}'?" if nearest else f"Check the path; it is taken from {folder.resolve()}."
    raise InputError(f"the file {path} does not exist. {remedy}")


def find_files(names: object, folder: Path, suffixes: Collection[str]) -> list[Path]:
    """Expand paths, globs and folders. A folder gives its files that end in one of `suffixes`."""
    found: list[Path] = []
    for name in names if isinstance(names, list | tuple) else [names]:
        text = str(name)
        if any(sign in text for sign in "*?[") and not os.path.exists(folder / text):
            pattern = os.path.expanduser(text.replace("\\", "/"))
            matches = [folder / match for match in sorted(glob.glob(pattern, root_dir=folder, recursive=True))]
            # `dem*` also matches the .aux.xml and .prj beside the data.
            matches = [match for match in matches if match.suffix.lower() in suffixes] or matches
            if not matches:
                raise InputError(f"no file matches {folder / text}. Check the pattern.")
        elif (path := find_file(text, folder)).is_dir() and path.suffix.lower() not in suffixes:
            matches = sorted(entry for entry in path.rglob("[!.]*") if entry.suffix.lower() in suffixes)
            if not matches:
                raise InputError(f"the folder {path} holds no file ending in {listing(sorted(suffixes), 20)}.")
        else:
            matches = [path]
        found += matches
    return list(dict.fromkeys(found))


def fingerprint(path: Path) -> dict[str, object]:
    """Identify a file by its size and a hash: of all of it up to 8 MiB, and of eight samples beyond."""
    size, digest = path.stat().st_size, hashlib.sha256()
    with path.open("rb") as file:
        if size <= 8 * _SAMPLE_BYTES:
            return {"bytes": size, "sha256": hashlib.file_digest(file, "sha256").hexdigest()}
        for index in range(8):
            file.seek((size - _SAMPLE_BYTES) * index // 7)
            digest.update(file.read(_SAMPLE_BYTES))
    return {"bytes": size, "sha256_of_samples": digest.hexdigest()}


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Put a file's name, or a place in it, before the message of any bad input found inside."""
    try:
        yield
    except InputError as error:
        if str(error).startswith(str(place)):
            raise
        raise InputError(f"{place}: {error}") from None
