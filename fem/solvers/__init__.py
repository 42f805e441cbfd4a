"""Linear solvers for one Newton iteration."""
