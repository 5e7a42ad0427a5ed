"""Deadline night at both sizes. It starts its own site, PostgreSQL and Redis, and stops by itself."""

import argparse
import os

import django

from convecta.server import exit_on_signals

STUDENTS = {"department": 1000, "embedded": 300}
MEASURES = ("rush", "flat-out", "growth")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", choices=STUDENTS, action="append")
    parser.add_argument("--measure", choices=MEASURES, action="append")
    options = parser.parse_args()
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    exit_on_signals()  # So that the services are stopped too.
    for size in options.size or STUDENTS:
        print(size)
        run(size, options.measure or MEASURES)


def run(size: str, wanted: tuple[str, ...]) -> None:
    from benchmarks.load import measures
    from benchmarks.load.trial import running_site

    if {"rush", "flat-out"}.intersection(wanted):
        with running_site(size) as site, site.database():
            if "rush" in wanted:
                measures.rush(site, STUDENTS[size])
            if "flat-out" in wanted:
                measures.flat_out(site)
    if "growth" in wanted:
        with running_site(size) as small, running_site(size) as large:
            measures.growth(small, large)


main()
