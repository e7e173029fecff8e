"""A mesh as NumPy arrays."""
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import foreign
from .errors import InputError
from .grid import Floats, Grid, Indices, joined

if TYPE_CHECKING:
    from ._native import MeshArrays

SOLIDS = {4: "tetra", 5: "pyramid", 6: "wedge", 8: "hexahedron"}  # By their corners.
SOLID_FACES = {(3, 3, 3, 3): "tetra", (3, 3, 3, 3, 4): "pyramid", (3, 3, 4, 4, 4): "wedge",
               (4, 4, 4, 4, 4, 4): "hexahedron"}
# A mesh whose z varies by less than this share of its size is plane, to single precision.
FLATNESS = 1e-6


@dataclass(eq=False, repr=False)
class Mesh:
    """Polygons or polyhedra, with names. Indices count from 0.

    points      One row of coordinates for each vertex.
    cells       In 2D, each cell's vertices in order. In 3D, each cell's faces as lists of vertices,
                or the 4, 5, 6 or 8 vertices of a tetrahedron, pyramid, wedge or hexahedron.
    boundaries  For each name, the vertices of each of its edges or faces.
    regions     For each name, the indices of its cells.
    curves      For the two vertices of a curved edge, points at equal steps from the first to the
                second, with both ends.
    """

    points: Floats
    cells: Sequence[Any] | NDArray[Any]
    boundaries: dict[str, Any] = field(default_factory=dict)
    regions: dict[str, Any] = field(default_factory=dict)
    curves: dict[tuple[int, int], Floats] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.points = np.asarray(self.points, float)
        if self.points.ndim != 2 or self.points.shape[1] not in (2, 3):
            raise InputError("a mesh's points need the shape (n, 2) or (n, 3), but theirs is "
                             f"{self.points.shape}")

    def __repr__(self) -> str:
        return (f"<Mesh in {self.dimension}D: {len(self.points)} points, {len(self.cells)} cells, "
                f"boundaries {list(self.boundaries)}, regions {list(self.regions)}>")

    @property
    def dimension(self) -> int:
        """Points with a constant z make a 2D mesh."""
        if self.points.shape[1] == 2 or len(self.points) == 0:
            return 2
        extent = np.ptp(self.points, axis=0)
        return 2 if extent[2] <= FLATNESS * extent.max() else 3

    def write(self, file: "str | os.PathLike[str]",
              point_data: Mapping[str, ArrayLike] | None = None) -> None:
        """Writes a VTU file that keeps the names and the curves."""
        if Path(file).suffix.lower() != ".vtu":
            raise InputError(f"{file}: the mesh is written as .vtu; for another format, use "
                             "to_meshio().write(...)")
        Path(file).write_bytes(self._grid(point_data, True).vtu())

    def to_meshio(self, point_data: Mapping[str, ArrayLike] | None = None, *,
                  boundaries: bool = True) -> Any:
        """A meshio.Mesh. Its cell data `cell` are the cells' indices here, or -1 on a boundary."""
        grid = self._grid(point_data, boundaries)
        indices = np.arange(len(grid.cells))
        grid.cell_data["cell"] = np.where(indices < len(self.cells), indices, -1)
        return foreign.meshio_of_grid(grid)

    def to_vtk(self, point_data: Mapping[str, ArrayLike] | None = None, *,
               boundaries: bool = True) -> Any:
        """A vtkUnstructuredGrid, which pyvista.wrap takes."""
        return foreign.vtk_of_grid(self._grid(point_data, boundaries))

    def _grid(self, point_data: Mapping[str, ArrayLike] | None, with_boundaries: bool) -> Grid:
        """The cells, then the named and the curved facets, with an array for each name."""
        grid = Grid(self.points)
        for name, values in (point_data or {}).items():
            grid.point_data[name] = np.asarray(values)
            if grid.point_data[name].shape[:1] != (len(self.points),):
                raise InputError(f"the point data '{name}' have the shape {np.shape(values)}, but "
                                 f"the mesh has {len(self.points)} points")
        (self._add_solids if self.dimension == 3 else self._add_polygons)(grid)
        members = {f"region:{name}": indices(cells, len(self.cells), f"regions['{name}']", "cells")
                   for name, cells in self.regions.items()}
        if with_boundaries:
            members.update(self._add_facets(grid))
        for name, chosen in members.items():
            grid.cell_data[name] = np.zeros(len(grid.cells), bool)
            grid.cell_data[name][chosen] = True
        return grid

    def _vertices(self, values: Any, what: str) -> Indices:
        return indices(values, len(self.points), what, "points")

    def _add_polygons(self, grid: Grid) -> None:
        for number, cell in enumerate(self.cells):
            corners = self._vertices(cell, f"cells[{number}]")
            grid.add(polygon_kind(corners), [corners])

    def _add_solids(self, grid: Grid) -> None:
        solids: list[tuple[str, Any]] = []
        for number, cell in enumerate(self.cells):
            what = f"cells[{number}]"
            if hasattr(cell, "__len__") and len(cell) > 0 and np.ndim(cell[0]) > 0:
                solids.append(("polyhedron", [self._vertices(face, what) for face in cell]))
            elif len(corners := self._vertices(cell, what)) in SOLIDS:
                solids.append((SOLIDS[len(corners)], corners))
            else:
                raise InputError(f"{what} has {len(corners)} vertices, but a cell in 3D has 4, 5, "
                                 "6 or 8, or is a list of faces; a 2D mesh needs a constant z")
        # Most of meshio's formats have no polyhedra, and none mixes them with other cells.
        usual = [as_usual_solid(cell) if kind == "polyhedron" else (kind, cell)
                 for kind, cell in solids]
        for kind, cell in solids if any(kind == "polyhedron" for kind, _ in usual) else usual:
            grid.add(kind, [cell])

    def _add_facets(self, grid: Grid) -> dict[str, Indices]:
        places: dict[tuple[int, ...], int] = {}
        nodes = [grid.points]
        count, dimension = len(grid.points), self.dimension
        for ends, curve in self.curves.items():
            corners = self._vertices(ends, f"curves[{ends}]")
            if np.ndim(curve) != 2 or len(curve) < 3 or len(curve[0]) != grid.points.shape[1]:
                raise InputError(f"curves[{ends}] needs three or more points, with both its ends")
            nodes.append(np.asarray(curve, float)[1:-1])
            places[tuple(sorted(corners))] = len(grid.cells)
            grid.add("VTK_LAGRANGE_CURVE", [joined([corners, count + np.arange(len(nodes[-1]))])])
            count += len(nodes[-1])
            for name, values in grid.point_data.items():  # They vary linearly along a curve.
                inner = np.linspace(values[corners[0]], values[corners[1]], len(curve))[1:-1]
                grid.point_data[name] = np.concatenate([values, inner.astype(values.dtype)])
        grid.points = np.concatenate(nodes)
        members = {}
        for name, facets in self.boundaries.items():
            chosen = []
            for number, facet in enumerate(facets):
                what = f"boundaries['{name}'][{number}]"
                corners = self._vertices(facet, what)
                if len(corners) < dimension or (dimension == 2 and len(corners) > 2):
                    raise InputError(f"{what} has {len(corners)} vertices, but an edge in 2D has "
                                     "two, and a face in 3D three or more")
                chosen.append(places.setdefault(tuple(sorted(corners)), len(grid.cells)))
                if chosen[-1] == len(grid.cells):
                    grid.add("line" if len(corners) == 2 else polygon_kind(corners), [corners])
            members[f"boundary:{name}"] = np.array(chosen, np.int64)
        return members


def indices(values: Any, count: int, what: str, things: str) -> Indices:
    array = np.asarray(values)
    if array.dtype == bool and array.shape == (count,):
        return np.flatnonzero(array)
    if array.ndim != 1 or (array.size > 0 and array.dtype.kind not in "iu"):
        raise InputError(f"{what} must be a list of indices of {things}, which are integers")
    if array.size > 0 and not 0 <= array.min() <= array.max() < count:
        wrong = array.min() if array.min() < 0 else array.max()
        raise InputError(f"{what} holds the index {wrong}, but there are {count} {things}, "
                         "counted from 0")
    return array.astype(np.int64, copy=False)


def polygon_kind(corners: Indices) -> str:
    return {3: "triangle", 4: "quad"}.get(len(corners), "polygon")


def as_usual_solid(faces: list[Indices]) -> tuple[str, Any]:
    """The kind and the corners of a polyhedron that is one of SOLIDS, or else the polyhedron."""
    kind = SOLID_FACES.get(tuple(sorted(map(len, faces))))
    lists: list[list[int]] = [face.tolist() for face in faces]
    if kind is None or SOLIDS.get(len(set(sum(lists, [])))) != kind:
        return "polyhedron", faces
    # Seen from inside, the base is anticlockwise if the faces are so from outside.
    base = (max if kind == "pyramid" else min)(lists, key=len)[::-1]
    above = {start: end for face in lists for pair in zip(face, face[1:] + face[:1])
             for start, end in (pair, pair[::-1]) if end not in base}
    corners = list(dict.fromkeys(base + [above.get(corner, corner) for corner in base]))
    return (kind, np.array(corners)) if SOLIDS.get(len(corners)) == kind else ("polyhedron", faces)


def stacked(lists: list[Indices]) -> Any:
    """One array if the lists are equally long."""
    return np.array(lists) if len(set(map(len, lists))) == 1 else lists


def mesh_of_arrays(arrays: "MeshArrays") -> Mesh:
    def integers(data: bytearray) -> Indices:
        return np.frombuffer(data, np.int32).astype(np.int64)

    def lists(starts: bytearray, items: bytearray) -> list[Indices]:
        flat, bounds = integers(items), integers(starts).tolist()
        return [flat[start:end] for start, end in zip(bounds, bounds[1:])]

    facets, cells = lists(*arrays["facets"]), lists(*arrays["cells"])
    owners = integers(arrays["owners"])
    return Mesh(
        np.frombuffer(arrays["points"]).reshape(-1, arrays["dimension"]),
        stacked(cells) if arrays["dimension"] == 2 else
        [[facets[face] if owners[face] == number else facets[face][::-1] for face in cell]
         for number, cell in enumerate(cells)],
        {name: stacked([facets[facet] for facet in integers(chosen)])
         for name, chosen in arrays["boundaries"].items()},
        {name: integers(chosen) for name, chosen in arrays["regions"].items()},
        {(start, end): np.frombuffer(points).reshape(-1, 2)
         for start, end, points in arrays["curves"]})
