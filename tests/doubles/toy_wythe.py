"""The `wythe` command with the toy in place of the finite elements."""

import sys

from wythe.cli import main
from wythe.studies.running import solving

if __name__ == "__main__":
    solving.SIMULATOR = "toy_simulation"
    sys.exit(main())
