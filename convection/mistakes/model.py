"""A mistake is the plan with a step done another way."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

from convection.compiler import Number, Values
from convection.correlations import Correlation
from convection.formula import Formula, symbol
from convection.plan import Plan

# A step's new formula, in which its own name stands for its right value; or an (old, new) part of it.
Edit = Formula | tuple[Formula, Formula | float]
MAIN = 0.5


@dataclass(frozen=True, eq=False, slots=True)
class Form:
    """One way of making a mistake. It is dropped from a plan that lacks the steps or givens that it uses."""

    how: str  # completes "... is what comes out if you"
    edits: Mapping[str, Edit] = field(default_factory=dict)
    weight: float = 1  # how common it is among the mistake's forms; drawing looks only at those from MAIN up
    correlation: Correlation | None = None  # taken in place of the plan's
    when: Callable[[Values], Number] | None = None  # at which Re or Ra taking it is this mistake
    free_stream: bool | None = None  # where its properties are read, if not where it says
    why: str = ""  # in place of the mistake's own
    fix: str = ""
    needs_entry: bool = False  # too far-fetched to suggest unless the step itself was entered
    miscopied: bool = False  # may be in the entry alone, with the later steps worked from the right value

    def changes(self, formulas: Mapping[str, Formula]) -> dict[str, Formula]:
        changed = {}
        for step, edit in self.edits.items():
            if old := formulas.get(step):
                new = old.replace(*edit) if isinstance(edit, tuple) else edit.replace(symbol(step), old)
                if new is not old:
                    changed[step] = new
        return changed


Forms = Callable[[Plan], Iterable[Form]]


@dataclass(frozen=True, eq=False)
class Mistake:
    name: str
    title: str
    topic: str
    why: str  # why it matters, in one sentence to the student
    fix: str  # what to do about it, in one more
    reteach: str  # one line to the lecturer
    weight: float = 1  # how common it is; this orders explanations that fit equally well
    forms: Forms = lambda plan: ()


MISTAKES: dict[str, Mistake] = {}


def mistake(
    title: str, topic: str, *, why: str, fix: str, reteach: str, weight: float = 1
) -> Callable[[Forms], Forms]:
    """Adds a mistake to the catalogue. The decorated function gives its name, and yields its forms."""

    def register(forms: Forms) -> Forms:
        MISTAKES[forms.__name__] = Mistake(forms.__name__, title, topic, why, fix, reteach, weight, forms)
        return forms

    return register


def within(steps: Iterable[str], old: Formula, new: Formula | float) -> dict[str, Edit]:
    """The edits that put `new` for `old` in each of these steps that has it."""
    return dict.fromkeys(steps, (old, new))
