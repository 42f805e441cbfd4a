import pytest

from wythe.cli import main
from wythe.studies import load_study
from wythe.studies.cautions import cautions

SLENDER = ['wall.bond="stack"', 'wall.unit="4DF"', "wall.courses=12", "load.second_order=true"]


def said(*overrides):
    return " ".join(cautions(load_study("reference-wall", overrides).cases[0].definition))


def test_tall_elements_in_a_thin_wall_are_named_with_their_error_and_a_cure():
    # tests/studies/test_columns.py measures 20 % on this mesh.
    assert "22% too high" in said(*SLENDER) and "[8, 4, 9]" in said(*SLENDER)


@pytest.mark.parametrize(
    "overrides", [SLENDER[:-1], [*SLENDER, "wall.elements_per_unit=[8,4,9]"], ["load.second_order=true"]]
)
def test_sound_meshes_get_no_caution(overrides):
    assert said(*overrides) == ""


def test_check_and_summary_say_so(tmp_path, capsys):
    keys = [*SLENDER, "wall.units_per_course=1", "wall.elements_per_unit=[1,2,2]", "sampling.samples=0"]
    options = ["reference-wall", *(f"--set={key}" for key in keys)]
    for command in (["check", *options], ["run", *options, "--out", str(tmp_path), "--workers", "1"]):
        assert main(command) == 0
        assert "elements are tall" in capsys.readouterr().out
