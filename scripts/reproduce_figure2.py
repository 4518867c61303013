"""Figure 2: runtime against n. Takes the flags of ssga reproduce."""

import sys

from ssga.cli import main

sys.exit(main(["reproduce", "--only=figure2", *sys.argv[1:]]))
