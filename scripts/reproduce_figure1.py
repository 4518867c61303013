"""Figure 1: the Markov chain of a fitness level. Takes the flags of ssga reproduce."""

import sys

from ssga.cli import main

sys.exit(main(["reproduce", "--only=figure1", *sys.argv[1:]]))
