"""Brickwork in horizontal bending: stepped, line and mixed failure (Vaculik and Griffith 2017)."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from wythe.reliability.bending.brickwork import Brickwork, Strengths

if TYPE_CHECKING:
    from wythe.reliability.bending.analysis import analyse_bending, stepped_share
    from wythe.reliability.bending.experiments import full_scale_tests, wallette_tests

__all__ = ["Brickwork", "Strengths", "analyse_bending", "full_scale_tests", "stepped_share", "wallette_tests"]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(
        import_module(f"{__name__}.{'experiments' if name.endswith('tests') else 'analysis'}"), name
    )
