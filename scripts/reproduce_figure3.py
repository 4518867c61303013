"""Figure 3: greedy selection, greedy crossover and diversity. Takes the flags of ssga reproduce."""

import sys

from ssga.cli import main

sys.exit(main(["reproduce", "--only=figure3", *sys.argv[1:]]))
