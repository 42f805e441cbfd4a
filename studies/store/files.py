"""Names in a run's folder, and writing that a crash cannot leave half done."""

import contextlib
import os
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

FORMAT = "wythe-run"
FORMAT_VERSION = 1

RESULTS = "results.h5"
MANIFEST = "study.json"
SHARDS = "shards"
FIELDS = "fields"
DAMAGED = "damaged"
LOCKS = "locks"
UNFINISHED = ".unfinished"


class StorageError(OSError):
    """A run's folder could not be written. What was saved before is intact."""


class DamagedFile(Exception):
    """A stored file that cannot be read, or fails its checksums."""

    def __init__(self, path: Path, reason: object) -> None:
        super().__init__(f"{path} is damaged ({reason})")
        self.path = path


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Write `path` so that it has its old or its new content, whenever the process or the node dies."""
    temporary = path.with_name(f"{path.name}.{uuid.uuid4().hex[:8]}{UNFINISHED}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with temporary.open("w+b") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path)
        _sync_folder(path.parent)
    except OSError as error:
        raise StorageError(
            f"cannot write {path}: {error.strerror or error}. What was saved before is intact. "
            "Free some space or quota, or mend the permissions, and run the same command again."
        ) from error
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


def _sync_folder(folder: Path) -> None:
    # Some network file systems refuse this; their renames are synchronous anyway.
    with contextlib.suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def shard_paths(folder: Path) -> list[Path]:
    return sorted((folder / SHARDS).glob("*.h5"))


def remove_unfinished(folder: Path) -> None:
    """Remove what killed writers left. Only for the holder of the whole folder's lock."""
    for place in (folder, folder / SHARDS, folder / FIELDS):
        for path in place.glob(f"*{UNFINISHED}"):
            path.unlink(missing_ok=True)


def set_aside(folder: Path, path: Path) -> Path:
    """Move a damaged file out of the run without destroying it."""
    target = folder / DAMAGED / f"{path.stem}-{uuid.uuid4().hex[:8]}{path.suffix}"
    target.parent.mkdir(exist_ok=True)
    with contextlib.suppress(FileNotFoundError):  # another part of a job array was first
        path.replace(target)
    return target
