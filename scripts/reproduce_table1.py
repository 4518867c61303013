"""Table 1, beside the published numbers. Takes the flags of ssga reproduce."""

import sys

from ssga.cli import main

sys.exit(main(["reproduce", "--only=table1", *sys.argv[1:]]))
