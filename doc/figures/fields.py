"""Draws a field of a VTU file."""
from pathlib import Path
from typing import Any

import meshio  # type: ignore
import numpy  # type: ignore
from matplotlib.collections import PolyCollection  # type: ignore

HEXAHEDRON_FACES = [[0, 1, 2, 3], [4, 5, 6, 7], [0, 1, 5, 4], [3, 2, 6, 7], [0, 3, 7, 4], [1, 2, 6, 5]]


class Field:
    """A scalar, or the magnitude of a vector, on the quadrilaterals of some pieces.

    Of hexahedra it takes the faces that lie at the height z = cut.
    """

    def __init__(self, pieces: list[Path], name: str, cut: float = 0) -> None:
        points, quads, values = [], [], []
        n_points = 0
        for piece in pieces:
            mesh = meshio.read(piece)
            cells = mesh.cells[0].data
            if cells.shape[1] == 8:
                faces = cells[:, HEXAHEDRON_FACES].reshape(-1, 4)
                cells = faces[abs(mesh.points[faces, 2] - cut).max(axis=1) < 1e-6]
            points.append(mesh.points[:, :2])
            quads.append(cells + n_points)
            values.append(mesh.point_data[name].reshape(len(mesh.points), -1))
            n_points += len(mesh.points)
        self.points, self.quads, data = (numpy.vstack(parts) for parts in (points, quads, values))
        self.values = numpy.linalg.norm(data, axis=1) if data.shape[1] > 1 else data[:, 0]
        self.triangles = numpy.vstack([self.quads[:, :3], self.quads[:, [0, 2, 3]]])

    def paint(self, axes: Any, title: str) -> Any:
        colors = axes.tripcolor(*self.points.T, self.triangles, self.values, shading="gouraud")
        axes.set(aspect="equal", title=title)
        axes.margins(0)
        axes.axis("off")
        return colors

    def outline_cells(self, axes: Any) -> None:
        axes.add_collection(PolyCollection(self.points[self.quads], facecolors="none", edgecolors="white",
                                           linewidths=0.15))

    def draw_contours(self, axes: Any, levels: list[float]) -> None:
        axes.tricontour(*self.points.T, self.triangles, self.values, levels=sorted(levels), colors="white",
                        linewidths=0.6, linestyles="solid")
