"""Writes samples/ with Gmsh, VTK, meshio, SciPy and matio: python3 make_samples.py

Every file holds the rectangle [0, 2] x [0, 1]. Where the format can say so, its halves are the
regions 1 ("fluid") and 2 ("solid wall"), its side x = 0 is boundary 3 ("inlet"), and the line x = 1
is boundary 4 ("interface"). Files named tri* have 8 triangles; mixed* have 2 quadrangles and 4
triangles.
"""

import ctypes
import ctypes.util
from pathlib import Path

import gmsh
import meshio
import numpy as np
import scipy.io
import vtk

FOLDER = Path(__file__).parent / "samples"


def path(name):
    return str(FOLDER / name)


def build_model(mixed, order=1, incomplete=False):
    gmsh.clear()
    geo = gmsh.model.geo
    for x, y in [(0, 0), (1, 0), (2, 0), (2, 1), (1, 1), (0, 1)]:
        geo.addPoint(x, y, 0)
    for tag, ends in enumerate([(1, 2), (2, 3), (3, 4), (4, 5), (5, 6), (6, 1), (2, 5)], 1):
        geo.addLine(*ends)
        geo.mesh.setTransfiniteCurve(tag, 3 if tag in (3, 6, 7) else 2)
    for loop in ([1, 7, 5, 6], [2, 3, 4, -7]):
        geo.mesh.setTransfiniteSurface(geo.addPlaneSurface([geo.addCurveLoop(loop)]))
    if mixed:
        geo.mesh.setRecombine(2, 1)
    geo.synchronize()
    groups = [(2, 1, "fluid"), (2, 2, "solid wall"), (1, 6, "inlet"), (1, 7, "interface")]
    for number, (dimension, entity, name) in enumerate(groups, 1):
        gmsh.model.addPhysicalGroup(dimension, [entity], number)
        gmsh.model.setPhysicalName(dimension, number, name)
    gmsh.option.setNumber("Mesh.SecondOrderIncomplete", incomplete)
    gmsh.model.mesh.generate(2)
    gmsh.model.mesh.setOrder(order)


def save(name, version=4.1, binary=False, parametric=False):
    gmsh.option.setNumber("Mesh.MshFileVersion", version)
    gmsh.option.setNumber("Mesh.Binary", binary)
    gmsh.option.setNumber("Mesh.SaveParametric", parametric)
    gmsh.write(path(name))


def write_with_gmsh():
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setNumber("Mesh.SaveElementTagType", 2)
    build_model(True)
    for version in (2.2, 4.1):
        for binary in (False, True):
            save(f"mixed_{version}_{'binary' if binary else 'text'}.msh", version, binary)
    save("mixed_parametric.msh", parametric=True)
    save("mixed_gmsh.vtk")
    save("mixed_gmsh.mesh")
    gmsh.model.mesh.partition(2)
    save("mixed_partitioned.msh")
    build_model(True, 2)
    save("mixed_order2.msh", 2.2, True)
    save("mixed_order2.vtk")
    build_model(True, 4, True)
    save("mixed_order4.msh", binary=True)
    build_model(False)
    save("tri.msh")
    gmsh.clear()
    gmsh.model.occ.addBox(0, 0, 0, 1, 1, 1, 1)
    gmsh.model.occ.synchronize()
    gmsh.model.addPhysicalGroup(3, [1])
    gmsh.option.setNumber("Mesh.MeshSizeMin", 10)
    gmsh.model.mesh.generate(3)
    save("volume.msh")
    gmsh.finalize()


def write_with_meshio():
    mixed = meshio.read(path("mixed_2.2_text.msh"))
    labels = {"gmsh:physical": mixed.cell_data["gmsh:physical"]}
    mixed = meshio.Mesh(mixed.points, mixed.cells, cell_data=labels)
    meshio.write(path("mixed_meshio.meshb"), mixed)
    meshio.write(path("mixed_meshio.vtk"), mixed, binary=True)
    meshio.write(path("mixed_meshio.vtu"), mixed, compression="zlib")
    meshio.write(path("mixed_meshio_plain.vtu"), mixed, compression=None)
    faces = [block for block in mixed.cells if block.type != "line"]
    meshio.write(path("mixed_meshio.obj"), meshio.Mesh(mixed.points, faces))
    triangles = meshio.read(path("tri.msh"))
    cells = triangles.get_cells_type("triangle")
    meshio.write(path("tri_meshio.off"), meshio.Mesh(triangles.points, [("triangle", cells)]))
    return mixed.points[:, :2], [cell for block in faces for cell in block.data], triangles


def write(writer, data, name):
    writer.SetInputData(data)
    writer.SetFileName(path(name))
    writer.Write()


def write_with_vtk():
    reader = vtk.vtkXMLUnstructuredGridReader()
    reader.SetFileName(path("mixed_meshio.vtu"))
    reader.Update()
    grid = reader.GetOutput()
    for mode, encode, compressor, wide, big in [
        ("Ascii", 0, "None", 0, 0), ("Binary", 0, "None", 1, 1), ("Binary", 0, "LZ4", 0, 0),
        ("Appended", 0, "None", 0, 0), ("Appended", 0, "ZLib", 1, 1),
        ("Appended", 1, "None", 0, 0), ("Appended", 1, "LZMA", 1, 0),
    ]:
        writer = vtk.vtkXMLUnstructuredGridWriter()
        getattr(writer, "SetDataModeTo" + mode)()
        getattr(writer, "SetCompressorTypeTo" + compressor)()
        writer.SetEncodeAppendedData(encode)
        writer.SetHeaderType(64 if wide else 32)
        writer.SetByteOrder(0 if big else 1)
        writer.SetBlockSize(128)
        write(writer, grid, f"mixed_{mode}{'64' if encode else ''}_{compressor}.vtu".lower())
    note = vtk.vtkStringArray()
    note.SetName("a note")
    note.InsertNextValue("two words")
    grid.GetFieldData().AddArray(note)
    grid.GetPointData().SetVectors(grid.GetPoints().GetData())
    surface = vtk.vtkGeometryFilter()
    surface.SetInputData(grid)
    surface.Update()
    write(vtk.vtkXMLPolyDataWriter(), surface.GetOutput(), "mixed_polydata.vtp")
    write(vtk.vtkPolyDataWriter(), surface.GetOutput(), "mixed_polydata.vtk")
    for version in (42, 51):
        writer = vtk.vtkUnstructuredGridWriter()
        writer.SetFileVersion(version)
        writer.SetFileTypeToBinary()
        write(writer, grid, f"mixed_binary_{version}.vtk")
    image = vtk.vtkImageData()
    image.SetDimensions(3, 3, 1)
    image.SetSpacing(1, 0.5, 1)
    write(vtk.vtkStructuredPointsWriter(), image, "grid.vtk")


def write_with_scipy(points, cells, triangles):
    listed = np.empty((len(cells), 1), dtype=object)
    padded = np.full((len(cells), 4), np.nan)
    for i, cell in enumerate(cells):
        listed[i, 0] = (cell + 1).astype(np.uint16)
        padded[i, : len(cell)] = cell + 1
    scipy.io.savemat(path("mixed_cells.mat"), {"Node": points, "Element": listed},
                     do_compression=True)
    scipy.io.savemat(path("mixed_padded.mat"), {"mesh": {"vertices": points, "elements": padded}})
    labels = {kind: triangles.get_cell_data("gmsh:physical", kind) for kind in ("triangle", "line")}
    lines = triangles.get_cells_type("line").T + 1.0
    scipy.io.savemat(path("tri_toolbox.mat"), {
        "p": triangles.points[:, :2].T,
        "t": np.vstack([triangles.get_cells_type("triangle").T + 1.0, labels["triangle"]]),
        "e": np.vstack([lines, 0 * lines, labels["line"], 0 * lines]),
    })


def write_with_matio(triangles):
    """SciPy does not write version 7.3, which is HDF5."""
    matio = ctypes.CDLL(ctypes.util.find_library("matio"))
    matio.Mat_CreateVer.restype = matio.Mat_VarCreate.restype = ctypes.c_void_p
    version, double_class, double_type = 0x0200, 6, 9
    file = ctypes.c_void_p(matio.Mat_CreateVer(path("tri_hdf5.mat").encode(), None, version))
    arrays = {b"node": triangles.points, b"elem": triangles.get_cells_type("triangle") + 1.0}
    for name, array in arrays.items():
        shape = (ctypes.c_size_t * 2)(*array.shape)
        variable = matio.Mat_VarCreate(name, double_class, double_type, 2, shape,
                                       array.tobytes("F"), 0)
        matio.Mat_VarWrite(file, ctypes.c_void_p(variable), 0)
    matio.Mat_Close(file)


def write_tables(points, cells, triangles):
    """The formats that none of the libraries writes."""
    def table(name, *parts):
        rows = [row for part in parts for row in part]
        Path(path(name)).write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))

    def labelled(kind):
        labels = triangles.get_cell_data("gmsh:physical", kind)
        return np.column_stack([triangles.get_cells_type(kind) + 1, labels])

    def numbered(rows):
        return [[i, *row] for i, row in enumerate(rows, 1)]

    table("mixed.typ2", [["Vertices"], [len(points)]], points, [["cells"], [len(cells)]],
          [[len(cell), *(cell + 1)] for cell in cells])
    nodes, faces, lines = triangles.points[:, :2], labelled("triangle"), labelled("line")
    table("tri_freefem.msh", [[len(nodes), len(faces), len(lines)]],
          [[*node, 0] for node in nodes], faces, lines)
    table("tri.node", [[len(nodes), 2, 0, 0]], numbered(nodes))
    table("tri.ele", [[len(faces), 3, 1]], numbered(faces))
    table("tri.edge", [[len(lines), 1]], numbered(lines))


write_with_gmsh()
parts = write_with_meshio()
write_with_vtk()
write_with_scipy(*parts)
write_with_matio(parts[2])
write_tables(*parts)
