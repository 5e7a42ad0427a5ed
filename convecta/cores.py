"""How the threads of the one-machine site share the cores. Only Linux lets a program choose.

Python runs one thread at a time and changes threads at each SQL statement. That costs less on one core than
from core to core, and less again if a woken thread waits its turn: see docs/capacity.md.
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


def wake_without_interrupting() -> None:
    """For the same threads. One that interrupts would only wait for Python's lock."""
    if sys.platform == "linux":
        with suppress(OSError):
            if os.sched_getscheduler(0) == os.SCHED_OTHER:  # Any other is the operator's choice.
                os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))


def use_any(pid: int = 0) -> None:
    """For another process, or a thread that does its work outside Python: these can run beside the others."""
    _keep_to(_allowed, pid)


def _keep_to(cores: set[int], pid: int = 0) -> None:
    if sys.platform == "linux":
        with suppress(OSError):
            os.sched_setaffinity(pid, cores)
