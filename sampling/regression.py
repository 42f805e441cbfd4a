"""Least squares with an intercept, on regressors that may be constant or repeat each other."""

from dataclasses import dataclass

import numpy as np

from wythe.sampling.distributions import Array

_NEGLIGIBLE = 1e-7


@dataclass(frozen=True)
class Regression:
    """The coefficients belong to orthonormal features, so each has the residuals' standard error."""

    centre: Array  # (regressors,)
    whitening: Array  # (regressors, features)
    mean: float
    coefficients: Array  # (features,)
    residuals: Array  # (points,)

    @classmethod
    def fit(cls, regressors: Array, results: Array) -> "Regression":
        """`regressors` has the shape (points, regressors)."""
        centre = regressors.mean(axis=0)
        scale = np.maximum(np.linalg.norm(regressors, axis=0), 1e-300)
        features, singular, directions = np.linalg.svd((regressors - centre) / scale, full_matrices=False)
        kept = singular > _NEGLIGIBLE
        deviations = results - results.mean()
        coefficients = features[:, kept].T @ deviations
        whitening = directions[kept].T / singular[kept] / scale[:, None]
        residuals = deviations - features[:, kept] @ coefficients
        return cls(centre, whitening, float(results.mean()), coefficients, residuals)

    @property
    def degrees_of_freedom(self) -> int:
        return len(self.residuals) - 1 - len(self.coefficients)

    @property
    def residual_variance(self) -> float:
        return float((self.residuals**2).sum()) / self.degrees_of_freedom

    def features(self, regressors: Array) -> Array:
        return (regressors - self.centre) @ self.whitening

    def predict(self, regressors: Array) -> Array:
        return self.mean + self.features(regressors) @ self.coefficients

    def plausible(self, generator: np.random.Generator, count: int) -> tuple[Array, Array, Array]:
        """Means, coefficients and residual standard deviations, drawn from their confidence distribution."""
        freedom = float(self.degrees_of_freedom)
        squares = self.residuals**2
        if squares.sum() > 0:  # Heavy tails say less about the variance than their number suggests.
            freedom *= 2 / (max(3.0, float((squares**2).mean() / squares.mean() ** 2)) - 1)
        std = np.sqrt(self.residual_variance * freedom / generator.chisquare(freedom, count))
        means = self.mean + std * generator.standard_normal(count) / np.sqrt(len(self.residuals))
        errors = std[:, None] * generator.standard_normal((count, len(self.coefficients)))
        return means, self.coefficients + errors, std
