"""One kernel cache and one BLAS thread for the tests and for every command that they start."""

import os
from pathlib import Path

os.environ.setdefault("NUMBA_CACHE_DIR", str(Path(__file__).parents[1] / ".numba_cache"))
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
