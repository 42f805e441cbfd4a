"""A run's folder: its study, its shards and `results.h5`. docs/results.md gives the format."""
