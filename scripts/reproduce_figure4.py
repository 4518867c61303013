"""Figure 4: population sizes against the (2+1) GA. Takes the flags of ssga reproduce."""

import sys

from ssga.cli import main

sys.exit(main(["reproduce", "--only=figure4", *sys.argv[1:]]))
