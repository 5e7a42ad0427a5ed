"""The load figures, each printed beside its target."""

from statistics import median

from django.db import connection

from benchmarks.load.trial import Outcome, enrol, play
from benchmarks.support.filler import fill
from grading.models import Submission
from tests.support.sites import Site


def row(what: str, figure: str, target: str = "") -> None:
    print(f"  {what:<44} {figure:<44} {target}", flush=True)


def drained() -> bool:
    return not Submission.objects.filter(state=Submission.State.WAITING).exists()


def rush(site: Site, students: int) -> None:
    before = Submission.objects.filter(state=Submission.State.MARKED).count()
    outcome = play(site, "Deadline", enrol(students), drained, seconds=60)
    marked = Submission.objects.filter(state=Submission.State.MARKED).count() - before
    locked = site.logs().count("database is locked")
    row(
        f"{students} students in 60 s",
        f"{students - marked} lost, {len(outcome.errors)} errors, {locked} locked",
        "0",
    )
    row("submit to feedback", spread(outcome, "submit to feedback"), "p95 under 1 s")
    for name in ("sign in", "exercise page", "echo", "draft", "submit"):
        row(name, spread(outcome, name))
    third = len(outcome.memory) // 3
    sizes = f"{max(outcome.memory[:third]):.0f} MB early, {max(outcome.memory[-third:]):.0f} MB late"
    row("largest process", sizes, "under 250 MB, flat")
    row("processor time for each student", costs(outcome, students))
    for error in sorted(set(outcome.errors)):
        row("error", error)


def growth(small: Site, large: Site, rounds: int = 4) -> None:
    """The same light load on two sites, with 10,000 and 100,000 stored submissions. They too take turns."""
    for site, stored in ((small, 10_000), (large, 100_000)):
        with site.database():
            fill(stored // 100, stored, seed=stored)
            if connection.vendor == "sqlite":
                with connection.cursor() as cursor:
                    cursor.execute("PRAGMA wal_checkpoint")
    outcomes: dict[Site, list[Outcome]] = {small: [], large: []}
    for turn in range(rounds):
        for site in (large, small) if turn % 2 else (small, large):
            with site.database():
                outcome = play(site, "Deadline", enrol(80), drained, seconds=12)
            assert not outcome.errors, outcome.errors[:5]
            outcomes[site].append(outcome)
    for name in ("submit", "exercise page"):
        before, after = (
            1000 * median(seconds for each in outcomes[site] for seconds in each.seconds[name])
            for site in (small, large)
        )
        row(
            f"{name}, 10,000 to 100,000 stored",
            f"{before:.1f} to {after:.1f} ms, {after / before - 1:+.0%}",
            "within 20%",
        )


def spread(outcome: Outcome, name: str) -> str:
    return f"median {outcome.milliseconds(name, 50):.0f} ms, p95 {outcome.milliseconds(name, 95):.0f} ms"


def costs(outcome: Outcome, students: int) -> str:
    busy = sorted(outcome.busy.items())
    return ", ".join(f"{name} {1000 * seconds / students:.1f}" for name, seconds in busy) + " ms"
