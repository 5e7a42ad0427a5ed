"""A sweep's findings in plain sentences."""

from collections.abc import Iterator, Sequence

from convection.cautions import LUMPED_BELOW
from convection.quantities import CHOICES
from convection.tolerances import TEMPERATURE_TOLERANCE
from exercises.drawing import Group, Reason, explain, percent
from exercises.sweep.answers import CLASS_SIZE, accepted_values
from exercises.sweep.mistakes import ENOUGH, Visibility
from exercises.sweep.results import MistakeReport, Sweep
from tutor.units import show_number

FEWEST_DISTINCT = 95
MOST_SHARED = 0.25
RARELY = 0.25


def listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def explain_rejections(shares: dict[Reason, float], unsifted: Visibility) -> str:
    """The main reasons for rejection. For a target that stays hidden, the step that would bring it out."""

    def advise(reason: Reason) -> str:
        step = unsifted.step_to_show(reason.target) if reason.target else None
        return f"Asking {step} as well would bring it out." if step else reason.advice

    return explain(shares, advise)


def warnings(sweep: Sweep, groups: list[Group], visibility: Visibility, last: str | None) -> Iterator[str]:
    ask, tolerances = groups[0].rules.blueprint.ask, groups[0].rules.tolerances
    for step, width in tolerances.per_step.items():
        if tolerances.in_kelvin(step) and width < TEMPERATURE_TOLERANCE:
            yield (
                f"The tolerance of {step} is in kelvin, and {width:g} K is below the least, "
                f"so {TEMPERATURE_TOLERANCE} K applies. Raise it, or take it out."
            )
    if sweep.distinct_givens < FEWEST_DISTINCT:
        yield (
            f"Of {CLASS_SIZE} students only about {sweep.distinct_givens} would have givens of their "
            "own. Vary more givens, or take smaller steps."
        )
    if last and sweep.shared_answer > MOST_SHARED:
        yield (
            f"A {last} copied from another student would be marked right {percent(sweep.shared_answer)} "
            "of the time. Widen the ranges of the givens."
        )
    if "Bi" in groups[0].survey.key and (thick := (accepted_values(groups, "Bi") >= LUMPED_BELOW).mean()):
        yield (
            f"Bi reaches {LUMPED_BELOW} in {percent(thick)} of variants, where the body is not at one "
            f"temperature. Make it smaller, or add `Bi = {{ max = {LUMPED_BELOW} }}` under [constraints]."
        )
    for report in sweep.mistakes:
        if report.shows < RARELY and report.add_step:
            then = visibility.shows(report.name, (*ask, report.add_step))
            if then < 1 - RARELY:
                continue
            how_often = f"show in only {percent(report.shows)} of variants" if report.shows else "never show"
            remedy = "fixes that" if then >= ENOUGH else f"makes it show in {percent(then)}"
            yield (
                f"With only {listed(ask)} asked, {_named(report)} would {how_often}. "
                f"Asking {report.add_step} {remedy}."
            )


def notes(sweep: Sweep, last: str | None) -> Iterator[str]:
    usable = f"{sweep.accepted} of {sweep.draws} draws can be given to students."
    if sweep.rejections:
        main = sweep.rejections[0]
        usable += f" The others are redrawn, mostly for this: {main.reason} ({percent(main.share)})."
    yield usable
    for spread in (spread for spread in sweep.spreads if spread.step == last):
        span = f"{show_number(spread.low, 3)} to {show_number(spread.high, 3)} {spread.unit}".rstrip()
        shared = percent(sweep.shared_answer)
        yield f"{last} runs from {span}. Two students would share it {shared} of the time."
    if sweep.mistakes:
        clear = sum(min(report.shows, report.told_apart) >= ENOUGH for report in sweep.mistakes)
        yield f"Of {len(sweep.mistakes)} possible mistakes, {clear} nearly always show and are told apart."
    labels = {report.name: _named(report) for report in sweep.mistakes}
    for report in sweep.mistakes:
        if report.targeted and report.confused_with and report.told_apart < ENOUGH:
            settle = f" Asking {report.add_step} would settle it." if report.add_step else ""
            yield (
                f"In {percent(1 - report.told_apart)} of variants, {_named(report)} gives the same answers "
                f"as {' or '.join(labels[rival] for rival in report.confused_with)}.{settle}"
            )


def last_answer(ask: Sequence[str]) -> str | None:
    """The asked number that a student would most want to copy."""
    numbers = [step for step in ask if step not in CHOICES]
    return next((step for step in ("t", "Q") if step in numbers), numbers[-1] if numbers else None)


def _named(report: MistakeReport) -> str:
    return f"“{report.label}” ({report.name})"
