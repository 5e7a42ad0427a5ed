"""A calculation exercise made ready: what its givens may be, and the problem that a draw of them is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from convection.errors import ProblemError
from convection.fluids import FLUIDS, Table
from convection.problem import Problem
from convection.quantities import QUANTITIES
from exercises import seeds
from exercises.givens import Drawn, Pool, own_quantity, read_pool
from exercises.schema import CalculationFile
from tutor.problems import read_problem
from tutor.tasks import Task, read_task

SAMPLE_TRIES = 200
SAMPLES_COMPARED = 8

Givens = Mapping[str, Drawn]


@dataclass(frozen=True, eq=False)
class Blueprint:
    file: CalculationFile
    table: Table | None
    ask: Sequence[str] = ()

    @cached_property
    def pools(self) -> dict[str, Pool]:
        file = self.file
        built_in = {name: read_pool(spec, QUANTITIES[name]) for name, spec in file.given.items()}
        return built_in | {name: read_pool(s, own_quantity(name, s)) for name, s in file.own_given.items()}

    def indices(self, seed: object, attempt: int) -> dict[str, int]:
        """One draw, as a place in each given's pool."""
        sizes = ((name, len(pool)) for name, pool in self.pools.items())
        return {name: seeds.pick(size, seed, attempt, name) if size > 1 else 0 for name, size in sizes}

    def givens(self, indices: Mapping[str, int]) -> dict[str, Drawn]:
        return {name: pool.drawn(indices[name]) for name, pool in self.pools.items()}

    def problem_json(self, givens: Givens) -> dict[str, Any]:
        """The problem as `solve` and `grade` take it. There a bare answer is always in SI."""
        data = self._without_table(givens)
        if self.table and self.file.table:
            data["table"] = {"name": self.table.name, "csv": self.table.to_csv()}
        return data

    def problem(self, givens: Givens) -> Problem:
        return read_problem(self._without_table(givens), table=self.table)

    def task(self, givens: Givens) -> Task:
        return read_task(self._without_table(givens) | {"units": self.file.units}, table=self.table)

    def sample(self) -> tuple[Givens, Task]:
        """A typical draw, solved with nothing asked. If none can be solved, raises the first one's error."""
        solved: list[tuple[Givens, Task]] = []
        errors: list[ProblemError] = []
        for attempt in range(SAMPLE_TRIES):
            givens = self.givens(self.indices("sample", attempt))
            try:
                solved.append((givens, read_task(self._physics(givens), table=self.table)))
            except ProblemError as error:
                errors.append(error)
            if len(solved) == SAMPLES_COMPARED:
                break
        if not solved:
            raise errors[0]
        return max(solved, key=lambda draw: len(draw[1].solution.steps))

    def _physics(self, givens: Givens) -> dict[str, Any]:
        file = self.file
        optional = {
            "properties": file.properties,
            "correlations": file.correlations,
            "own": own_json(file, givens),
        }
        return (
            {"situation": file.situation}
            | ({"fluid": file.fluid} if file.fluid else {})
            | {"given": {name: givens[name] for name in file.given}}
            | {key: value for key, value in optional.items() if value}
        )

    def _without_table(self, givens: Givens) -> dict[str, Any]:
        file = self.file
        optional = {
            "ask": list(self.ask),
            "tolerance": file.tolerance["default"] if list(file.tolerance) == ["default"] else file.tolerance,
            "weights": file.weights,
        }
        return self._physics(givens) | {key: value for key, value in optional.items() if value}


def own_json(file: CalculationFile, givens: Givens) -> dict[str, Any]:
    """The author's additions, in the form that a problem holds them."""

    def dump(entries: Mapping[str, Any]) -> dict[str, Any]:
        return {name: spec.model_dump(by_alias=True, exclude_defaults=True) for name, spec in entries.items()}

    sections = {
        "given": {
            name: {"label": spec.label, "value": givens[name]}
            | ({"difference": True} if spec.difference else {})
            for name, spec in file.own_given.items()
        },
        "steps": dump(file.own_step),
        "correlations": dump(file.own_correlation),
        "mistakes": dump(file.own_mistake),
    }
    return {section: entries for section, entries in sections.items() if entries}


def asked_steps(file: CalculationFile, sample: Task) -> list[str]:
    """The marked steps, in the plan's order."""
    solution = sample.solution
    if isinstance(file.ask, list):
        wanted = set(file.ask)
    else:
        wanted = {*(solution.guided if file.ask == "guided" else solution.results), *solution.goals}
        # In mixed convection the plan has two correlations to choose.
        wanted |= {"correlation_free"} if "correlation" in wanted else set()
        wanted -= file.properties.keys()
    wanted |= {*file.also_ask, *file.own_step}
    return [step for step in solution.steps if step in wanted]


def fluid_in_words(file: CalculationFile) -> str | None:
    return FLUIDS.get(file.fluid, file.fluid).lower() if file.fluid else file.table
