"""Marks simulated students' submissions, and prints how fair, how accurate and how fast the marker is."""

import argparse
import json
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from benchmarks.marking.cohort import Cohort
from benchmarks.marking.measure import GROUPS, SLIPPING, Outcome, mark_group, time_beside_calc

Row = tuple[str, str, str, str]


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.marking", description=__doc__)
    parser.add_argument("--submissions", type=int, default=12_000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--dump", type=Path, metavar="FILE", help="write the failures, for `convecta grade`")
    options = parser.parse_args()

    cohort = Cohort(options.seed, exercises=max(200, options.submissions // 6))
    counts = {group: max(1, round(share * options.submissions)) for group, share in GROUPS.items()}
    marked = {group: mark_group(cohort, group, count) for group, count in counts.items()}
    rows = [*_accuracy(marked), _speed(cohort, min(400, counts["one slip, whole plan"]))]

    print(
        f"{sum(counts.values())} simulated submissions, {len(cohort.exercises)} problems, seed {options.seed}"
    )
    _print_table(("", "measured", "to reach", "met"), rows)
    _print_table(("mistake named first", "whole plan", "Nu, h and Q"), _by_mistake(cohort, marked))
    _print_table(("asked", "made", "not told apart from", "times", "of"), _confusions(marked))
    if options.dump:
        cases = [outcome.as_case() for outcomes in marked.values() for outcome in outcomes if outcome.failed]
        options.dump.write_text(
            "".join(json.dumps(case, ensure_ascii=False) + "\n" for case in cases), "utf-8"
        )
    return int(any(row[-1] == "no" for row in rows))


def _share(outcomes: list[Outcome], holds: Callable[[Outcome], bool]) -> tuple[float, str]:
    count = sum(map(holds, outcomes))
    share = count / len(outcomes) if outcomes else 0.0
    return share, f"{share:.2%} ({count} of {len(outcomes)})" if outcomes else "never shows"


def _met(met: bool) -> str:
    return "yes" if met else "no"


def _accuracy(marked: dict[str, list[Outcome]]) -> list[Row]:
    share, shown = _share(marked["honest"], lambda outcome: outcome.penalised)
    rows = [("honest submissions that lose a mark or get a finding", shown, "0", _met(share == 0))]
    for title, group, target in [
        ("one slip that shows, whole plan: named first", "one slip, whole plan", 0.99),
        ("one slip that shows, Nu, h and Q only: named first", "one slip, results", 0.95),
        ("two slips, whole plan: both named", "two slips", 0.95),
    ]:
        share, shown = _share(marked[group], lambda outcome: outcome.named_first)
        rows.append((title, shown, f"{target:.0%}", _met(share >= target)))
    for title, groups, limit in [
        ("a wrong mistake named as certain", SLIPPING, 0.005),
        ("random numbers given a certain diagnosis", ("random",), 0.05),
    ]:
        share, shown = _share([o for group in groups for o in marked[group]], lambda o: o.falsely_certain)
        rows.append((title, shown, f"under {100 * limit:g}%", _met(share < limit)))
    score = sum(outcome.marking.get("score") or 0 for outcome in marked["ones"]) / len(marked["ones"])
    rows.append(("score for typing 1 everywhere", f"{score:.2%}", "under 3%", _met(score < 0.03)))
    _, shown = _share(marked["miscalculation"], lambda outcome: outcome.falsely_certain)
    rows.append(("a slip outside the catalogue given a certain diagnosis", shown, "", ""))
    share, shown = _share([o for outcomes in marked.values() for o in outcomes], lambda o: o.unmarked)
    return [*rows, ("submissions refused or handed back as unreadable", shown, "0", _met(share == 0))]


def _speed(cohort: Cohort, count: int) -> Row:
    title = "time to read, solve, mark and diagnose a whole plan with one slip"
    ours, theirs = time_beside_calc(cohort, count)
    if theirs is None:
        return title, f"{1000 * ours:.2f} ms (openedx-calc is not installed)", "0.2 of its time", ""
    shown = f"{1000 * ours:.2f} ms, {ours / theirs:.2f} of openedx-calc's {1000 * theirs:.1f} ms"
    return title, shown, "0.2", _met(ours <= theirs / 5)


def _by_mistake(cohort: Cohort, marked: dict[str, list[Outcome]]) -> list[tuple[str, ...]]:
    def named(group: str, mistake: str) -> str:
        return _share([o for o in marked[group] if mistake in o.submission.slips], lambda o: o.named_first)[1]

    return [(mistake, *(named(group, mistake) for group in SLIPPING[:2])) for mistake in cohort.mistakes]


def _confusions(marked: dict[str, list[Outcome]]) -> list[tuple[str, ...]]:
    """What was offered beside or instead of a slip, at least three times and in a tenth of its cases."""
    rows: list[tuple[str, ...]] = []
    for asked, group in zip(("whole plan", "Nu, h and Q"), SLIPPING, strict=False):
        made = Counter(mistake for outcome in marked[group] for mistake in outcome.submission.slips)
        pairs = Counter(
            (*outcome.submission.slips, other)
            for outcome in marked[group]
            for other in sorted(set(outcome.named).difference(*outcome.right_names))
        )
        rows += [
            (asked, mistake, other, str(times), str(made[mistake]))
            for (mistake, other), times in pairs.most_common()
            if times >= max(3, made[mistake] / 10)
        ]
    return rows


def _print_table(headings: tuple[str, ...], rows: list) -> None:
    widths = [max(map(len, column)) for column in zip(headings, *rows, strict=True)]
    print()
    for row in [headings, ["-" * width for width in widths], *rows]:
        print("| " + " | ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)) + " |")


if __name__ == "__main__":
    raise SystemExit(main())
