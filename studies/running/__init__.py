"""Takes a study through its samples, on local processes or MPI ranks."""
