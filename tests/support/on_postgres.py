"""`python -m tests.support.on_postgres PYTEST-ARGUMENTS` runs tests on a PostgreSQL of their own."""

import os
import subprocess
import sys

from tests.support.services import Postgres

if __name__ == "__main__":
    with Postgres() as postgres:
        environment = os.environ | {"TEST_ON_POSTGRES": postgres.url}
        status = subprocess.call([sys.executable, "-m", "pytest", *sys.argv[1:]], env=environment)
    sys.exit(status)
