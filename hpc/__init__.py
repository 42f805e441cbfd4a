"""Runs jobs on local processes or MPI ranks, and writes SLURM scripts. It knows nothing of masonry."""

__all__: list[str] = []
