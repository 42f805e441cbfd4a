"""Statistics of a case's capacities, and of a sweep's cases."""
