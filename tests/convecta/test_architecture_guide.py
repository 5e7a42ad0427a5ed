"""The guide's two examples are each one definition in one file, and nothing else has to change."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
DROP = {
    "situation": "forced_sphere",
    "given": {"T_s": 320, "T_inf": 300, "V": 1.5, "D": 0.001},
    "properties": {"k": 0.026, "nu": 1.5e-5, "Pr": 0.729},
    "correlations": ["ranz_marshall"],
}
# By hand: Re = 100, so Nu = 2 + 0.6 × 10 × 0.9.
NU = 7.4


@pytest.fixture(scope="module")
def convecta(tmp_path_factory):
    copy = tmp_path_factory.mktemp("guide")
    shutil.copytree(ROOT / "convection", copy / "convection")
    correlation, mistake = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/architecture.md").read_text("utf-8"), re.S
    )
    listed, mistakes = copy / "convection/correlations.py", copy / "convection/mistakes/results.py"
    head, end, tail = listed.read_text("utf-8").rpartition(")  # fmt: skip")
    listed.write_text(head + correlation + end + tail, "utf-8")
    mistakes.write_text(f"{mistakes.read_text('utf-8')}\n\n{mistake}", "utf-8")

    def run(command, problem):
        arguments = [sys.executable, "-m", "convecta", command, "-"]
        return json.loads(subprocess.check_output(arguments, input=json.dumps(problem), text=True, cwd=copy))

    return run


def test_the_new_correlation_solves_and_is_diagnosed(convecta):
    assert convecta("solve", DROP)["values"]["Nu"] == pytest.approx(NU)
    marking = convecta("grade", DROP | {"answers": {"Re": "100", "Nu": "8.00"}})
    assert marking["findings"][0]["mistake"] == "prandtl_dropped"


def test_the_new_mistake_is_named(convecta):
    marking = convecta("grade", DROP | {"answers": {"Nu": str(NU), "h": f"{NU * 0.001 / 0.026:.4g}"}})
    assert (marking["findings"][0]["mistake"], marking["findings"][0]["certain"]) == (
        "coefficient_inverted",
        True,
    )
