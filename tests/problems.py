"""Problems and helpers for the tests of the physics and the marking."""

from tutor.reports import grade_problem, solve_problem

SOLID = {"rho_solid": 8933, "cp_solid": 387, "k_solid": 399}
POWER_LAWS = ["vertical_power_laminar", "vertical_power_turbulent"]

# The course's warm wall: Gr 3.7436e11, Ra 2.6205e11, Nu 639.9, h 4.296 W/(m²·K), Q 8591 W.
WALL = {
    "situation": "vertical_plate",
    "fluid": "air",
    "given": {"T_s": "60 °C", "T_inf": "10 °C", "L": "4 m", "W": 10, "g": 9.8},
    "properties": {"k": 0.02685, "nu": 16.5e-6, "Pr": 0.7, "beta": 3.25e-3},
    "correlations": POWER_LAWS,
}

GIVENS = {
    "forced_plate": {"V": 3, "L": 0.8, "W": 0.3, "x": 0.2},
    "forced_cylinder": {"V": 4, "D": "50 mm", "L": 2, "C_D": 1.2},
    "forced_sphere": {"V": 3, "D": "20 mm"},
    "vertical_plate": {"L": 0.25, "W": 0.6, "sides": 2},
    "horizontal_plate": {"L": 0.4, "W": 0.3, "facing": "up"},
    "free_cylinder": {"D": 0.08, "L": 3},
    "free_sphere": {"D": 0.12},
    "mixed_vertical_plate": {"V": 0.5, "L": 0.3, "W": 0.5, "flow": "assisting"},
    "mixed_horizontal_plate": {"V": 0.6, "L": 0.4, "W": 0.3, "facing": "up"},
    "mixed_cylinder": {"V": 0.3, "D": 0.06, "L": 2},
    "mixed_sphere": {"V": 0.3, "D": 0.05},
}


def problem(situation, fluid="air", correlations=None, **givens):
    """An ordinary problem of a situation. A given of None is left out."""
    stated = {"T_s": 354.15, "T_inf": 290.15} | GIVENS[situation] | givens
    data = {
        "situation": situation,
        "fluid": fluid,
        "given": {k: v for k, v in stated.items() if v is not None},
    }
    return data | ({"correlations": correlations} if correlations else {})


def with_givens(data, **givens):
    return data | {"given": {k: v for k, v in (data["given"] | givens).items() if v is not None}}


def values(data):
    solution = solve_problem(data)
    assert "error" not in solution, solution
    return solution["values"]


def grade(data, answers, **rules):
    """Numbers are typed in SI, with all their digits."""
    typed = {
        step: answer
        if isinstance(answer, str)
        else f"{answer:.12g}" + (" K" if step.startswith("T_") else "")
        for step, answer in answers.items()
    }
    marking = grade_problem(data | rules | {"answers": typed})
    assert "error" not in marking, marking
    return marking


def verdicts(marking):
    return {step: fields["verdict"] for step, fields in marking["steps"].items()}


def named(marking):
    return [finding["mistake"] for finding in marking["findings"]]
