"""Flat views of a wall's units, which need no renderer."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from numpy.typing import NDArray

from wythe.fem.geometry.mesh import FACES, area_vectors, match_faces
from wythe.post.ensemble import Ensemble
from wythe.post.figures import style
from wythe.studies.kept_fields import Geometry

_LABELS = ("x (mm)", "y (mm)", "z (mm)")


@dataclass(frozen=True)
class View:
    """Looks along the axis `depth`, from its far end or from 0."""

    across: int
    up: int
    depth: int
    from_far: bool


FRONT, BACK, END, PLAN = View(0, 2, 1, False), View(0, 2, 1, True), View(1, 2, 0, True), View(0, 1, 2, True)


def draw_units(
    axes: Axes, geometry: Geometry, view: View, colours: NDArray[Any], course: int | None = None
) -> None:
    """`colours` has a row for each unit. The back is drawn as if seen through the wall."""
    chosen = (
        np.arange(len(geometry.unit))
        if course is None
        else np.flatnonzero(geometry.course[geometry.unit] == course)
    )
    hexahedra = geometry.hexahedra[chosen]
    lone = match_faces(hexahedra)[1]
    faces, unit = hexahedra[:, FACES].reshape(-1, 4)[lone], geometry.unit[chosen][lone // 6]
    corners, towards = geometry.nodes[faces], 1.0 if view.from_far else -1.0
    normals = area_vectors(corners)
    facing = towards * normals[:, view.depth] > 1e-3 * np.linalg.norm(normals, axis=1)
    depth, flat = towards * corners[..., view.depth].mean(axis=1), geometry.nodes[:, [view.across, view.up]]
    # Far layers first, so that nearer units cover them with their outlines.
    layers = np.round(50 * depth / geometry.nodes[:, view.depth].max())
    for order, layer in enumerate(np.unique(layers[facing])):
        own = facing & (layers == layer)
        fill = PolyCollection(
            flat[faces[own]], facecolors=colours[unit[own]], edgecolors="face", lw=0.2, rasterized=True
        )
        outline = LineCollection(list(flat[_outline(faces[own])]), colors="#444444", lw=0.3)
        for collection in (fill, outline):
            collection.set_zorder(1 + order / 100)
            collection.set_clip_on(False)
            axes.add_collection(collection)
    axes.set(xlabel=_LABELS[view.across], ylabel=_LABELS[view.up], aspect="equal")
    axes.margins(0.02)
    axes.autoscale_view()


def _outline(faces: NDArray[np.int64]) -> NDArray[np.int64]:
    """Units share no nodes, so an edge of only one face bounds a unit."""
    edges = np.sort(np.stack([faces, np.roll(faces, 1, axis=1)], axis=2).reshape(-1, 2), axis=1)
    edges, uses = np.unique(edges, axis=0, return_counts=True)
    return edges[uses == 1]


@style.styled()
def ensemble_figure(ensemble: Ensemble, mesh: str) -> Figure:
    geometry, percent = ensemble.geometry, 100 * ensemble.share
    length, _, height = geometry.nodes.max(axis=0)
    figure = style.new_figure(float(np.clip(1.0 + 1.7 * height / length, 2.3, 4.2)))
    front, back, profile = figure.subplots(1, 3, sharey=True)
    scale = ScalarMappable(Normalize(0.0, percent.max() or 1.0), style.DAMAGE)
    for axes, view, title in ((front, FRONT, "(a) Front"), (back, BACK, "(b) Back")):
        draw_units(axes, geometry, view, scale.to_rgba(percent))
        axes.set_title(title)
    back.set_ylabel("")
    figure.colorbar(scale, ax=back, label="Walls with the unit in their failing zone (%)", aspect=30)
    course, levels = geometry.course[geometry.unit], geometry.nodes[geometry.hexahedra, 2].mean(axis=1)
    present = np.unique(course)
    middles = [levels[course == each].mean() for each in present]
    means = [percent[geometry.course == each].mean() for each in present]
    profile.barh(middles, means, 0.85 * height / len(present), color=style.GREY)
    profile.set(xlabel="Mean over the course (%)", title="(c) By course")
    style.footnote(figure, f"{ensemble.walls} walls, {mesh}")
    return figure
