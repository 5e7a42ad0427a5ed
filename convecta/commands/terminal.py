"""Solutions and markings as tables, for a person at a terminal."""

from typing import Any

from rich import box, get_console
from rich.table import Table
from rich.text import Text

from convection.quantities import QUANTITIES
from tutor.units import show_number, show_quantity

_COLOURS = {"correct": "green", "carried": "yellow", "wrong": "red", "blank": "dim", "unreadable": "magenta"}


def print_report(report: dict[str, Any], number: int) -> None:
    _say(str(report.get("id", f"Problem {number}")), "bold")
    if "error" in report:
        _say(f"Error: {report['error']}", "red")
    elif "values" in report:
        _print_solution(report)
    else:
        _print_marking(report)
    _say("")


def _print_solution(report: dict[str, Any]) -> None:
    choices = {name: report.get(name) for name in ("regime", "mode", "correlation", "correlation_free")}
    table = _table("Name", "Value", "Meaning")
    for name, value in (report["values"] | choices).items():
        if value is not None:
            label = QUANTITIES[name].label if name in QUANTITIES else ""
            table.add_row(_text(name), _text(_shown(name, value)), _text(label, "dim"))
    get_console().print(table)
    for step, lacking in report.get("left_out", {}).items():
        _say(f"{step} is left out: it needs {lacking}.", "dim")
    for warning in report["warnings"]:
        _say(f"Warning: {warning}", "yellow")


def _print_marking(report: dict[str, Any]) -> None:
    table = _table("Step", "Verdict", "Read as")
    for name, step in report["steps"].items():
        verdict = step["verdict"] + (" (working)" if step.get("optional") else "")
        read = step.get("message") or _shown(name, step.get("read"))
        table.add_row(_text(name), _text(verdict, _COLOURS[step["verdict"]]), _text(read))
    get_console().print(table)
    score = report["score"]
    _say(
        "Not marked: an entry is unreadable." if score is None else f"Score: {show_number(100 * score, 3)}%",
        "bold",
    )
    for finding in report.get("findings", []):
        hedge = "" if finding["certain"] or finding["mistake"] == "unexplained" else "possibly "
        _say(f"{finding['step']}, {hedge}{finding['mistake']}: {finding['message']}")


def _shown(name: str, value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    quantity = QUANTITIES.get(name)
    if quantity and quantity.is_temperature:
        return f"{show_quantity(value, 'K', digits=5)} ({show_quantity(value, '°C')})"
    return show_quantity(value, quantity.unit if quantity else "")


def _table(*headings: str) -> Table:
    return Table(*headings, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)


def _text(text: str, style: str = "") -> Text:
    """Neither rich's markup nor the terminal's escape codes act in it."""
    return Text("".join(c if c.isprintable() else " " for c in text), style)


def _say(text: str, style: str = "") -> None:
    get_console().print(_text(text, style))
