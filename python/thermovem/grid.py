"""A mesh as VTK sees it, and its VTU file. Every mesh passes to the library in this form."""
import base64
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any
from xml.sax.saxutils import quoteattr

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import InputError

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]

# The numbers of vtkCellType.h, by meshio's names.
VTK_TYPES = {
    "vertex": 1, "line": 3, "triangle": 5, "polygon": 7, "pixel": 8, "quad": 9, "tetra": 10,
    "hexahedron": 12, "wedge": 13, "pyramid": 14, "penta_prism": 15, "hexa_prism": 16, "line3": 21,
    "triangle6": 22, "quad8": 23, "tetra10": 24, "hexahedron20": 25, "wedge15": 26,
    "pyramid13": 27, "quad9": 28, "hexahedron27": 29, "wedge18": 32, "triangle7": 34, "line4": 35,
    "polyhedron": 42, "VTK_LAGRANGE_CURVE": 68, "VTK_LAGRANGE_TRIANGLE": 69,
    "VTK_LAGRANGE_QUADRILATERAL": 70,
}
# VTK lists a wedge's triangles the other way round than meshio and Gmsh do.
VTK_WEDGE_ORDER = [0, 2, 1, 3, 5, 4]


def data_array(name: str, values: ArrayLike) -> str:
    array = np.asarray(values)
    kind, layout = {"f": ("Float64", "<f8"), "b": ("UInt8", "u1")}.get(array.dtype.kind,
                                                                       ("Int64", "<i8"))
    data = array.astype(layout).tobytes()
    text = base64.b64encode(len(data).to_bytes(8, "little") + data).decode()
    return (f'<DataArray type="{kind}" Name={quoteattr(name)} format="binary" '
            f'NumberOfComponents="{int(np.prod(array.shape[1:]))}">{text}</DataArray>\n')


def joined(lists: Iterable[ArrayLike]) -> Indices:
    return np.concatenate([np.zeros(0, np.int64), *lists]).astype(np.int64)


@dataclass
class Grid:
    points: Floats
    # For each cell: meshio's name of its kind, and its nodes or, of a polyhedron, its faces.
    kinds: list[str] = field(default_factory=list)
    cells: list[Any] = field(default_factory=list)
    point_data: dict[str, NDArray[Any]] = field(default_factory=dict)
    cell_data: dict[str, NDArray[Any]] = field(default_factory=dict)

    def add(self, kind: str, cells: Sequence[Any]) -> None:
        if kind not in VTK_TYPES:
            raise InputError(f"cells of the kind '{kind}' cannot be passed as arrays; let "
                             "thermovem read the mesh's file")
        self.kinds += [kind] * len(cells)
        self.cells.extend(cells)

    def points_in_space(self) -> Floats:
        return np.pad(self.points, [(0, 0), (0, 3 - self.points.shape[1])])

    def cell_arrays(self) -> dict[str, Indices]:
        nodes, streams, stream_ends, length = [], [], [], 0
        for kind, cell in zip(self.kinds, self.cells):
            if kind == "polyhedron":
                nodes.append(np.unique(joined(cell)))
                streams.append(joined([[len(cell)], *([len(face), *face] for face in cell)]))
                length += len(streams[-1])
            else:
                nodes.append(np.asarray(cell)[VTK_WEDGE_ORDER] if kind == "wedge" else cell)
            stream_ends.append(length if kind == "polyhedron" else -1)
        arrays = {"connectivity": joined(nodes),
                  "offsets": np.cumsum([len(cell) for cell in nodes], dtype=np.int64),
                  "types": np.array([VTK_TYPES[kind] for kind in self.kinds], np.int64)}
        if streams:
            arrays.update(faces=joined(streams), faceoffsets=np.array(stream_ends))
        return arrays

    def vtu(self) -> bytes:
        parts: dict[str, dict[str, NDArray[Any]]] = {
            "PointData": self.point_data, "CellData": self.cell_data,
            "Points": {"Points": self.points_in_space()}, "Cells": self.cell_arrays()}
        return "".join([
            '<?xml version="1.0"?>\n<VTKFile type="UnstructuredGrid" version="1.0" '
            'byte_order="LittleEndian" header_type="UInt64">\n<UnstructuredGrid>\n',
            f'<Piece NumberOfPoints="{len(self.points)}" NumberOfCells="{len(self.cells)}">\n',
            *(f"<{tag}>\n{''.join(data_array(*item) for item in arrays.items())}</{tag}>\n"
              for tag, arrays in parts.items()),
            "</Piece>\n</UnstructuredGrid>\n</VTKFile>\n"]).encode()
