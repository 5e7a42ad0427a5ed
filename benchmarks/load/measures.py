"""The load figures, each printed beside its target."""

from statistics import median

from django.db import connection

from benchmarks.load.trial import Outcome, enrol, play
from benchmarks.support.filler import fill
from grading.models import Submission
from tests.support.sites import Site

FLOOR_SETTINGS = "benchmarks.load.floor.settings"


def row(what: str, figure: str, target: str = "") -> None:
    print(f"  {what:<44} {figure:<44} {target}", flush=True)


def drained() -> bool:
    return not Submission.objects.filter(state=Submission.State.WAITING).exists()


def rush(site: Site, students: int) -> None:
    before = Submission.objects.filter(state=Submission.State.MARKED).count()
    outcome = play(site, "Deadline", enrol(students, 1), drained, seconds=60)
    marked = Submission.objects.filter(state=Submission.State.MARKED).count() - before
    locked = site.logs().count("database is locked")
    row(
        f"{students} students in 60 s",
        f"{students - marked} lost, {len(outcome.errors)} errors, {locked} locked",
        "0",
    )
    row("submit to feedback", _spread(outcome, "submit to feedback"), "p95 under 1 s")
    for name in ("sign in", "exercise page", "echo", "draft", "submit"):
        row(name, _spread(outcome, name))
    third = len(outcome.memory) // 3
    sizes = f"{max(outcome.memory[:third]):.0f} MB early, {max(outcome.memory[-third:]):.0f} MB late"
    row("largest process", sizes, "under 250 MB, flat")
    row("processor time for each student", _costs(outcome))
    for error in sorted(set(outcome.errors)):
        row("error", error)


def flat_out(site: Site, students: int = 400, tries: int = 5, rounds: int = 6) -> None:
    """The site and the floor take turns, so that a slow minute of the machine does not decide the share."""
    real, bare = [], []
    for _ in range(rounds):
        plans = enrol(students, tries)
        real.append(play(site, "FlatOut", plans, drained))
        _restart(site, FLOOR_SETTINGS)
        bare.append(play(site, "FlatOut", plans, _floor_drained, sign_in=False))
        _restart(site, "convecta.settings")
    ours, floor = _rate(*real), _rate(*bare)
    row("marked a second, flat out", f"{ours:.0f}, {ours / floor:.0%} of the floor's {floor:.0f}", "50%")
    shares = (f"{_rate(one):.0f} of {_rate(other):.0f}" for one, other in zip(real, bare, strict=True))
    row("round by round", ", ".join(shares))
    row("processor time for each", _costs(*real))
    row("the same for the floor", _costs(*bare))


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
                outcome = play(site, "Deadline", enrol(80, 1), drained, seconds=12)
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


def _spread(outcome: Outcome, name: str) -> str:
    return f"median {outcome.milliseconds(name, 50):.0f} ms, p95 {outcome.milliseconds(name, 95):.0f} ms"


def _costs(*outcomes: Outcome) -> str:
    count = sum(len(each.seconds["submit"]) for each in outcomes)
    busy = {name: sum(each.busy[name] for each in outcomes) for name in sorted(outcomes[0].busy)}
    return ", ".join(f"{name} {1000 * seconds / count:.1f}" for name, seconds in busy.items()) + " ms"


def _rate(*outcomes: Outcome) -> float:
    errors = [error for each in outcomes for error in each.errors]
    assert not errors, errors[:5]
    count = sum(len(each.seconds["submit"]) for each in outcomes)
    return count / sum(each.ended - each.started for each in outcomes)


def _floor_drained() -> bool:
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1 FROM floor_row WHERE NOT done LIMIT 1")
        return cursor.fetchone() is None


def _restart(site: Site, settings: str) -> None:
    for name in list(site.processes):
        site.stop(name)
    site.environment["DJANGO_SETTINGS_MODULE"] = settings
    site.command("migrate", "--run-syncdb", "--skip-checks", check=True)
    with connection.cursor() as cursor:
        cursor.execute("DELETE FROM grading_pulse")  # So that /healthz waits for the new worker.
    site.start()
