"""Which study a run belongs to. It is kept in `study.json`, and again in `results.h5`."""

import json
import platform
from dataclasses import asdict, dataclass, fields
from importlib import metadata
from pathlib import Path
from typing import Any

import h5py

from wythe.inputs.errors import InputError
from wythe.studies.store import hdf5
from wythe.studies.store.files import FORMAT, FORMAT_VERSION, MANIFEST, RESULTS, DamagedFile, replacing

_LIBRARIES = ("wythe", "numpy", "scipy", "numba", "llvmlite", "scikit-fem", "h5py")


@dataclass(frozen=True)
class Manifest:
    study: dict[str, Any]
    # The number in the store of each of the study's cases. Adding cases never renumbers the old ones.
    case_numbers: list[int]
    # Each set of library versions that has worked on the run, the oldest first.
    versions: list[dict[str, str]]
    # SHA-256 of each mesh file that the study names.
    mesh_files: dict[str, str]


def current_versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: metadata.version(name) for name in _LIBRARIES}


def write_manifest(folder: Path, manifest: Manifest) -> None:
    content = {"format": FORMAT, "format_version": FORMAT_VERSION} | asdict(manifest)
    with replacing(folder / MANIFEST) as file:
        file.write(json.dumps(content, indent=1).encode())


def embed_manifest(store: h5py.File, manifest: Manifest) -> None:
    for name, value in asdict(manifest).items():
        hdf5.write_array(store, name, hdf5.encoded([json.dumps(value)]))


def read_manifest(source: Path) -> Manifest | None:
    """The manifest of a run's folder or of a `results.h5`; None where there is neither."""
    try:
        if source.is_file():
            return _from_results(source)
        if (source / MANIFEST).exists():
            return _from_json(source / MANIFEST)
        return _from_results(source / RESULTS) if (source / RESULTS).exists() else None
    except DamagedFile as damage:
        raise InputError(f"{damage}, or is not from wythe. Restore it, or name another run.") from damage
    except OSError as error:
        raise InputError(f"cannot read {source}: {error.strerror}.") from error


def _from_json(path: Path) -> Manifest:
    try:
        content = json.loads(path.read_bytes())
        hdf5.check_version(path, content["format_version"])
        return Manifest(*(content[field.name] for field in fields(Manifest)))
    except InputError:
        raise
    except (ValueError, KeyError, TypeError) as error:
        raise DamagedFile(path, error) from error


def _from_results(path: Path) -> Manifest:
    with hdf5.reading(path) as store:
        return Manifest(*(json.loads(store[field.name][0]) for field in fields(Manifest)))
