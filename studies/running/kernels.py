"""Keeps numba's cache of compiled kernels safe for many workers on many nodes."""

import contextlib
import hashlib
import json
import os
import sys
import tempfile
from collections.abc import Iterable
from functools import cache
from importlib import metadata, util
from pathlib import Path
from types import ModuleType

from wythe.hpc.locks import in_turn
from wythe.hpc.machine import cpu_type
from wythe.studies.schema.definition import Definition

_COMPILED_PACKAGES = ("wythe.fem", "wythe.materials")


def cache_folder() -> Path:
    """A writable folder for this processor type. NUMBA_CACHE_DIR overrides it."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(chosen)
    name = cpu_type()
    home = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    shared = Path(os.environ.get("WYTHE_CACHE_DIR") or home / "wythe") / "kernels" / name
    if is_writable(shared):
        return shared
    # Cached kernels are code, so nobody else may own their folder.
    private = Path(tempfile.gettempdir()) / f"wythe-{os.getuid()}"
    private.mkdir(mode=0o700, exist_ok=True)
    return private / name if private.lstat().st_uid == os.getuid() else Path(tempfile.mkdtemp())


def use_cache() -> Path:
    """Point numba at the cache. Call it before numba is imported."""
    folder = cache_folder()
    os.environ["NUMBA_CACHE_DIR"] = str(folder)
    return folder


def is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def uncompiled(folder: Path, simulator: str, definitions: Iterable[Definition]) -> dict[Path, Definition]:
    """One definition for each set of kernels that the cache lacks, by the file that will mark it as done."""
    marks = {folder / f"{simulator}-{_kernel_set(each)}": each for each in definitions}
    return {mark: definition for mark, definition in marks.items() if not mark.exists()}


def compile_once(folder: Path, simulator: ModuleType, definitions: list[Definition]) -> None:
    """The first worker compiles while the others wait: concurrent writers corrupt the cache on NFS."""

    def lacking() -> dict[Path, Definition]:
        return uncompiled(folder, simulator.__name__, definitions)

    with in_turn(folder / "locks", lambda: bool(lacking())):
        for mark, definition in lacking().items():
            # What fails here fails in the case's samples too, and is recorded with them.
            with contextlib.suppress(Exception):
                simulator.compile_kernels(definition)
                mark.touch()


def _kernel_set(definition: Definition) -> str:
    """Numbers do not change which kernels run; the choices of law, solver and loading do."""
    tables = definition.model_dump(mode="json", include={"masonry", "joints", "load", "solver"})
    choices = {
        f"{table}.{key}": value
        for table, entries in tables.items()
        for key, value in entries.items()
        if isinstance(value, str | bool)
    }
    text = json.dumps([choices, cpu_type(), _source_digest()], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


@cache
def _source_digest() -> str:
    digest = hashlib.sha256(f"{sys.version_info[:2]} {metadata.version('numba')}".encode())
    for package in _COMPILED_PACKAGES:
        spec = util.find_spec(package)
        assert spec is not None and spec.origin is not None
        for path in sorted(Path(spec.origin).parent.rglob("*.py")):
            # Each installation has its own kernels, and an edit that was undone has replaced them too.
            digest.update(f"{path} {path.stat().st_mtime_ns}".encode() + path.read_bytes())
    return digest.hexdigest()[:12]
