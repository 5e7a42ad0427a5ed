import sys

from convecta.cli import main

sys.exit(main())
