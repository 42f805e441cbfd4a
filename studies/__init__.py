"""Studies: from a study file through its samples to the stored results."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from wythe.studies.running.api import run_study
    from wythe.studies.store.reader import Run, open_run
    from wythe.studies.study import Study, load_study

__all__ = ["Run", "Study", "load_study", "open_run", "run_study"]

_HOMES = {
    "Run": "store.reader",
    "Study": "study",
    "load_study": "study",
    "open_run": "store.reader",
    "run_study": "running.api",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
