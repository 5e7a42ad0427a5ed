"""A calculation: one draw of the givens, marked step by step."""

import re
from dataclasses import dataclass
from functools import cached_property
from html import escape

from convection.problem import Problem
from convection.quantities import CHOICES, PROPERTIES, QUANTITIES
from convection.solving import Solution
from convection.working import mistaken_values, possible_mistakes
from exercises.blueprint import Blueprint, Givens, fluid_in_words
from exercises.givens import in_words, read_amount, typeset
from exercises.kinds import Echo, Entries, Field, Json, Question
from exercises.presentation.topics import topic_of
from exercises.schema import CalculationFile
from tutor.formulas import symbol_mathml
from tutor.reading import Unreadable
from tutor.tasks import Task
from tutor.units import from_si, show_number


@dataclass(frozen=True)
class Shown:
    """A given or a printed property, as the student sees it."""

    name: str
    label: str
    symbol_html: str
    text: str


class CalculationQuestion(Question):
    file: CalculationFile

    def __init__(self, blueprint: Blueprint, givens: Givens, task: Task) -> None:
        self.file, self.task = blueprint.file, task
        self._blueprint, self._drawn = blueprint, givens

    @property
    def problem(self) -> Problem:
        return self.task.problem

    @property
    def problem_json(self) -> Json:
        return self._blueprint.problem_json(self._drawn)

    @property
    def units(self) -> str:
        return self.file.units

    def unit_of(self, step: str) -> str:
        return self.task.unit_of(step)

    @cached_property
    def givens(self) -> list[Shown]:
        # A database need not keep the order of a variant's keys.
        names = (*self.file.given, *self.file.own_given)
        return [self._shown(name, typeset(in_words(name, self._drawn[name]))) for name in names]

    @cached_property
    def printed(self) -> list[Shown]:
        amounts = {name: read_amount(value, QUANTITIES[name]) for name, value in self.file.properties.items()}
        return [
            self._shown(name, f"{show_number(n, 12)} {unit}".rstrip()) for name, (n, unit) in amounts.items()
        ]

    @property
    def placeholders(self) -> dict[str, str]:
        fluid = fluid_in_words(self.file)
        return {shown.name: shown.text for shown in self.givens + self.printed} | (
            {"fluid": fluid} if fluid else {}
        )

    @property
    def plain_statement(self) -> str:
        """The statement's Markdown, with each given as the problem's JSON has it."""
        values = self.placeholders | {name: in_words(name, value) for name, value in self._drawn.items()}
        return re.sub(r"\{\{\s*(\w+)\s*\}\}", lambda found: values.get(found[1], found[0]), self.statement)

    @cached_property
    def marked_by_name(self) -> dict[str, bool]:
        offered = {*self.task.ask, *_working(self.task)}
        return {step: step in self.task.ask for step in self.task.solution.steps if step in offered}

    @cached_property
    def fields(self) -> list[Field]:
        return [self._field(step) for step in self.marked_by_name]

    @cached_property
    def mistakes(self) -> dict[str, str]:
        return {mistake.name: mistake.title for mistake in possible_mistakes(self.task.solution)}

    def echo(self, name: str, text: str) -> Echo:
        from tutor.entries import read_entry

        if name not in self.task.solution.steps:
            return Echo("This exercise has no such step.", ok=False)
        try:
            reading = read_entry(self.task, name, text)
        except Unreadable as error:
            return Echo(str(error), ok=False)
        if isinstance(reading, str):
            return Echo(self._option_label(name, reading))
        return Echo(reading.echo if reading else "")

    def unreadable(self, entries: Entries) -> dict[str, str]:
        from tutor.entries import unreadable

        return unreadable(self.task, self._offered(entries))

    def mark(self, entries: Entries, carried: float = 1.0, unreadable_as_blank: bool = False) -> Json:
        from tutor.marking import mark

        return mark(
            self.task, self._offered(entries), carried=carried, unreadable_as_blank=unreadable_as_blank
        )

    def model_entries(self, mistake: str | None = None) -> dict[str, str]:
        values = _key(self.task.solution)
        if mistake is not None:
            forms = mistaken_values(self.task.solution, mistake)
            if not forms:
                raise KeyError(mistake)
            values = forms[0]
        return {step: self._as_typed(step, values[step]) for step in self.task.ask if step in values}

    def _offered(self, entries: Entries) -> dict[str, str]:
        return {step: entries[step] for step in self.marked_by_name if step in entries}

    def _as_typed(self, step: str, value: float | str | bool) -> str:
        if isinstance(value, str):
            return value
        number = from_si(value, self.unit_of(step), difference=self.task.quantity(step).difference)
        return show_number(number, 4 if self.task.tolerances.relative(step) >= 0.005 else 8)

    def _shown(self, name: str, text: str) -> Shown:
        return Shown(name, self.problem.quantity(name).label, symbol_mathml(name), text)

    def _field(self, step: str) -> Field:
        quantity = self.task.quantity(step)
        options = [(option, escape(self._option_label(step, option))) for option in quantity.options]
        return Field(
            name=step,
            label=quantity.label,
            symbol_html="" if options else symbol_mathml(step),
            unit=self.unit_of(step),
            widget="choice" if options else "number",
            options=options,
            optional=step not in self.task.ask,
            help_topic=topic_of(step),
        )

    def _option_label(self, step: str, option: str) -> str:
        if step.startswith("correlation"):
            return self.problem.extensions.all_correlations[option].title
        return option.capitalize()


def _key(solution: Solution) -> dict[str, float | str | bool]:
    choices = {step: solution.choice(step) or "" for step in CHOICES.intersection(solution.steps)}
    return {**solution.values, **choices}


def _working(task: Task) -> set[str]:
    """The steps that lead to the asked ones, which a student may show as unmarked working."""
    solution = task.solution
    wanted = [*task.ask, *["T_next"] * task.problem.outline.iterated]
    leading = solution.plan.behind(wanted, stop_at=PROPERTIES)
    if "correlation" in solution.steps and not leading.isdisjoint(("Nu", "Nu_forced", "Nu_free")):
        leading |= {*CHOICES, "T_ref", "Ri"}
    further_properties = leading.intersection(PROPERTIES)
    return (
        leading.intersection((*solution.guided, *further_properties, "Cf", "A_N"))
        - task.problem.printed.keys()
    )
