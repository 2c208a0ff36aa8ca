"""`python -m barvinok_isl` is the command `barvinok-isl`."""

import sys

from .cli import main

if __name__ == "__main__":
    sys.exit(main())
