"""Which entries are correct: near a fair route, or following from the student's own correct entries."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import chain

from convection.attempt import Attempt
from convection.plan import Plan, accepted_plans, with_dominant_alone
from convection.quantities import CHOICES, PROPERTIES
from convection.routes import Desk, Working
from tutor.entries import Entries
from tutor.tasks import Task

OWN_WORK = 0.01  # tighter than the tolerance, so that tolerances do not stack from step to step
SAME_LOOK_UP = 0.003  # a property this near the interpolated value was interpolated
NEAR_ITS_RANGE = 1.15  # entries within their tolerances can carry Ra this far


class Workings:
    """One plan on each fair route, worked only as far as it is looked at."""

    def __init__(self, plan: Plan, desks: Sequence[Desk], excess: Callable[[Desk], float]) -> None:
        self.plan, self.desks, self.excess = plan, desks, excess
        self.fixed: dict[str, float] = {}
        self.begun: list[Working] = []

    def fix(self, step: str, value: float) -> None:
        self.fixed[step] = value
        for working in self.begun:
            working.take(step, value)

    def __iter__(self) -> Iterator[Working]:
        yield from self.begun
        for desk in self.desks[len(self.begun) :]:
            unknown = self.plan.outline.iterated and "T_s" not in self.fixed
            working = desk.work_at(self.plan, self.excess(desk)) if unknown else desk.begin(self.plan)
            for step, value in self.fixed.items():
                working.take(step, value)
            self.begun.append(working)
            yield working


def _excess_on_each_route(attempt: Attempt) -> Callable[[Desk], float]:
    """Finds an unknown |T_s − T_inf| once for all the routes that differ only in rounding."""
    plan, exact = attempt
    found: dict[tuple[float, ...], float] = {}

    def excess(desk: Desk) -> float:
        way = (desk.route.nearest, desk.route.zero, desk.route.gravity)
        if way not in found:
            found[way] = desk.settle(plan, abs(exact["T_s"] - exact["T_inf"]))
        return found[way]

    return excess


class Fairness:
    def __init__(self, task: Task, entries: Entries) -> None:
        self.task, self.entries = task, entries
        self.solution = task.solution
        self.spread = task.spread
        self._before_the_choice: dict[tuple[bool, str], bool] = {}

    @cached_property
    def correct(self) -> list[frozenset[str]]:
        """The correct entries under each correlation that the student may follow, the largest set first."""
        found = []
        for attempt, fits in self._attempts():
            found.append(self._correct_under(attempt, fits))
            if len(found[-1]) == len(self.entries):
                return found[-1:]
        return sorted(dict.fromkeys(found), key=len, reverse=True)

    def _attempts(self) -> Iterator[tuple[Attempt, bool]]:
        """Each plan worth trying, and whether it fits on the exact route."""
        solution, desk = self.solution, self.solution.desks[0]
        for attempt in solution.fitting:
            yield attempt, True
            for alone in with_dominant_alone([attempt.plan])[1:]:
                yield Attempt(alone, desk.work(alone, solution.excess)), True
        fitting = [attempt.plan for attempt in solution.fitting]
        for plan in with_dominant_alone(
            plan for plan in accepted_plans(solution.plan.outline) if plan not in fitting
        ):
            attempt = Attempt(plan, desk.work(plan, solution.excess))
            if attempt.misfit <= NEAR_ITS_RANGE + min(self.spread.reach, 1):
                yield attempt, False

    def _correct_under(self, attempt: Attempt, fits: bool) -> frozenset[str]:
        plan, exact = attempt
        excess = _excess_on_each_route(attempt)
        routes, looked_up, own = (Workings(plan, self.spread.desks, excess) for _ in range(3))
        routes.begun.append(exact)
        for step, entry in self.entries.items():
            if step not in plan:
                continue
            must_fit = not fits and step in plan.after_the_choice
            shared = (plan.method.free_stream, step)
            correct = self._before_the_choice.get(shared)
            if correct is None:
                correct = (
                    self._matches(step, routes, must_fit)
                    or (bool(looked_up.fixed) and self._matches(step, looked_up, must_fit))
                    or (self._rests_on(step, own) and self._matches(step, own, must_fit, OWN_WORK))
                    or (step == "T_s" and plan.outline.iterated and self._balances(attempt, must_fit))
                )
            if step not in plan.after_the_choice:
                self._before_the_choice[shared] = correct
            if correct:
                own.fix(step, entry.value)
                self._note_look_up(step, routes, looked_up)
        return frozenset(own.fixed)

    def _rests_on(self, step: str, own: Workings) -> bool:
        if self.task.tolerances.relative(step) >= OWN_WORK:
            return bool(own.fixed)
        return not own.plan.behind([step]).isdisjoint(own.fixed)

    def _matches(self, step: str, workings: Workings, must_fit: bool, share: float | None = None) -> bool:
        value, allowed = self.entries[step].value, self.task.tolerances.allowed
        seen: list[float] = []
        for working in workings:
            expected = working[step]
            width = 0 if step in CHOICES else allowed(step, working, share)
            near = abs(value - expected) <= width
            if near and not (must_fit and Attempt(workings.plan, working).misfit):
                return True
            seen.append(expected)
            if not near and self._is_settled(step, workings, len(seen)):
                break
            if self.spread.rules_out(step, value, width, seen):
                break
        return False

    def _is_settled(self, step: str, workings: Workings, tried: int) -> bool:
        """Whether the step comes out the same on every route."""
        if tried > 1 or step in PROPERTIES:
            return False
        needs = workings.plan.needs(step) - self.task.problem.inputs.keys()
        return step.startswith("correlation") or (bool(needs) and needs <= workings.fixed.keys())

    def _note_look_up(self, step: str, routes: Workings, looked_up: Workings) -> None:
        """Each property that is entered may have been looked up its own way."""
        if routes.plan.is_tabulated(step):
            value, found = self.entries[step].value, (working[step] for working in routes)
            exact = next(found)
            others = () if abs(value - exact) < SAME_LOOK_UP * abs(exact) else found
            looked_up.fix(step, min([exact, *others], key=lambda way: abs(way - value)))

    def _balances(self, attempt: Attempt, must_fit: bool) -> bool:
        """With the nearest rows more than one T_s can reproduce itself, and each is a fair place to stop."""
        plan, exact = attempt
        if self.spread.rules_out(
            "T_s", self.entries["T_s"].value, self.task.tolerances.allowed("T_s", exact), [exact["T_s"]]
        ):
            return False
        desks = [desk for desk in self.spread.desks if not desk.route.gravity]
        routes, looked_up = (Workings(plan, desks, _excess_on_each_route(attempt)) for _ in range(2))
        for workings in (routes, looked_up):
            workings.fix("T_s", self.entries["T_s"].value)
        for step in self.entries:
            self._note_look_up(step, routes, looked_up)
        return any(
            abs(working["T_next"] - working["T_s"]) <= self.task.tolerances.allowed("T_s", working)
            and not (must_fit and Attempt(plan, working).misfit)
            for working in chain(routes, looked_up)
        )
