"""A quiz and deadline night at both sizes. It starts its own site and services, and stops by itself."""

import argparse
import os

import django

from convecta.server import exit_on_signals

STUDENTS = {"department": 1000, "embedded": 300}
MEASURES = ("quiz", "slow-exercise", "rush", "growth")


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
    from benchmarks.load import measures, quiz, slow_exercise
    from benchmarks.load.trial import running_site

    on_one_site = {
        "quiz": quiz.measure,
        "slow-exercise": slow_exercise.measure,
        "rush": lambda site: measures.rush(site, STUDENTS[size]),
    }
    for name in filter(wanted.__contains__, on_one_site):
        with running_site(size) as site, site.database():
            on_one_site[name](site)
    if "growth" in wanted:
        with running_site(size) as small, running_site(size) as large:
            measures.growth(small, large)


main()
