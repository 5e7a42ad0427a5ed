"""A method: the correlation that a solution follows, or in mixed convection the pair of them."""

from dataclasses import dataclass, replace
from functools import cached_property

from convection.compiler import JUST_UNDER, Number, Values
from convection.correlations import Correlation
from convection.situations import TRANSITIONS


@dataclass(frozen=True)
class Method:
    correlations: tuple[Correlation, ...]  # forced before free; none for buoyancy
    free_stream: bool = False  # properties are read at T_inf
    dominant_alone: bool = False  # outside the mixed mode, the weaker part is left out

    @classmethod
    def using(cls, *correlations: Correlation) -> "Method":
        return cls(correlations, len(correlations) == 1 and correlations[0].free_stream)

    @cached_property
    def parts(self) -> tuple[tuple[str, str, Correlation], ...]:
        """Each correlation, after the step that names it and the step that it computes."""
        if len(self.correlations) == 2:
            forced, free = self.correlations
            return ("correlation", "Nu_forced", forced), ("correlation_free", "Nu_free", free)
        return tuple(("correlation", "Nu", correlation) for correlation in self.correlations)

    def with_correlation(self, new: Correlation, free_stream: bool | None = None) -> "Method":
        if len(self.correlations) == 1:
            return Method((new,), new.free_stream if free_stream is None else free_stream)
        return replace(
            self, correlations=tuple(new if old.group == new.group else old for old in self.correlations)
        )


def on_its_side(correlation: Correlation, values: Values) -> Number:
    if not correlation.side or "plume" not in values:
        return True
    return values["plume"] == (correlation.side == "plume")


def fits(correlation: Correlation, values: Values, tripped: bool | None) -> Number:
    return correlation.covers(values[correlation.group], bool(tripped)) & on_its_side(correlation, values)


def distance(correlation: Correlation, group: float, tripped: bool | None) -> float:
    """By what factor an Re or Ra lies outside the range: 1 inside it."""
    low = 0 if tripped and correlation.tripped else correlation.low
    return max(1, low / group, group / correlation.high) if group > 0 else float("inf")


def in_its_regime(correlation: Correlation, tripped: bool | None, values: Values) -> Number:
    if not correlation.regime:
        return True
    turbulent = bool(tripped and correlation.group == "Re") | (
        values[correlation.group] >= TRANSITIONS[correlation.family] * JUST_UNDER
    )
    return turbulent == (correlation.regime == "turbulent")
