"""A study: its cases, read from a file and checked before any work starts."""

import copy
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from wythe.inputs import InputError
from wythe.studies.feasibility import check_feasible
from wythe.studies.overrides import assign, parse_override
from wythe.studies.schema.definition import Definition
from wythe.studies.schema.messages import explain
from wythe.studies.study_files import (
    MeasuredValues,
    add_checksum,
    find_study,
    read_tables,
    with_absolute_paths,
)
from wythe.studies.sweeps import RawCase, checked_name, expand

FORMAT_VERSION = 1
_STUDY_KEYS = ("title", "sweep", "cases")


@dataclass(frozen=True)
class Case:
    """One wall and its randomness. `values` holds the keys that a sweep or a named case set for it."""

    name: str
    values: dict[str, Any]
    definition: Definition


@dataclass(frozen=True)
class Study:
    name: str
    title: str
    cases: tuple[Case, ...]

    @property
    def document(self) -> dict[str, Any]:
        """The study as JSON can hold it, with every default and every measured value filled in."""
        cases = [
            {
                "name": case.name,
                "values": copy.deepcopy(case.values),
                "definition": case.definition.model_dump(mode="json"),
            }
            for case in self.cases
        ]
        return {"format_version": FORMAT_VERSION, "name": self.name, "title": self.title, "cases": cases}


def load_study(source: str | Path, overrides: Iterable[str] = ()) -> Study:
    """Read a study file, or the shipped study of that name.

    Each override is "dotted.key=TOML-value" and holds for all cases. Raises `InputError` for a study
    that cannot run.
    """
    path = find_study(source)
    tables = read_tables(path)
    with _blaming(str(source)):
        tables = with_absolute_paths(tables, path.parent)
        settings = []
        for key, value in map(parse_override, [overrides] if isinstance(overrides, str) else overrides):
            value = with_absolute_paths(value, Path(), key)
            if key[0] in _STUDY_KEYS:
                assign(tables, key, value)
            else:
                settings.append((key, value))
        title = tables.pop("title", "")
        title = path.stem if title == "" else checked_name(title, "title")
        raw_cases = expand(tables, settings)
    measured = MeasuredValues()
    cases = []
    for raw in raw_cases:
        with _blaming(f"{source}, case {raw.name}" if raw.values else str(source)):
            cases.append(_checked_case(raw, measured))
    return Study(path.stem, title, tuple(cases))


def study_from_document(document: dict[str, Any]) -> Study:
    """The inverse of `Study.document`. It needs none of the study's files."""
    if document.get("format_version") != FORMAT_VERSION:
        raise InputError(
            f"the stored study has format version {document.get('format_version')}, and this wythe reads "
            f"version {FORMAT_VERSION}; use the version of wythe that wrote it"
        )
    with _blaming("the stored study, perhaps written by another version of wythe"):
        cases = [Case(c["name"], c["values"], _definition(c["definition"])) for c in document["cases"]]
    return Study(document["name"], document["title"], tuple(cases))


def _checked_case(raw: RawCase, measured: MeasuredValues) -> Case:
    measured.inline(raw.tables)
    add_checksum(raw.tables.get("wall"))
    definition = _definition(raw.tables)
    check_feasible(definition)
    return Case(raw.name, raw.values, definition)


def _definition(tables: dict[str, Any]) -> Definition:
    try:
        return Definition.model_validate(tables)
    except ValidationError as error:
        raise InputError("\n  ".join(explain(error, Definition))) from None


@contextmanager
def _blaming(place: str) -> Iterator[None]:
    """Name the place in any complaint, and keep its text from steering the terminal."""
    try:
        yield
    except InputError as error:
        text = "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in f"{place}: {error}")
        raise InputError(text) from None
