"""Simulated students: what they get wrong, how soon they put it right, and when they give up."""

import random
from collections.abc import Iterator
from dataclasses import dataclass, field

from exercises.kinds import ANSWER
from exercises.kinds.calculation import CalculationQuestion
from exercises.questions import Question
from tutor.reading import read_number

Entries = dict[str, str]

# The chance that a middling student makes a mistake where an exercise invites it. These are invented.
_TEMPTATION = {
    "no_film_temperature": 0.5,
    "grashof_as_rayleigh": 0.45,
    "wrong_length": 0.25,
    "wrong_regime": 0.22,
    "unit_not_converted": 0.2,
    "log_base": 0.2,
}
_OTHER_TEMPTATION = 0.09
_ARITHMETIC_SLIP = 0.08


@dataclass
class Learner:
    chance: random.Random
    # From 0 to 1: how often they are right, and how likely they are to do the work at all.
    ability: float
    diligence: float
    # Mistakes that they make every time, and those that they have already put right once.
    habits: frozenset[str] = frozenset()
    learned: set[str] = field(default_factory=set)

    def tries(self, question: Question, limit: int) -> Iterator[Entries]:
        """What they submit, try after try, until they are right or give up."""
        if isinstance(question, CalculationQuestion):
            return self._calculate(question, limit)
        return self._answer(question, limit)

    def _calculate(self, question: CalculationQuestion, limit: int) -> Iterator[Entries]:
        tempting = [name for name in question.file.targets if self._falls_for(name)]
        mistake = min(tempting, key=lambda name: name not in self.habits, default=None)
        slipped = mistake is None and self.chance.random() < _ARITHMETIC_SLIP
        for number in range(limit):
            entries = question.model_entries(mistake)
            if self.chance.random() > 0.5 + 0.55 * self.diligence:
                yield dict(list(entries.items())[: self.chance.randint(2, len(entries) - 1)])
                return
            if mistake is None and not slipped:
                yield entries
                return
            # Someone who hasn't seen the real fault works it again, and rounds differently.
            entries = _rounded(entries) if number % 2 else entries
            yield _last_step_off(entries, self.chance.uniform(1.12, 1.4)) if slipped else entries
            if self.chance.random() > 0.55 + 0.45 * self.diligence:
                return
            if mistake in self.habits or self.chance.random() < self.ability**1.5:
                if mistake:
                    self.learned.add(mistake)
                mistake, slipped = None, False

    def _answer(self, question: Question, limit: int) -> Iterator[Entries]:
        # Sorted by their words, so that the same wrong answer tempts everybody whatever their shuffle.
        wrong = sorted(question.mistakes, key=question.mistakes.__getitem__)
        for _ in range(limit):
            if not wrong or self.chance.random() < 0.1 + 0.8 * self.ability:
                yield question.model_entries()
                return
            entries = question.model_entries(wrong.pop(0 if self.chance.random() < 0.7 else -1))
            if question.fields[0].widget == "choices":
                entries[ANSWER] += "," + question.model_entries()[ANSWER]
            yield entries
            if self.chance.random() > self.diligence:
                return

    def _falls_for(self, mistake: str) -> bool:
        odds = _TEMPTATION.get(mistake, _OTHER_TEMPTATION) * 2.4 * (1.05 - self.ability)
        return mistake in self.habits or self.chance.random() < odds * (0.4 if mistake in self.learned else 1)


def _rounded(entries: Entries) -> Entries:
    return {step: text if text[0].isalpha() else f"{read_number(text):.3g}" for step, text in entries.items()}


def _last_step_off(entries: Entries, factor: float) -> Entries:
    step = [step for step, text in entries.items() if not text[0].isalpha()][-1]
    return entries | {step: f"{read_number(entries[step]) * factor:.4g}"}
