import sys

from ssga.cli import main

sys.exit(main())
