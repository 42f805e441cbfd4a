"""Pictures of walls in three dimensions, rendered in a child process."""
