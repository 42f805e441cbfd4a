"""What a wall looks like inside at one point of its path."""

from dataclasses import dataclass

import numpy as np

from wythe.fem.geometry.mesh import Floats, Indices
from wythe.fem.path.curve import Step
from wythe.fem.structure import Structure
from wythe.materials.contract import CRACK_STRAIN, CRUSHING, DAMAGE, DISSIPATION


@dataclass(frozen=True)
class Fields:
    """Means over each element or joint face. Tensors run xx, yy, zz, xy, yz, xz; tension is positive."""

    step: int
    load: float
    path_displacement: float
    displacement: Floats  # (nodes, 3)
    stress: Floats  # (elements, 6)
    strain: Floats  # (elements, 6), with tensor shear components
    plastic_strain: Floats  # of a uniaxial compression test
    crushing: Floats  # plastic strain over its value at the peak of the curve
    crack_strain: Floats
    dissipation: Floats  # per volume
    joint_faces: Indices  # (faces, 2, 4) nodes behind and before; -1 on the side of a plate
    joint_kind: Indices  # 0 head, 1 collar, 2 bed
    opening: Floats  # (faces,)
    slip: Floats  # (faces, 3), in the wall's axes
    normal_traction: Floats
    traction: Floats  # (faces, 3), in the wall's axes
    joint_damage: Floats


def fields_at(structure: Structure, step: Step) -> Fields:
    """Only valid while the observer is being called with this step."""
    solids, interfaces = structure.solids, structure.interfaces
    weights = solids.volumes / solids.volumes.sum(axis=1, keepdims=True)
    stress, strain, state = (
        np.einsum("eiq,eq->ei", a, weights) for a in (solids.stress, solids.strain, solids.trial)
    )
    links = interfaces.links
    at, frame = links.face_points, links.points.frame
    return Fields(
        step=step.number,
        load=step.load,
        path_displacement=step.displacement,
        displacement=step.u[: structure.nodal_unknowns].reshape(-1, 3).copy(),
        stress=stress,
        strain=strain * (1.0, 1.0, 1.0, 0.5, 0.5, 0.5),
        plastic_strain=state[:, CRUSHING] * solids.peak_plastic_strain,
        crushing=state[:, CRUSHING],
        crack_strain=state[:, CRACK_STRAIN],
        dissipation=state[:, DISSIPATION],
        joint_faces=links.faces,
        joint_kind=links.points.kind[at[:, 0]],
        opening=interfaces.jump[at, 0].mean(axis=1),
        slip=np.einsum("pi,pij->pj", interfaces.jump[:, 1:], frame[:, 1:])[at].mean(axis=1),
        normal_traction=interfaces.traction[at, 0].mean(axis=1),
        traction=np.einsum("pi,pij->pj", interfaces.traction, frame)[at].mean(axis=1),
        joint_damage=interfaces.trial[at, DAMAGE].mean(axis=1),
    )
