"""The help pages, in the order of the plan, and the steps that each one explains."""

from typing import NamedTuple


class Topic(NamedTuple):
    title: str
    summary: str
    group: str
    steps: tuple[str, ...] = ()


PLAN, FURTHER, TYPING = "The plan", "Going further", "Typing"

TOPICS = {
    "plan": Topic("One plan for every problem", "From the givens to the heat rate, in eight steps.", PLAN),
    "film-temperature": Topic(
        "The reference temperature", "At which temperature to read the fluid's properties.", PLAN, ("T_ref",)
    ),
    "properties": Topic(
        "Reading the properties",
        "The table, the two viscosities, and the expansion coefficient.",
        PLAN,
        ("nu", "k", "Pr", "rho", "cp", "mu", "mu_s", "Pr_s", "beta", "alpha"),
    ),
    "characteristic-length": Topic(
        "The characteristic length", "Which of the dimensions goes into the groups.", PLAN, ("L_c", "L_free")
    ),
    "reynolds": Topic(
        "The Reynolds number", "How fast a forced flow is, against its viscosity.", PLAN, ("Re",)
    ),
    "rayleigh": Topic(
        "The Grashof and Rayleigh numbers", "How hard buoyancy drives a free flow.", PLAN, ("Gr", "Ra")
    ),
    "regime": Topic(
        "Laminar or turbulent", "Where the change comes for each shape.", PLAN, ("regime", "x_cr")
    ),
    "correlation": Topic(
        "Choosing a correlation",
        "Four questions that leave one formula.",
        PLAN,
        ("correlation", "correlation_free"),
    ),
    "nusselt": Topic("The Nusselt number", "What it means, and evaluating it without slips.", PLAN, ("Nu",)),
    "coefficient": Topic(
        "The convection coefficient", "From Nu to h, and what size to expect.", PLAN, ("h",)
    ),
    "area": Topic("The surface area", "The area that the fluid touches.", PLAN, ("A",)),
    "heat-rate": Topic(
        "The heat rate", "Newton's law of cooling, the flux and the resistance.", PLAN, ("Q", "q", "R")
    ),
    "friction": Topic(
        "Friction on a plate", "The friction coefficient and the shear stress.", FURTHER, ("Cf", "tau")
    ),
    "drag": Topic("Drag", "The force on a plate, a cylinder or a sphere.", FURTHER, ("F_D", "A_N")),
    "local-values": Topic(
        "Local values",
        "At one point of a plate, rather than over all of it.",
        FURTHER,
        ("Re_x", "Gr_x", "Nu_x", "h_x", "q_x", "Cf_x"),
    ),
    "cooling-time": Topic(
        "Cooling and warming time",
        "A body at one temperature throughout, and when that holds.",
        FURTHER,
        ("Bi", "t"),
    ),
    "surface-temperature": Topic(
        "An unknown surface temperature", "Guess, work the plan, and guess better.", FURTHER, ("T_s",)
    ),
    "mixed-convection": Topic(
        "Mixed convection",
        "When a slow flow and buoyancy both matter.",
        FURTHER,
        ("Ri", "mode", "Nu_forced", "Nu_free"),
    ),
    "buoyancy": Topic("Buoyancy", "The force that drives free convection.", FURTHER, ("F_B", "F_net")),
    "answers": Topic("Typing answers", "Numbers, powers of ten and units, and how they are marked.", TYPING),
    "formulas": Topic("Typing formulas", "Answers in symbols.", TYPING),
}

TOPIC_OF_STEP = {step: slug for slug, topic in TOPICS.items() for step in topic.steps}


def topic_of(step: str) -> str:
    return TOPIC_OF_STEP.get(step, "answers")
