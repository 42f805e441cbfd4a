"""Two laws of a user's own. See docs/own-law.md."""

import numpy as np

from wythe.materials import UnitLaw, cracking_cone_law, inlined
from wythe.materials.contract import CRUSHING, DISSIPATION, Array, Properties
from wythe.materials.lanes import Lanes, larger, where


@inlined
def triangle(
    drive: Lanes, stiffness: float, strain: Lanes, strength: float, shape: tuple[float, float, float]
) -> tuple[Lanes, Lanes]:
    """Straight lines from half the strength to the peak and down to a tenth; then level."""
    peak, width, _ = shape
    rise, fall = 0.5 * strength / peak, -0.5 * strength / width
    # On a line σ = σ₀ + slope · κ, the answer is κ = (reach − σ₀) / (stiffness + slope).
    reach = drive + stiffness * strain
    rising = (reach - 0.5 * strength) / (stiffness + rise)
    falling = (reach - strength + fall * peak) / (stiffness + fall)
    level = (reach - 0.1 * strength) / stiffness
    found = where(rising < peak, rising, where(falling < level, falling, level))
    slope = where(rising < peak, rise, where(falling < level, fall, 0.0))
    return larger(found, strain), where(found > strain, 1.0 / (stiffness + slope), 0.0)


TRIANGLE = cracking_cone_law(triangle)

LARGEST = 3  # the first row of the state that is the law's own


def fibre_constants(properties: Properties, size: Array) -> Array:
    modulus = properties["modulus"]
    return np.column_stack([modulus, np.e * properties["strength"] / modulus])


def update_fibres(
    constants: Array, strain: Array, old: Array, new: Array, stress: Array, tangent: Array, softening: float
) -> None:
    """Vertical compression follows σ = E ε exp(−ε / ε_f) and unloads to the origin. All else is elastic."""
    modulus, peak = constants[:, 0, None], constants[:, 1, None]
    moduli = modulus * np.array([1.0, 1.0, 1.0, 0.5, 0.5, 0.5])
    stress[:] = moduli[:, :, None] * strain
    tangent[:] = (moduli[:, :, None] * np.eye(6))[..., None]

    now = -strain[:, 2] / peak
    largest = np.maximum(old[:, LARGEST], now)
    intact = np.exp(-largest)
    secant = modulus * np.where(now > 0.0, intact, 1.0)
    slope = np.where(now > old[:, LARGEST], secant * (1.0 - now), secant)
    stress[:, 2] = secant * strain[:, 2]
    tangent[:, 2, 2] = np.where(slope < 0.0, softening * slope, slope)

    new[:] = old
    new[:, LARGEST] = new[:, CRUSHING] = largest
    new[:, DISSIPATION] = modulus * peak**2 * (1.0 - intact * (1.0 + largest + 0.5 * largest**2))


FIBRES = UnitLaw(LARGEST + 1, fibre_constants, update_fibres)
