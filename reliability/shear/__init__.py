"""Unreinforced bracing walls under wind: capacity, code checks and reliability (Brehm 2011)."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from wythe.reliability.shear.presets import preset
from wythe.reliability.shear.wall import Masonry, Wall

if TYPE_CHECKING:
    from wythe.reliability.shear.capacity import shear_capacity
    from wythe.reliability.shear.codes import design_capacity
    from wythe.reliability.shear.consequences import consequence_ratio
    from wythe.reliability.shear.experiments import read_wall_tests, wall_tests
    from wythe.reliability.shear.margins import DesignedWall
    from wythe.reliability.shear.optimum import Economy, optimal_reliability
    from wythe.reliability.shear.system import wall_reliability
    from wythe.reliability.shear.uncertainty import model_uncertainty

__all__ = [
    "DesignedWall",
    "Economy",
    "Masonry",
    "Wall",
    "consequence_ratio",
    "design_capacity",
    "model_uncertainty",
    "optimal_reliability",
    "preset",
    "read_wall_tests",
    "shear_capacity",
    "wall_reliability",
    "wall_tests",
]

_HOMES = {
    "DesignedWall": "margins",
    "Economy": "optimum",
    "consequence_ratio": "consequences",
    "design_capacity": "codes",
    "model_uncertainty": "uncertainty",
    "optimal_reliability": "optimum",
    "read_wall_tests": "experiments",
    "shear_capacity": "capacity",
    "wall_reliability": "system",
    "wall_tests": "experiments",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
