import json

import pytest

from wythe.cli.app import main

EXAMPLE = (
    "bending --unit 230x110x76 --joint 10 --bond-strength 1 --unit-strength 6 --axial-stress 0.1 "
    "--cov 0.3 --distribution weibull"
)


def test_the_papers_example_as_json(capsys):
    assert main([*EXAMPLE.split(), "--courses", "29", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["mean_factor"] == pytest.approx(2.34 / 2.64, abs=0.003)
    assert result["characteristic_factor"] == pytest.approx(1.19 / 1.31, abs=0.003)
    assert result["stepped_probability"] == pytest.approx(0.373, abs=0.005)
    assert result["brickwork"]["overlap"] == 120
    assert len(result["stepped_share"]["probabilities"]) == 30


@pytest.mark.parametrize(
    "chart",
    ["distributions", *(pytest.param(c, marks=pytest.mark.slow) for c in ("contours", "reduction", "share"))],
)
def test_table_and_chart(chart, tmp_path, capsys):
    assert main([*EXAMPLE.split(), "--chart", chart, "--plot", str(tmp_path / "chart.png")]) == 0
    assert "0.885 on the mean" in capsys.readouterr().out
    assert (tmp_path / "chart.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
def test_the_experiments(tmp_path, capsys):
    assert main(["bending", "tests", "--json", "--plot", str(tmp_path / "tests.svg")]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (len(result["wallettes"]), len(result["walls"])) == (24, 8)
    assert "<svg" in (tmp_path / "tests.svg").read_text()


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ("--unit 230x110", "length x thickness x height"),
        ("--unit 230x-110x76", "unit thickness"),
        ("--unit 230x110x76 --cov nan", "CoV"),
        ("--unit 230x110x76 --plot chart.txt", ".png"),
        ("--unit 230x110x76 --plot no/such/chart.png", "does not exist"),
    ],
)
def test_bad_input_is_named(arguments, named, capsys):
    assert main(["bending", "--bond-strength", "1", "--unit-strength", "6", *arguments.split()]) == 2
    printed = capsys.readouterr()
    assert named in printed.err
    assert not printed.out
