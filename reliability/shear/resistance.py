"""The shear resistance of each failure mode (Brehm 2011, section 5.3), on numbers or arrays.

Forces and strengths are normalised by one compressive strength: n is the axial load and the result is v.
A section cracks from the heel and keeps the share a = min(1, k·(1 − 2·λ·v/n)) of its length in compression,
with k = `spread`. Each formula is the solution for v of "shear = strength on that length".
"""

from typing import Any

import numpy as np

Values = Any
"""A float or an array of them."""

STRESS_BLOCK = 1.0
LINEAR_STRESS = 1.5


def overturning(n: Values, slenderness: float) -> Values:
    """Eq. 5-6."""
    return n / (2 * slenderness)


def plastic_flexure(n: Values, slenderness: float, strength: Values = 1.0) -> Values:
    """Eq. 5-9."""
    return (n - n**2 / strength) / (2 * slenderness)


def elastic_flexure(n: float, slenderness: float, strength: float = 1.0) -> float:
    """Eq. 5-7 and 5-8: the edge stress reaches `strength`."""
    if n > strength / 2:
        return (strength - n) / (6 * slenderness)
    return (3 * n - 4 * n**2 / strength) / (6 * slenderness)


def cracked_coulomb(intercept: Values, slope: Values, n: Values, slenderness: float, spread: float) -> Values:
    """v = intercept·a + slope·n on a cracked section: sliding, crushing and the overturning of units."""
    return (spread * intercept + slope * n) / (1 + 2 * spread * intercept * slenderness / n)


def coulomb(intercept: float, slope: float, n: float, slenderness: float, spread: float) -> float:
    """The same, cracked or not."""
    return min(intercept + slope * n, cracked_coulomb(intercept, slope, n, slenderness, spread))


def uncracked_diagonal_tension(factor: float, tensile: Values, n: Values) -> Values:
    """Mann and Müller, Eq. 5-22: v = factor·f_bt·√(1 + n/f_bt)."""
    return factor * tensile * np.sqrt(1 + n / tensile)


def cracked_diagonal_tension(
    factor: float, tensile: Values, n: Values, slenderness: float, spread: float
) -> Values:
    """Eq. 5-60 and 6-5, rationalised: as printed they are 0/0 at B = 1."""
    a, stress = factor * tensile, n / tensile
    b = 2 * spread * a * slenderness / n
    constant = spread * (spread + stress)
    return 2 * a * constant / (b * (2 * spread + stress) + np.sqrt((b * stress) ** 2 + 4 * constant))


def edge_tension(concentration: Values, tensile: Values, n: Values) -> Values:
    """Jäger and Schöps, Eq. 5-37 and 6-9, with the root over (1 + n/f_bt) too."""
    return tensile / concentration**2 * (np.sqrt(1 + concentration**2 * (1 + n / tensile)) - 1)


def annex_diagonal_tension(material: str, tensile_mpa: Values, tensile: Values, n: Values) -> Values:
    """Eq. 5-71 to 5-73, before the shape factor."""
    concentration = 1.2 + 0.85 * tensile_mpa
    if material == "AAC":
        return edge_tension(concentration / 2, tensile, n) / 2
    return edge_tension(concentration, tensile, n)


def plastic_strut(n: float, slenderness: float, strength_ratio: float) -> float:
    """Eq. 5-40. One inclined stress field carries no shear once n reaches f_y/f_x."""
    reach = slenderness * strength_ratio
    return float(np.sqrt(reach**2 + max(strength_ratio * n - n**2, 0.0)) - reach)
