"""The shape of an exercise file. What its names and quantities mean is checked in `exercises.checks`."""

import math
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainValidator, StringConstraints

FORMAT = 1
MAX_OWN = 12
MAX_OPTIONS = 12
MAX_CHOICES = 100


def _value(value: Any) -> Any:
    if not isinstance(value, str | int | float):
        raise ValueError('Give a number, or a quantity in quotes such as "2 m".')
    if isinstance(value, str) and len(value) > 200:
        raise ValueError("A value may have at most 200 characters.")
    if not isinstance(value, str) and (abs(value) > 1e300 or math.isnan(value)):
        raise ValueError("Give a finite number.")
    return value


def _ask(value: Any) -> Any:
    is_list = isinstance(value, list) and 0 < len(value) <= 60 and all(isinstance(v, str) for v in value)
    if not is_list and value not in ("guided", "results"):
        raise ValueError('Give "guided", "results" or a list of steps such as ["Nu", "h", "Q"].')
    return value


def _tolerance(value: Any) -> Any:
    if isinstance(value, str):
        raise ValueError(
            "Give a plain number: for a temperature in kelvin and at least 0.5, and otherwise a share, "
            "which is 2 % in the form and 0.02 in the file."
        )
    return value


def _under(key: str) -> BeforeValidator:
    """Lets a bare value stand for the table that holds only that value."""
    return BeforeValidator(lambda value: value if isinstance(value, dict) else {key: value})


def _as_constraint(value: Any) -> Any:
    if isinstance(value, dict):
        return value
    if not isinstance(value, str | list):
        raise ValueError('Give a word such as "turbulent", or bounds such as { min = 1, max = 2 }.')
    return {"one_of": value if isinstance(value, list) else [value]}


Value = Annotated[str | bool | int | float, PlainValidator(_value)]
Line = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]
Unit = Annotated[str, StringConstraints(strip_whitespace=True, max_length=60)]
Formula = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=400)]
Paragraph = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=2000)]
Markdown = Annotated[str, StringConstraints(strip_whitespace=True, max_length=10_000)]
Tolerance = Annotated[float, Field(gt=0), BeforeValidator(_tolerance)]
Names = Annotated[list[Line], Field(max_length=60)]


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)


class Given(Table):
    """One of: a range, a list of choices, a fixed value."""

    start: Value | None = Field(None, alias="from")
    to: Value | None = None
    step: Value | None = None
    choose: Annotated[list[Value], Field(min_length=1, max_length=MAX_CHOICES)] | None = None
    value: Value | None = None


class OwnGiven(Given):
    label: Line
    difference: bool = False


class Constraint(Table):
    min: Value | None = None
    max: Value | None = None
    one_of: Annotated[Names, Field(min_length=1)] | None = None


class OwnStep(Table):
    label: Line
    unit: Unit
    difference: bool = False
    formula: Formula
    constants: dict[str, Value] = Field({}, max_length=MAX_OWN)


class Range(Table):
    of: Literal["Re", "Ra"]
    start: float = Field(0.0, alias="from", ge=0)
    to: float = Field(gt=0)


class OwnCorrelation(Table):
    label: Line
    formula: Formula
    range: Range
    regime: Literal["laminar", "turbulent"] | None = None
    source: Line | None = None


class OwnMistake(Table):
    label: Line | None = None
    step: Line
    formula: Formula
    message: Paragraph
    constants: dict[str, Value] = Field({}, max_length=MAX_OWN)


class _File(Table):
    format: int = FORMAT
    title: Line
    statement: Annotated[Markdown, StringConstraints(min_length=1)]
    topic: Unit = ""
    solution: Markdown = ""


class CalculationFile(_File):
    kind: Literal["calculation"] = "calculation"
    situation: Line
    fluid: Line | None = None
    table: Line | None = None
    units: Literal["SI", "US"] = "SI"
    correlations: Names = []
    ask: Annotated[str | list[str], PlainValidator(_ask)] = "guided"
    also_ask: Names = []
    targets: Names = []
    tolerance: Annotated[dict[str, Tolerance], _under("default")] = {}
    weights: dict[str, Annotated[float, Field(ge=0, le=1000)]] = {}
    given: dict[str, Annotated[Given, _under("value")]] = Field(max_length=40)
    properties: dict[str, Value] = Field({}, max_length=20)
    constraints: dict[str, Annotated[Constraint, BeforeValidator(_as_constraint)]] = Field({}, max_length=20)
    own_given: dict[str, OwnGiven] = Field({}, max_length=MAX_OWN)
    own_step: dict[str, OwnStep] = Field({}, max_length=MAX_OWN)
    own_correlation: dict[str, OwnCorrelation] = Field({}, max_length=MAX_OWN)
    own_mistake: dict[str, OwnMistake] = Field({}, max_length=MAX_OWN)


class Option(Table):
    text: Paragraph
    right: bool = False
    reason: Paragraph


class ConceptFile(_File):
    kind: Literal["concept"]
    several: bool | None = None
    options: list[Option] = Field(alias="option", min_length=2, max_length=MAX_OPTIONS)

    @property
    def takes_several(self) -> bool:
        return sum(option.right for option in self.options) > 1 if self.several is None else self.several


class Answer(Table):
    name: Line
    unit: Unit
    formula: Formula


class ForeseenFormula(Table):
    formula: Formula
    message: Paragraph


class SymbolicFile(_File):
    kind: Literal["symbolic"]
    answer: Answer
    symbols: dict[str, Unit] = Field(min_length=1, max_length=20)
    mistakes: list[ForeseenFormula] = Field([], alias="mistake", max_length=MAX_OWN)


ExerciseFile = CalculationFile | ConceptFile | SymbolicFile
KINDS: dict[str, type[ExerciseFile]] = {
    "calculation": CalculationFile,
    "concept": ConceptFile,
    "symbolic": SymbolicFile,
}
