import pytest

from wythe.inputs import InputError
from wythe.post.measured import read_measured


@pytest.mark.parametrize(
    "content",
    [
        b"u [mm],F [kN]\n0,0\n0.5,40.5\n1.5,60\n",
        b"Force (N)\tTime (s)\tTravel (cm)\n0\t0\t0\n40500\t1\t0.05\n60000\t2\t0.15\n",
        "Test;P1;\nBy;Lourenço;\ntop;force;drift\n[mm];[kN];[%]\n0;0;0\nNaN;NaN;NaN\n0,5;40,5;1\n1,5;60;3\n".encode(
            "latin-1"
        ),
        b"u [mm],F [kN]\n0,0\n-0.5,-40.5\n-1.5,-60\n",
    ],
)
def test_laboratory_files_give_the_same_curve(tmp_path, content):
    (tmp_path / "test.csv").write_bytes(content)
    curve = read_measured(tmp_path / "test.csv")
    assert curve.displacement == pytest.approx([0, 0.5, 1.5])
    assert curve.load == pytest.approx([0, 40_500, 60_000])


def test_a_cyclic_test_keeps_its_signs(tmp_path):
    (tmp_path / "test.csv").write_text("u [mm],F [kN]\n1,10\n-2,-30\n0,0\n")
    assert read_measured(tmp_path / "test.csv").load.tolist() == [10_000, -30_000, 0]


@pytest.mark.parametrize("heading", ["a,b,c", "a [mm],b [mm],c [kN]"])
def test_columns_are_never_guessed(tmp_path, heading):
    (tmp_path / "test.csv").write_text(f"{heading}\n0,0,0\n1,2,3\n")
    with pytest.raises(InputError, match="--measured-columns"):
        read_measured(tmp_path / "test.csv")
    curve = read_measured(tmp_path / "test.csv", ("b", "3"))
    assert curve.displacement[1] == 2 and curve.load[1] == (3000 if "kN" in heading else 3)
    assert ("taken as N" in curve.notes[0]) == ("kN" not in heading)


def test_swapped_columns_are_refused(tmp_path):
    (tmp_path / "test.csv").write_text("u [mm],F [kN]\n0,0\n1,2\n")
    with pytest.raises(InputError, match="cannot be converted"):
        read_measured(tmp_path / "test.csv", ("F", "u"))
