"""Settings for the tests that run inside pytest's process. Browser and fault tests start a real site."""

import atexit
import os
import shutil
import tempfile

_data = tempfile.mkdtemp(prefix="convecta-tests-")
atexit.register(shutil.rmtree, _data, ignore_errors=True)

# The tests must never reach the database or the data folder of a real site.
for _name in [name for name in os.environ if name.startswith("CONVECTA_")] + ["DATABASE_URL", "REDIS_URL"]:
    os.environ.pop(_name, None)
os.environ["CONVECTA_DATA"] = _data
if os.environ.get("TEST_ON_POSTGRES"):
    os.environ["DATABASE_URL"] = os.environ["TEST_ON_POSTGRES"]

from convecta.settings import *  # noqa: E402, F403
from convecta.settings import DATABASES  # noqa: E402

# A file, not memory, so that threads share it as they do in a real site.
DATABASES["default"]["TEST"] = {
    "NAME": f"convecta_test_{os.getpid()}" if "DATABASE_URL" in os.environ else f"{_data}/test.sqlite3"
}
CELERY_TASK_ALWAYS_EAGER = True
CELERY_TASK_EAGER_PROPAGATES = True
