"""Distributions, correlation, sampling designs and estimators. Knows no finite elements."""

__all__: list[str] = []
