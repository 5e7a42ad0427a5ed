"""How long the check before publishing takes on each library calculation: `python -m benchmarks.sweep`."""

import statistics
import time

from exercises import library
from exercises.questions import freeze
from exercises.sweep import sweep

LIMIT_SECONDS = 3


def main() -> int:
    seconds = {}
    for entry in library.entries():
        if entry.kind == "calculation":
            started = time.perf_counter()
            sweep(freeze(library.read(entry.name)))
            seconds[entry.name] = time.perf_counter() - started
    slowest = max(seconds, key=seconds.__getitem__)
    median = statistics.median(seconds.values())
    print(f"{len(seconds)} exercises: median {median:.2f} s, slowest {seconds[slowest]:.2f} s ({slowest})")
    return int(seconds[slowest] > LIMIT_SECONDS)


if __name__ == "__main__":
    raise SystemExit(main())
