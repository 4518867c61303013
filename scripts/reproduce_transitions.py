"""The measured transition probabilities, beside the lemmas' bounds. Takes the flags of ssga reproduce."""

import sys

from ssga.cli import main

sys.exit(main(["reproduce", "--only=transitions", *sys.argv[1:]]))
