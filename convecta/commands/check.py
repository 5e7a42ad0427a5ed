"""Validate and sweep exercise files. The exit status is 1 if any of them could not be published."""

import argparse
from pathlib import Path

from convecta.commands import CommandFailed
from convecta.commands.exercise_files import describe, open_exercise
from exercises.faults import InvalidExercise
from exercises.sweep import sweep


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", metavar="FILE", nargs="+", help="an exercise file, a folder of them, or a bundled name"
    )
    parser.add_argument("--strict", action="store_true", help="fail on warnings too")


def run(options: argparse.Namespace) -> int:
    passed = [_check(source, options.strict) for given in options.files for source in _sources(given)]
    if len(passed) > 1:
        print(f"{sum(passed)} of {len(passed)} passed")
    return 0 if all(passed) else 1


def _sources(given: str) -> list[str]:
    try:
        return sorted(str(path) for path in Path(given).rglob("*.toml")) or [given]
    except OSError:
        return [given]


def _check(source: str, strict: bool) -> bool:
    try:
        result = sweep(open_exercise(source))
    except CommandFailed as failure:
        print(f"{source}: error: {failure}")
        return False
    except InvalidExercise as invalid:
        print(*(describe(source, fault) for fault in invalid.faults), sep="\n")
        return False
    for level, sentences in (("error", result.errors), ("warning", result.warnings)):
        for sentence in sentences:
            print(f"{source}: {level}: {sentence}")
    passed = result.ok and not (strict and result.warnings)
    if passed:
        print(f"{source}: ok", *result.notes, sep="\n  ")
    return passed
