"""A symbolic question: a formula, accepted in any equivalent form."""

from functools import cached_property
from typing import Any

from exercises.kinds import ANSWER, Echo, Field, Json, OneAnswerQuestion, finding
from exercises.schema import SymbolicFile
from tutor.formulas import FormulaError, check_dimensions, equivalent, parse_formula, symbol_mathml, to_mathml
from tutor.reading import is_blank


class SymbolicQuestion(OneAnswerQuestion):
    file: SymbolicFile

    def __init__(self, file: SymbolicFile, rules: SymbolicFile | None = None) -> None:
        self.file = file
        # A later answer can mark this question only if the student had the symbols to write it.
        self._rules = rules if rules and rules.symbols.keys() <= file.symbols.keys() else file

    @property
    def symbols(self) -> dict[str, str]:
        return dict(self.file.symbols)

    @property
    def answer_mathml(self) -> str:
        return to_mathml(self._answer, lhs=self.file.answer.name)

    @property
    def fields(self) -> list[Field]:
        label = f"In terms of {', '.join(self.file.symbols)}, a formula for"
        return [
            Field(
                ANSWER, label, symbol_mathml(self.file.answer.name), widget="formula", help_topic="formulas"
            )
        ]

    @property
    def mistakes(self) -> dict[str, str]:
        return {name: f"Answered {mistake.formula}" for name, mistake in self._foreseen.items()}

    def echo(self, name: str, text: str) -> Echo:
        if is_blank(text):
            return Echo("")
        try:
            return Echo(text.strip(), mathml=to_mathml(self._parse(text), lhs=self.file.answer.name))
        except FormulaError as error:
            return Echo(str(error), ok=False)

    def model_entries(self, mistake: str | None = None) -> dict[str, str]:
        return {ANSWER: self._foreseen[mistake].formula if mistake else self._rules.answer.formula}

    @property
    def _foreseen(self) -> dict[str, Any]:
        return {f"formula_{number}": mistake for number, mistake in enumerate(self._rules.mistakes, start=1)}

    @cached_property
    def _answer(self) -> Any:
        return parse_formula(self._rules.answer.formula, list(self.file.symbols))

    def _parse(self, text: str) -> Any:
        return parse_formula(text, list(self.file.symbols), label=self.file.answer.name)

    def _judge(self, text: str) -> tuple[str, Json | None]:
        formula = self._parse(text)
        return text.strip(), None if equivalent(formula, self._answer) else self._explain(formula)

    def _explain(self, formula: Any) -> Json:
        for mistake in self._rules.mistakes:
            if equivalent(formula, parse_formula(mistake.formula, list(self.file.symbols))):
                return finding("wrong_formula", "A wrong formula", mistake.message)
        try:
            check_dimensions(formula, self.file.symbols, self._rules.answer.unit)
        except FormulaError as error:
            message = f"{error} Put each symbol's unit into your formula to find what is out of place."
            return finding("wrong_dimensions", "A formula with the wrong dimensions", message)
        message = (
            "Your formula has the right dimensions, but it is not equal to the answer. "
            "Check its numerical factors, its signs and the powers of the dimensionless groups."
        )
        return finding("unexplained", "No known mistake fits", message)
