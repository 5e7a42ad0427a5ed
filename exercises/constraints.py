"""An author's own conditions on a draw."""

import math
from dataclasses import dataclass

import numpy as np

from convection.quantities import Quantity
from exercises.faults import suggest
from exercises.givens import BadGiven, read_si
from exercises.schema import Constraint

_SLACK = 1e-9  # a value drawn exactly on a bound meets it, whatever binary rounding did to it


@dataclass(frozen=True)
class Condition:
    name: str
    text: str
    low: float = -math.inf
    high: float = math.inf
    words: tuple[str, ...] = ()

    def holds(self, values: np.ndarray) -> np.ndarray:
        if self.words:
            return np.isin(values, self.words)
        return (values >= self.low - _SLACK * abs(self.low)) & (values <= self.high + _SLACK * abs(self.high))


def read_condition(constraint: Constraint, quantity: Quantity) -> Condition:
    name, bounds = quantity.name, {"min": constraint.min, "max": constraint.max}
    bounds = {part: value for part, value in bounds.items() if value is not None}
    if quantity.options:
        if bounds or not constraint.one_of:
            raise BadGiven("", f'Name what it must be, as in {name} = "{quantity.options[0]}".')
        for word in constraint.one_of:
            if word not in quantity.options:
                raise BadGiven("", f"“{word}” is not possible here. {suggest(word, quantity.options)}")
        return Condition(name, f"{name} is {' or '.join(constraint.one_of)}", words=tuple(constraint.one_of))
    if constraint.one_of or not bounds:
        raise BadGiven("", f"Give `min`, `max` or both, as in {name} = {{ max = ... }}.")
    limits = {part: read_si(value, quantity, part) for part, value in bounds.items()}
    low, high = limits.get("min", -math.inf), limits.get("max", math.inf)
    if low > high:
        raise BadGiven("max", "`max` is below `min`.")
    words = {"min": "at least", "max": "at most"}
    text = " and ".join(
        f"{words[p]} {v if isinstance(v, str) else format(v, 'g')}" for p, v in bounds.items()
    )
    return Condition(name, f"{name} is {text}", low, high)
