"""All random samples of a run as one table."""

import json
from typing import TYPE_CHECKING, Any

import numpy as np

from wythe.studies.store.rows import Rows, blank, objects

if TYPE_CHECKING:
    from wythe.studies.store.reader import Run


def sample_table(run: "Run") -> Rows:
    """Columns by name: the case and its swept keys, the results, the measures and the solver's counts."""
    swept = list(dict.fromkeys(key for case in run.study.cases for key in case.values))
    parts = [
        _part(run, index, mesh, swept)
        for index in range(len(run.study.cases))
        for mesh in run.meshes(index) or ["fine"]
    ]
    examples = {name: column for part in parts for name, column in part.items()}
    return {
        name: np.concatenate([part.get(name, blank(part["sample"].shape, like.dtype)) for part in parts])
        for name, like in examples.items()
    }


def _part(run: "Run", index: int, mesh: str, swept: list[str]) -> Rows:
    case, columns = run.study.cases[index], run.columns(index, mesh)
    own = {
        "case": objects([case.name] * len(columns)),
        "sample": columns.sample,
        "status": columns.status,
        "capacity": columns.capacity,
        "mesh": objects([mesh] * len(columns)),
        **{key: _repeated(case.values.get(key, ""), len(columns)) for key in swept},
        "cause": columns.cause,
        "capacity_rule": columns.capacity_rule,
        "failure_mode": columns.failure_mode,
    }
    return own | columns.measures | columns.counts | {"seconds": columns.seconds}


def _repeated(value: Any, count: int) -> np.ndarray:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return np.full(count, value)
    return objects([value if isinstance(value, str | bool) else json.dumps(value)] * count)
