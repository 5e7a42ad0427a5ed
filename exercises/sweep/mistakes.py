"""How often each mistake would show in the asked steps, and be told apart from the others."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from convection.mistakes import Mistake
from convection.quantities import CHOICES
from exercises.drawing import Group
from exercises.sweep.results import MistakeReport

ENOUGH = 0.9
WORTH_A_STEP = 0.2  # the least gain in a share for which another asked step is advised
OFTEN = 0.1


class Visibility:
    """The mistakes of one exercise, over the accepted draws, or over those before the targets sift them."""

    def __init__(self, groups: list[Group], sifted: bool) -> None:
        self._masks = {group: group.accepted if sifted else group.eligible for group in groups}
        self._masks = {group: mask for group, mask in self._masks.items() if mask.any()}
        self._total = sum(int(mask.sum()) for mask in self._masks.values())
        self._blueprint = groups[0].rules.blueprint
        self._ask = tuple(self._blueprint.ask)

    @cached_property
    def mistakes(self) -> dict[str, Mistake]:
        """Those that bear on the asked steps, or that the author is after."""
        return {
            mistake.name: mistake
            for group in self._masks
            for mistake in group.survey.mistakes
            if mistake.name in self._blueprint.file.targets or self._bears_on_asked(group, mistake.name)
        }

    def report(self, name: str) -> MistakeReport:
        shows = self.shows(name, self._ask)
        told_apart, rivals = self._told_apart(name, self._ask)
        if shows < ENOUGH:
            add_step = self.step_to_show(name)
        else:
            add_step = self._best_step(told_apart, lambda steps: self._told_apart(name, steps, rivals)[0])
        targeted = name in self._blueprint.file.targets
        return MistakeReport(name, self.mistakes[name].title, targeted, shows, told_apart, rivals, add_step)

    def shows(self, name: str, steps: Sequence[str]) -> float:
        showing = sum(int((group.shows(name, steps) & mask).sum()) for group, mask in self._masks.items())
        return showing / self._total if self._total else 0.0

    def step_to_show(self, name: str) -> str | None:
        return self._best_step(self.shows(name, self._ask), lambda steps: self.shows(name, steps))

    def _best_step(self, now: float, share_with: Callable[[Sequence[str]], float]) -> str | None:
        """The step nearest to the results that does enough, or else the one that does most."""
        if now > 1 - WORTH_A_STEP:
            return None
        shares = {}
        for step in self._candidates:
            shares[step] = share_with((*self._ask, step))
            if shares[step] >= max(ENOUGH, now + WORTH_A_STEP):
                return step
        best = max(shares, key=shares.__getitem__, default=None)
        return best if best and shares[best] >= now + WORTH_A_STEP else None

    @cached_property
    def _candidates(self) -> list[str]:
        """The unasked steps that lead to the asked ones: numbers before choices, and the last first."""
        if not self._masks:
            return []
        survey = next(iter(self._masks)).survey
        plan = survey.plans[0]
        behind = plan.behind([*self._ask, *["T_next"] * survey.outline.iterated]) | CHOICES
        unasked = [step for step in reversed(plan.steps) if step in behind and step not in self._ask]
        return sorted(
            (step for step in unasked if step not in survey.problem.printed), key=CHOICES.__contains__
        )

    def _bears_on_asked(self, group: Group, name: str) -> bool:
        survey, tolerances = group.survey, group.rules.tolerances
        forms = survey.mistaken(name)
        return any(survey.apart(form, survey.key, self._ask, tolerances, times=1e-4).any() for form in forms)

    def _told_apart(
        self, name: str, steps: Sequence[str], among: Sequence[str] | None = None
    ) -> tuple[float, list[str]]:
        """The share of its showings with no other mistake giving the same entries; and those that do."""
        showings = alone = 0
        confusions: Counter[str] = Counter()
        for group, mask in self._masks.items():
            showing = group.shows(name, self._ask) & mask
            confused = np.zeros_like(showing)
            for rival in self.mistakes if among is None else among:
                if rival != name and showing.any():
                    same = showing & _same_entries(group, name, rival, steps)
                    confusions[rival] += int(same.sum())
                    confused |= same
            showings += int(showing.sum())
            alone += int((showing & ~confused).sum())
        rivals = [rival for rival, count in confusions.most_common() if count > OFTEN * showings]
        return (alone / showings if showings else 0.0), rivals


def _same_entries(group: Group, name: str, rival: str, steps: Sequence[str]) -> np.ndarray:
    """Where some form of the rival reproduces the likeliest form of the mistake."""
    survey, tolerances = group.survey, group.rules.tolerances
    same, pending = np.zeros(len(group.draws), bool), np.ones(len(group.draws), bool)
    for form in survey.mistaken(name):
        occurs = pending & survey.apart(form, survey.key, steps, tolerances)
        for other in survey.mistaken(rival) if occurs.any() else ():
            alike = occurs & ~survey.apart(form, other, steps, tolerances)
            # Where the rival can't occur it has no values, and so is apart from nothing, not even the key.
            if alike.any():
                same |= alike & survey.apart(other, survey.key, steps, tolerances)
        pending &= ~occurs
    return same
