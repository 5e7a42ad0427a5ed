"""`solve`, `grade` and `table`. The wall is the course's worked example: h = 4.296 W/(m²·K), Q = 8591 W."""

import io
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from convecta.cli import main
from tutor.files import read_property_table

WALL = {
    "id": "wall",
    "situation": "vertical_plate",
    "given": {"T_s": "60 °C", "T_inf": "10 °C", "L": "4 m", "W": 10, "g": 9.8},
    "properties": {"k": 0.02685, "nu": 16.5e-6, "Pr": 0.7, "beta": 3.25e-3},
    "correlations": ["vertical_power_laminar", "vertical_power_turbulent"],
}
ANSWERED = WALL | {"answers": {"Ra": "3.743 x 10^11", "Nu": "720.7", "h": "4.84 W/m2K", "Q": "9.675 kW"}}
LINE, PRETTY = json.dumps(WALL, ensure_ascii=False), json.dumps(WALL, ensure_ascii=False, indent=2)


@pytest.fixture
def run(tmp_path, capsys):
    def run(command, content, encoding="utf-8"):
        path = tmp_path / "problems.json"
        path.write_bytes(content.encode(encoding))
        status = main([command, str(path)])
        lines = capsys.readouterr().out.splitlines()
        return status, [json.loads(line, parse_constant=pytest.fail) for line in lines]

    return run


@pytest.mark.parametrize(
    ("content", "encoding"),
    [
        (f"{LINE}\n{LINE}\n", "utf-8"),
        (f"\r\n{LINE}\r\n\r\n{LINE}", "utf-8-sig"),
        (f"[{LINE}, {LINE}]", "utf-16"),
        (f"[\n{PRETTY},\n{PRETTY}\n]\n", "cp1252"),
        (f"{PRETTY}\n{PRETTY}\n", "utf-8"),
    ],
    ids=["lines", "windows", "array", "pretty array", "pretty objects"],
)
def test_each_form_of_file_gives_a_line_for_each_problem(run, content, encoding):
    status, solutions = run("solve", content, encoding)
    assert status == 0
    assert [(s["id"], s["values"]["Q"]) for s in solutions] == [("wall", pytest.approx(8591, abs=1))] * 2


@pytest.mark.parametrize(
    ("bad", "reason"),
    [
        ("not json", "line 2, column 1"),
        ('{"situation": ', "line 2"),
        ("12 monkeys", "line 2"),
        ("[1, 2]", "JSON object"),
        ('{"fluid": "air", "fluid": "water"}', "'fluid' appears twice"),
        ("[" * 5000 + "]" * 5000, "nested"),
        ('{"id": ' + "9" * 5000 + "}", "too many digits"),
        (PRETTY.replace('"given":', '"given"'), "line 5"),
        (LINE.replace('"W": 10', '"W": NaN').replace('"wall"', "Infinity"), "given.W"),
        (LINE.replace("situation", "situaton").replace("wall", "\\ud800"), "situation"),
    ],
    ids=lambda part: part[:20],
)
def test_a_bad_problem_gives_one_error_and_the_rest_are_done(run, bad, reason):
    status, (first, error, last) = run("solve", f"{LINE}\n{bad}\n{LINE}\n")
    assert status == 1
    assert reason in error["error"]
    assert first == last and "values" in last


def test_grade_names_the_mistake(run):
    status, (marking,) = run("grade", json.dumps(ANSWERED))
    assert (status, marking["score"]) == (0, 0.75)
    assert marking["findings"][0]["mistake"] == "grashof_as_rayleigh"


def holds(actual, shown):
    if isinstance(shown, dict):
        return all(holds(actual[key], part) for key, part in shown.items())
    if isinstance(shown, list):
        return len(actual) == len(shown) and all(map(holds, actual, shown))
    return actual == (pytest.approx(shown, rel=1e-3) if type(shown) in (int, float) else shown)


def test_the_examples_in_the_manual_are_true(run):
    page = (Path(__file__).parents[2] / "docs" / "command-line.md").read_text("utf-8")
    problem, solution, marking = re.findall(r"```json\n(.*?)```", page, re.S)
    assert holds(run("solve", problem)[1], [json.loads(solution)])
    assert holds(run("grade", problem)[1], [json.loads(marking)])
    (table,) = re.findall(r"```csv\n(.*?)```", page, re.S)
    assert read_property_table(table, "air").columns["nu"] == (15.89e-6, 20.92e-6)


def test_a_dash_reads_standard_input(monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(LINE.encode("utf-16"))))
    assert main(["solve", "-"]) == 0
    assert json.loads(capsys.readouterr().out)["values"]["h"] == pytest.approx(4.296, abs=1e-3)


def test_a_missing_file_is_named(tmp_path, capsys):
    assert main(["solve", str(tmp_path / "absent.json")]) == 1
    assert "absent.json: No such file" in capsys.readouterr().err


def test_a_table_is_found_beside_the_problem_file(run, tmp_path):
    (tmp_path / "book.csv").write_text(
        "T (°C);nu × 10^6;k;Pr;beta\n30;16;0,0267;0,7;0,00325\n40;17;0,0270;0,7;0,00325\n", "cp1252"
    )
    problem = {key: value for key, value in WALL.items() if key != "properties"}
    lines = [json.dumps(problem | {"table": name}) for name in ("book.csv", "absent.csv", ".")]
    _, (solved, absent, folder) = run("solve", "\n".join(lines))
    assert solved["values"]["Q"] == pytest.approx(8591, rel=1e-3)
    assert absent["error"].startswith("table: cannot read absent.csv")
    assert "not a file" in folder["error"]


def test_table_prints_csv_and_suggests_a_fluid(capsys):
    assert main(["table", "water"]) == 0
    assert capsys.readouterr().out.startswith("T,rho,cp,mu,nu,k,Pr,beta\n")
    assert main(["table", "watre"]) == 1
    assert "water" in capsys.readouterr().err


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
@pytest.mark.parametrize(
    ("arguments", "expected"),
    [(["solve"], "4.296 W/(m²·K)"), (["grade"], "Score: 75%"), (["grade", "--json"], '"score": 0.75')],
)
def test_a_terminal_gets_a_table_unless_json_is_asked_for(arguments, expected):
    screen, terminal = os.openpty()
    problem = json.dumps(ANSWERED | {"id": "[red]wall\x1b[2J"}).encode()
    command = [sys.executable, "-m", "convecta", *arguments, "-"]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=terminal, cwd=Path(__file__).parents[2]
    ) as process:
        os.close(terminal)
        process.stdin.write(problem)
        process.stdin.close()
        shown = _read_until_closed(screen)
    assert expected in shown
    assert "[red]wall" in shown and "\x1b[2J" not in shown


def _read_until_closed(screen):
    shown = b""
    with os.fdopen(screen, "rb", buffering=0) as stream:
        try:
            while chunk := stream.read(4096):
                shown += chunk
        except OSError:  # how Linux reports that the other end has closed
            pass
    return shown.decode()
