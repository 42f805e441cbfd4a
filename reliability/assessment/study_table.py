"""The [masonry] table of a study file, from an assessment."""

import math
from typing import Any

from wythe.reliability.assessment.checks import within
from wythe.reliability.assessment.method import Assessment

# Müller (2022), sections 6.2.2 and 6.3.
MODULUS_RATIO = 550.0
_MODULUS_SCATTER = 1.3
_STRENGTH_MODULUS_CORRELATION = 0.72


def masonry_table(assessment: Assessment, modulus_ratio: float = MODULUS_RATIO) -> dict[str, Any]:
    """The mean short-term strength and the masonry's own scatter; the modulus follows from them."""
    within("The modulus over the strength", modulus_ratio, 50, 10_000)
    mean, cov = assessment.mean_strength, _cov(assessment.material_log_std**2)
    return {
        "strength": {"mean": _rounded(mean), "cov": _rounded(cov)},
        "modulus": {"mean": _rounded(modulus_ratio * mean), "cov": _rounded(_MODULUS_SCATTER * cov)},
        "strength_modulus_correlation": _STRENGTH_MODULUS_CORRELATION,
        "unit_correlation": float(assessment.unit_correlation),
    }


def remaining_cov(assessment: Assessment) -> float:
    """The statistical and model uncertainty, which are not in the table and so not in a run of it."""
    return _cov(max(assessment.combined_log_std**2 - assessment.material_log_std**2, 0))


def _cov(log_variance: float) -> float:
    return math.sqrt(math.expm1(log_variance))


def _rounded(value: float) -> float:
    return float(f"{value:.5g}")
