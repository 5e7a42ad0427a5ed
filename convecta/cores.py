"""Which cores the threads of the one-machine site may use. Only Linux lets a program choose.

Python runs one thread at a time and changes threads at each SQL statement. That costs less on one core than
from core to core: see docs/capacity.md.
"""

import os
import sys
from contextlib import suppress
from pathlib import Path

_allowed = os.sched_getaffinity(0) if sys.platform == "linux" else set()


def stay_on_this_one() -> None:
    """For the calling thread, and those that it starts from now on."""
    with suppress(OSError):
        after_the_name = Path("/proc/thread-self/stat").read_bytes().rpartition(b")")[2]
        _keep_to({int(after_the_name.split()[36])})  # "processor" in proc_pid_stat(5)


def use_any() -> None:
    """For a thread that does its work outside Python, and so can run beside the others."""
    _keep_to(_allowed)


def _keep_to(cores: set[int]) -> None:
    if sys.platform == "linux":
        with suppress(OSError):
            os.sched_setaffinity(0, cores)
