from dataclasses import dataclass

import numpy as np

from wythe.studies import load_study
from wythe.studies.kept_fields import Recorder, fields_path
from wythe.studies.study_files import TEMPLATE


@dataclass
class Point:
    step: int
    load: float


def test_a_path_that_starts_afresh_replaces_the_one_before():
    recorder = Recorder()
    for step, load in [(0, 0.0), (1, 5.0), (2, 9.0), (0, 0.0), (1, 3.0)]:
        recorder(Point(step, load))
    assert [point.load for point in recorder.steps] == [0.0, 3.0]


def test_a_file_belongs_to_one_wall_however_the_run_grows(tmp_path):
    def path(*settings, mesh="fine", strength=9.0):
        definition = load_study(TEMPLATE, settings).cases[0].definition
        return fields_path(tmp_path, definition, mesh, 3, {"masonry.strength": np.array([strength])})

    assert path() == path("sampling.samples=99", "run.keep_fields=true")
    assert len({path(), path("load.top=fixed"), path(mesh="coarse"), path(strength=9.1)}) == 4
