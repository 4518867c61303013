"""Figure 5: population sizes against the (1+1) EA. Takes the flags of ssga reproduce."""

import sys

from ssga.cli import main

sys.exit(main(["reproduce", "--only=figure5", *sys.argv[1:]]))
