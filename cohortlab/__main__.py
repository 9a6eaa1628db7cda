"""`python -m cohortlab` is the `cohortlab` command."""

import sys

from cohortlab.cli import main

if __name__ == "__main__":
    sys.exit(main())
