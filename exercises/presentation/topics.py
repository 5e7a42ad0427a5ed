"""The help pages: one for each step of the plan, and two on typing."""

from functools import cache
from importlib.resources import files
from typing import NamedTuple

from convection.quantities import HELP_TOPICS, QUANTITIES
from exercises.presentation.markdown import render


class Topic(NamedTuple):
    name: str
    title: str
    summary: str
    group: str


_TITLES = HELP_TOPICS | {"answers": "Typing answers", "formulas": "Typing formulas"}
_SUMMARIES = {
    "Step by step": {
        "plan": "From the givens to the heat rate, in eight steps.",
        "film-temperature": "At which temperature to read the fluid's properties.",
        "properties": "The table, the two viscosities, and the expansion coefficient.",
        "characteristic-length": "Which of the dimensions goes into the groups.",
        "reynolds": "How fast a forced flow is, against its viscosity.",
        "rayleigh": "How hard buoyancy drives a free flow.",
        "regime": "Where the change comes for each shape.",
        "correlation": "Four questions that leave one formula.",
        "nusselt": "What it means, and evaluating it without slips.",
        "coefficient": "From Nu to h, and what size to expect.",
        "area": "The area that the fluid touches.",
        "heat-rate": "Newton's law of cooling.",
    },
    "Going further": {
        "friction": "The friction coefficient and the shear stress.",
        "drag": "The force on a plate, a cylinder or a sphere.",
        "local-values": "At one point of a plate, rather than over all of it.",
        "cooling-time": "A body at one temperature throughout, and when that holds.",
        "surface-temperature": "Guess, work the plan, and guess better.",
        "mixed-convection": "When a slow flow and buoyancy both matter.",
        "buoyancy": "The force that drives free convection.",
    },
    "Entering your work": {
        "answers": "Numbers, powers of ten and units, and how they are marked.",
        "formulas": "Answers in symbols.",
    },
}

TOPICS = {
    name: Topic(name, _TITLES[name], summary, group)
    for group, summaries in _SUMMARIES.items()
    for name, summary in summaries.items()
}


def topic_of(step: str) -> str:
    """An author's own step has no page of its own."""
    return QUANTITIES[step].topic if step in QUANTITIES else "answers"


@cache
def page_of(topic: Topic) -> str:
    text = (files("exercises.presentation") / "help" / f"{topic.name}.md").read_text("utf-8")
    return render(text.replace(" × ", "\u00a0×\u00a0"))
