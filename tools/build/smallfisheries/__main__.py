import sys

from smallfisheries.cli import main

sys.exit(main())
