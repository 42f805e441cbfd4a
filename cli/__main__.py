"""`python -m wythe.cli` is `wythe`."""

import sys

from wythe.cli import main

if __name__ == "__main__":
    sys.exit(main())
