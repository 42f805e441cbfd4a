"""The compression walls of the papers, beside ours: `python -m benchmarks.validation`."""
