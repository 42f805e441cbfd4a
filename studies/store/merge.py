"""Joins the shards, and an earlier `results.h5`, into a new `results.h5`."""

import contextlib
import io
import itertools
import json
from pathlib import Path
from typing import Any, BinaryIO

import h5py
import numpy as np
from numpy.typing import NDArray

from wythe.studies.store import hdf5
from wythe.studies.store.contents import Contents
from wythe.studies.store.files import RESULTS, SHARDS, replacing
from wythe.studies.store.manifest import Manifest, embed_manifest
from wythe.studies.store.rows import RAGGED, Block, Rows
from wythe.studies.store.units import unit_of


def merge(folder: Path, manifest: Manifest, contents: Contents) -> None:
    """The caller holds the folder's lock. The shards go only once the new file is safe on disk."""
    with replacing(folder / RESULTS) as file:
        output = _Output(file)
        try:
            with hdf5.create(output) as store:
                _describe(store, manifest)
                for block, rows in contents.blocks.items():
                    _copy_block(store.create_group(block.path), block, rows, contents.files)
        finally:
            if output.error:
                raise output.error
    for path in contents.files:
        if path.parent == folder / SHARDS:
            path.unlink(missing_ok=True)
    with contextlib.suppress(OSError):
        (folder / SHARDS).rmdir()


def _describe(store: h5py.File, manifest: Manifest) -> None:
    embed_manifest(store, manifest)
    for number, case in zip(manifest.case_numbers, manifest.study["cases"], strict=True):
        group = store.create_group(f"cases/{number}")
        group.attrs["name"] = case["name"]
        group.attrs["values"] = json.dumps(case["values"])


def _copy_block(target: h5py.Group, block: Block, rows: Rows, files: list[Path]) -> None:
    rows = dict(rows)
    source_file, source_row = rows.pop("file"), rows.pop("row")
    rows.update({name: np.empty(len(source_row), object) for name in RAGGED})
    order = np.argsort(source_file, kind="stable")
    for places in np.split(order, np.flatnonzero(np.diff(source_file[order])) + 1):
        with hdf5.reading(files[source_file[places[0]]]) as store:
            source = store[block.path]
            for name, column in hdf5.read_ragged(source).items():
                rows[name][places] = column[source_row[places]]
            for name, dataset in hdf5.input_columns(source).items():
                _copy_input(dataset, source_row[places], _input(target, name, dataset, len(order)), places)
    hdf5.write_rows(target, rows)


def _input(target: h5py.Group, name: str, like: h5py.Dataset, count: int) -> h5py.Dataset:
    path = f"inputs/{name}"
    if path not in target:
        column = hdf5.create_column(target, path, (count, *like.shape[1:]), like.dtype)
        column.attrs["units"] = np.bytes_(unit_of(path))
    return target[path]


def _copy_input(source: h5py.Dataset, rows: NDArray[Any], target: h5py.Dataset, places: NDArray[Any]) -> None:
    """Slab by slab, since the inputs of a large run do not fit in memory."""
    for slab in hdf5.slabs(source):
        inside = (rows >= slab.start) & (rows < slab.stop)
        if inside.any() and source.size:
            values, where = source[slab][rows[inside] - slab.start], places[inside]
            starts = [0, *(np.flatnonzero(np.diff(where) != 1) + 1), len(where)]
            for first, end in itertools.pairwise(starts):
                target[where[first] : where[first] + end - first] = values[first:end]


class _Output(io.RawIOBase):
    """Hides write errors from HDF5, which cannot close a file after one, and keeps the first."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = io.FileIO(file.fileno(), "r+", closefd=False)
        self.error: OSError | None = None

    def seek(self, offset: int, whence: int = 0) -> int:
        return self._file.seek(offset, whence)

    def readinto(self, buffer: Any) -> int | None:
        return self._file.readinto(buffer)

    def write(self, data: Any) -> int:
        rest = memoryview(data).cast("B")
        size = len(rest)
        try:
            while rest and not self.error:
                rest = rest[self._file.write(rest) :]
        except OSError as error:
            self.error = error
        return size

    def truncate(self, size: int | None = None) -> int:
        try:
            return self._file.truncate(size)
        except OSError as error:
            self.error = self.error or error
            return size or 0
