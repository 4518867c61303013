"""Figure 6: mutation rates. Takes the flags of ssga reproduce."""

import sys

from ssga.cli import main

sys.exit(main(["reproduce", "--only=figure6", *sys.argv[1:]]))
