#!/usr/bin/env python
"""The same as the installed `convecta` command."""

import sys

from convecta.cli import main

if __name__ == "__main__":
    sys.exit(main())
