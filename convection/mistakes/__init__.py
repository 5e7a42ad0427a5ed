"""The catalogue of mistakes. To add one, decorate a function with `@mistake` in the module of its step."""

from convection.mistakes import properties, sizes, choices, formulas, results  # noqa: F401, I001
from convection.mistakes.model import MISTAKES, Mistake

UNEXPLAINED = Mistake(
    "unexplained",
    "No known mistake explains it",
    "plan",
    why="",
    fix="Check the formula, the values that you put into it and their units.",
    reteach="Read a few of these submissions: they may be arithmetic slips, guesses or a new mistake.",
)

__all__ = ["MISTAKES", "UNEXPLAINED", "Mistake"]
