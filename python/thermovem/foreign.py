"""The meshes of meshio, and those of VTK, from which PyVista's derive. Neither is required."""
import itertools
import sys
from pathlib import Path
from typing import Any

import numpy as np

from .errors import SystemFailure
from .grid import Floats, Grid


def is_meshio(value: Any) -> bool:
    return "meshio" in sys.modules and isinstance(value, sys.modules["meshio"].Mesh)


def is_mesh(value: Any) -> bool:
    return is_meshio(value) or (hasattr(value, "IsA") and bool(value.IsA("vtkDataSet")))


def write(mesh: Any, file: Path) -> None:
    """As a VTU file."""
    if is_meshio(mesh):
        file.write_bytes(grid_of_meshio(mesh).vtu())
        return
    from vtkmodules.vtkFiltersCore import vtkAppendFilter
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter
    unstructured = vtkAppendFilter()
    unstructured.AddInputData(mesh)
    writer = vtkXMLUnstructuredGridWriter()
    writer.SetInputConnection(unstructured.GetOutputPort())
    writer.SetFileName(str(file))
    if not writer.Write():
        raise SystemFailure(f"{file}: VTK could not write the mesh")


def grid_of_meshio(mesh: Any) -> Grid:
    """meshio's own VTU writer would drop the names."""
    points: Floats = np.asarray(mesh.points, float)
    grid = Grid(points)
    for block in mesh.cells:
        is_general = block.type.startswith(("polyhedron", "polygon"))
        grid.add(block.type.rstrip("0123456789") if is_general else block.type, block.data)
    sizes = [len(block.data) for block in mesh.cells]
    dimensions = np.repeat([block.dim for block in mesh.cells], sizes)
    top = dimensions.max(initial=0)

    def name_cells(name: str, members: Any) -> None:
        for prefix, dimension in (("region:", top), ("boundary:", top - 1)):
            if (chosen := members & (dimensions == dimension)).any():
                grid.cell_data[prefix + name] = grid.cell_data.get(prefix + name, False) | chosen

    for name, blocks in mesh.cell_data.items():
        values = np.concatenate(blocks)
        if values.dtype.kind in "biuf" and name != "gmsh:geometrical":
            grid.cell_data[name] = values
    for name, group in mesh.field_data.items() if "gmsh:physical" in grid.cell_data else []:
        if np.shape(group) == (2,):  # Its number and its dimension.
            name_cells(name, (grid.cell_data["gmsh:physical"] == group[0])
                       & (dimensions == group[1]))
    for name, blocks in mesh.cell_sets.items():
        if not name.startswith("gmsh:"):
            name_cells(name, np.concatenate(
                [np.isin(np.arange(size), [] if chosen is None else chosen)
                 for size, chosen in zip(sizes, blocks)]))
    return grid


def meshio_of_grid(grid: Grid) -> Any:
    import meshio

    def block_of(index: int) -> tuple[str, int]:
        kind, cell = grid.kinds[index], grid.cells[index]
        return kind, len(np.unique(np.concatenate(cell)) if kind == "polyhedron" else cell)

    # A block holds cells of one kind and size. meshio's VTU reader needs polyhedra sorted by size.
    keys = [block_of(index) for index in range(len(grid.cells))]
    rank = {kind: place for place, kind in enumerate(dict.fromkeys(grid.kinds))}
    order = sorted(range(len(keys)), key=lambda index: (rank[keys[index][0]], keys[index][1]))
    blocks, members = [], []
    for (kind, size), group in itertools.groupby(order, keys.__getitem__):
        members.append(list(group))
        blocks.append((f"{kind}{size}" if kind == "polyhedron" else kind,
                       [grid.cells[index] for index in members[-1]]))
    data = {name: values.astype(np.uint8) if values.dtype == bool else values
            for name, values in grid.cell_data.items()}
    return meshio.Mesh(grid.points_in_space(), blocks, point_data=grid.point_data,
                       cell_data={name: [values[chosen] for chosen in members]
                                  for name, values in data.items()})


def vtk_of_grid(grid: Grid) -> Any:
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader
    reader = vtkXMLUnstructuredGridReader()
    reader.ReadFromInputStringOn()
    reader.SetInputString(grid.vtu().decode())
    reader.Update()
    return reader.GetOutput()
