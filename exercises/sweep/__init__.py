"""The check before publishing: many draws of an exercise, as figures and as plain sentences."""

from dataclasses import replace

from exercises.calculations import blueprint_of
from exercises.drawing import draw_groups, percent, rejection_shares, rules_of
from exercises.kinds import Json
from exercises.sweep import answers, sentences
from exercises.sweep.mistakes import Visibility
from exercises.sweep.results import MistakeReport, Rejection, Spread, Sweep

__all__ = ["MistakeReport", "Rejection", "Spread", "Sweep", "sweep"]

# Above this share, the chance that all of a student's redraws fail is negligible.
FEWEST_ACCEPTED = 0.02
FEW_ACCEPTED = 0.5


def sweep(frozen: Json, draws: int = 1000) -> Sweep:
    if frozen["kind"] != "calculation":
        return Sweep(draws, draws, notes=["Every student gets the same question, so no draw can fail."])
    rules = rules_of(blueprint_of(frozen))
    groups = draw_groups(rules, "sweep", range(draws))
    shares = rejection_shares(groups)
    accepted = sum(int(group.accepted.sum()) for group in groups)
    visibility = Visibility(groups, sifted=accepted > 0)
    result = Sweep(
        draws,
        accepted,
        rejections=[Rejection(reason.what, share, reason.advice) for reason, share in shares.items()],
        mistakes=[visibility.report(name) for name in visibility.mistakes],
    )
    if accepted < FEW_ACCEPTED * draws:
        why = sentences.explain_rejections(shares, Visibility(groups, sifted=False))
        if accepted < FEWEST_ACCEPTED * draws:
            how_many = f"Only {accepted} of {draws} draws meet" if accepted else "No draw meets"
            return replace(result, errors=[f"{how_many} the conditions. {why}"])
        result.warnings.append(f"Only {percent(accepted / draws)} of draws can be used. {why}")
    last = sentences.last_answer(rules.blueprint.ask)
    result = replace(
        result,
        spreads=answers.spreads(groups, rules.sample),
        shared_answer=answers.shared_answer(groups, last) if last else 1.0,
        distinct_givens=answers.distinct_givens(groups),
    )
    result.warnings.extend(sentences.warnings(result, groups, visibility, last))
    result.notes.extend(sentences.notes(result, last))
    return result
