"""What a sweep finds. Shares run from 0 to 1."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Rejection:
    reason: str
    share: float
    advice: str


@dataclass(frozen=True)
class Spread:
    """A histogram of one asked step's key, in the unit of its field."""

    step: str
    unit: str
    low: float
    median: float
    high: float
    edges: list[float]
    counts: list[int]
    logarithmic: bool


@dataclass(frozen=True)
class MistakeReport:
    """`told_apart` is a share of the draws on which it shows. Asking `add_step` would improve matters."""

    name: str
    label: str
    targeted: bool
    shows: float
    told_apart: float
    confused_with: list[str]
    add_step: str | None


@dataclass(frozen=True)
class Sweep:
    draws: int
    accepted: int
    errors: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    rejections: list[Rejection] = field(default_factory=list)
    spreads: list[Spread] = field(default_factory=list)
    shared_answer: float = 1.0
    distinct_givens: int = 0
    mistakes: list[MistakeReport] = field(default_factory=list)

    @property
    def ok(self) -> bool:
        """Whether the exercise may be published."""
        return not self.errors
