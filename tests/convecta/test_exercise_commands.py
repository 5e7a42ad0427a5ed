import json

import pytest

from convecta.cli import main
from exercises import library
from tests.support.exercises import edited
from tutor.reports import grade_problem, solve_problem


@pytest.fixture
def run(capsys):
    def command(*arguments):
        status = main([str(argument) for argument in arguments])
        captured = capsys.readouterr()
        return status, captured.out, captured.err

    return command


def records(output):
    return [json.loads(line) for line in output.splitlines()]


def written(path, text):
    path.parent.mkdir(exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def test_every_bundled_exercise_goes_through_draw_solve_and_grade(run):
    names = run("library")[1].split()
    assert "warm-wall" in names and "golf-ball" not in names
    for name in names:
        (problem,) = records(run("draw", name, "--seed", 7)[1])
        assert "{{" not in problem["statement"] and problem["targets"]
        solution = solve_problem(problem)
        key = solution["values"] | solution
        answers = {step: str(key[step]) for step in problem["ask"]}
        assert grade_problem(problem | {"answers": answers})["score"] == 1, name


def test_draws_repeat_with_their_seed_and_differ_without_it(run):
    first, again, other = (run("draw", "warm-wall", "--seed", seed, "--count", 3)[1] for seed in (1, 1, 2))
    assert first == again
    assert len({json.dumps(problem["given"]) for problem in records(first + other)}) == 6


def test_a_drawn_problem_carries_the_table_that_lay_beside_its_file(run, tmp_path):
    written(tmp_path / "tables" / "Book air.csv", "T,nu,k,Pr\n250,1.2e-5,0.03,0.7\n400,2.6e-5,0.03,0.7\n")
    path = written(tmp_path / "wall.toml", edited("warm-wall", ('fluid = "air"', 'table = "Book air"')))
    drawn = written(tmp_path / "elsewhere" / "drawn.jsonl", run("draw", path)[1])
    status, output, _ = run("solve", drawn)
    assert (status, records(output)[0]["values"]["k"]) == (0, pytest.approx(0.03))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["warm-wal"], "“warm-wall”"),
        (["missing.toml"], "cannot read"),
        (["x" * 5000], "xxx"),
        (["golf-ball"], "concept question"),
        (["warm-wall", "--count", -1], "--count"),
    ],
)
def test_draw_says_what_is_wrong(run, arguments, words):
    status, output, error = run("draw", *arguments)
    assert (status, output) == (1, "")
    assert words in error


def test_check_reports_every_file_and_fails_if_one_does(run, tmp_path):
    good = written(tmp_path / "good.toml", library.read("golf-ball"))
    typo = written(tmp_path / "typo.toml", edited("warm-wall", ('"air"', '"aire"')))
    stuck = written(tmp_path / "stuck.toml", edited("warm-wall", add='[constraints]\nregime = "laminar"'))
    assert run("check", good)[0] == 0
    status, output, _ = run("check", tmp_path, tmp_path / "missing.toml")
    assert status == 1
    for line in (f"{good}: ok", f"{typo}:3: error: fluid:", f"{stuck}: error: No draw", "1 of 4 passed"):
        assert line in output


def test_a_warning_fails_only_a_strict_check(run, tmp_path):
    path = written(tmp_path / "sheet.toml", edited("plastic-sheet", ('"guided"', '["h", "Q"]')))
    status, output, _ = run("check", path)
    assert (status, "warning: With only h and Q asked" in output) == (0, True)
    assert run("check", "--strict", path)[0] == 1


def test_a_name_of_thousands_of_parts_is_refused_with_its_line(run, tmp_path):
    path = written(tmp_path / "deep.toml", 'title = "Deep"\n' + "a." * 2000 + "a = 1")
    for command in ("check", "draw"):
        status, out, err = run(command, path)
        assert status and "deep.toml:2: error: This name has too many parts" in out + err
