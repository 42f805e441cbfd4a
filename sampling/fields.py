"""Random values at many sites, with stated distributions and stated physical correlations."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wythe.sampling.correlation import Correlation
from wythe.sampling.distributions import Array, Marginal
from wythe.sampling.nataf import ImpossibleCorrelation, correlation_range, normal_correlation
from wythe.sampling.streams import Streams

_ROUND_OFF = 1e-9


@dataclass(frozen=True)
class Field:
    """One variable at every site. Its score is a sum of independent parts, one per level and its own.

    A field with a `partner` has the correlation `partner_correlation` with it at one site, and that times
    the sites' correlation between two sites (Müller 2022, Fig. 6-2), or nearly so.
    """

    name: str
    marginal: Marginal
    correlation: Correlation
    partner: "Field | None" = None
    partner_correlation: float = 0.0

    def draw(self, streams: Streams, sample: int) -> Array:
        """Shape (sites,)."""
        score = np.zeros(self.correlation.sites)
        for part, weight in enumerate(self._weights):
            if weight > 0:
                score += weight * self._spread(part, self._scores(streams, sample, part))
        return self.marginal.at(score)

    def check_distance(self) -> None:
        """Raise `ImpossibleCorrelation` now rather than at the first draw."""
        _ = self._root

    def check_partner(self) -> None:
        """Likewise, for the correlation with the partner."""
        _ = self._links

    @cached_property
    def _weights(self) -> Array:
        variances = np.diff(normal_correlation(self.marginal, self.marginal, self.correlation.steps))
        return np.sqrt(np.maximum(variances, 0.0))

    @cached_property
    def _root(self) -> Array | None:
        if self.correlation.distance is None or self._weights[-1] == 0:
            return None
        return self.correlation.distance_root(self.marginal)

    @cached_property
    def _links(self) -> Array:
        """For each part, the correlation of its scores with the partner's."""
        if self.partner is None or self.partner_correlation == 0:
            return np.zeros_like(self._weights)
        pair = self.partner.marginal, self.marginal
        least, greatest = correlation_range(*pair)
        if not least - _ROUND_OFF <= self.partner_correlation <= greatest + _ROUND_OFF:
            raise ImpossibleCorrelation(
                f"these two distributions can only have a correlation from {np.ceil(least * 1000) / 1000:g} "
                f"to {np.floor(greatest * 1000) / 1000:g}, not {self.partner_correlation:g}"
            )
        steps = self.partner_correlation * np.array(self.correlation.steps)
        scale = self._weights * self.partner._weights
        if self._root is not None and self.partner._root is not None:
            scale[-1] *= (self._root * self.partner._root).sum(axis=1).mean()
        covariances = np.diff(normal_correlation(*pair, steps))
        links = covariances / np.where(scale > 0, scale, np.inf)
        if np.abs(links).max() > 1:
            # The product between two sites cannot be had. Keep what was stated: the value at one site.
            links = np.full_like(links, covariances.sum() / scale.sum())
        if np.abs(links).max() > 1 + 1e-3:
            raise ImpossibleCorrelation(
                f"{self.partner_correlation:g} cannot hold together with the correlation between units; "
                "choose a value nearer to 0"
            )
        return np.clip(links, -1.0, 1.0)

    def _scores(self, streams: Streams, sample: int, part: int) -> Array:
        levels = self.correlation.levels
        level, size = "site", self.correlation.sites
        if part < len(levels):
            level, size = levels[part].name, int(levels[part].groups.max()) + 1
        own = streams.scores(f"{self.name}/{level}", sample, size)
        link = self._links[part]
        if self.partner is None or link == 0:
            return own
        return link * self.partner._scores(streams, sample, part) + np.sqrt(1 - link**2) * own

    def _spread(self, part: int, scores: Array) -> Array:
        if part < len(self.correlation.levels):
            return scores[self.correlation.levels[part].groups]
        # einsum sums in one fixed order, whatever the number of BLAS threads.
        return scores if self._root is None else np.einsum("ij,j->i", self._root, scores)
