"""From test results to a safe strength: Müller (2022), chapters 7 to 9, and Domański and Matysek.

Strengths are in MPa.
"""

from importlib import import_module
from typing import Any

_MODULES = {
    "Assessment": "method",
    "Loads": "wall_reliability",
    "PowerEquation": "power_equation",
    "Prior": "priors",
    "Priors": "priors",
    "Sample": "sample",
    "ScatterEffect": "predictive",
    "Target": "target",
    "action_factors": "actions",
    "annex_d_factors": "annex_d",
    "assess": "method",
    "design_diagram": "diagrams",
    "fit_power_equation": "power_equation",
    "fit_prior": "prior_fit",
    "fitted_reliability": "fitted",
    "masonry_prior": "prior_fit",
    "masonry_table": "study_table",
    "model_uncertainty": "power_equation",
    "predictive_reliability": "wall_reliability",
    "simulate": "predictive",
}
__all__ = list(_MODULES)


def __getattr__(name: str) -> Any:
    # `assess` must answer without waiting for scipy, OpenTURNS or matplotlib.
    if name in _MODULES:
        return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
