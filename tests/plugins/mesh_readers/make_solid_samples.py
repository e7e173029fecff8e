"""Writes samples/solid/ with Gmsh, VTK, meshio, TetGen and OpenFOAM: python3 make_solid_samples.py

Every file named box* holds [0, 2] x [0, 1] x [0, 3]. Where the format can say so, its halves in x
are the regions 1 ("fluid") and 2 ("solid wall"), its side x = 0 is boundary 3 ("inlet"), and the
plane x = 1 is boundary 4 ("interface"). OpenFOAM's names have no blanks.
"""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import gmsh
import meshio
import vtk

FOLDER = Path(__file__).resolve().parent / "samples/solid"

# A hexahedron and two prisms in one half; pyramids and tetrahedra in the other.
SCRIPT = """Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0};
Line(1) = {1, 2}; Line(2) = {2, 3};
Extrude {0, 0.5, 0} { Curve{1}; Layers{1}; Recombine; }
Extrude {0, 0.5, 0} { Curve{3}; Layers{1}; }
Extrude {0, 0, 3} { Surface{6, 10}; Layers{1}; Recombine; }
side() = Surface In BoundingBox{0.9, -1, -1, 1.1, 2, 4};
Extrude {1, 0, 0} { Surface{side()}; }
Physical Volume("fluid", 1) = {1, 2};
Physical Volume("solid wall", 2) = {3, 4};
Physical Surface("inlet", 3) = Surface In BoundingBox{-1, -1, -1, 0.1, 2, 4};
Physical Surface("interface", 4) = side();
Mesh.MeshSizeMin = 10;
"""


def path(name):
    return str(FOLDER / name)


def save(name, version=4.1, binary=False):
    gmsh.option.setNumber("Mesh.MshFileVersion", version)
    gmsh.option.setNumber("Mesh.Binary", binary)
    gmsh.write(path(name))


def write_with_gmsh():
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setNumber("Mesh.SaveElementTagType", 2)
    Path(path("box.geo")).write_text(SCRIPT)
    gmsh.open(path("box.geo"))
    gmsh.model.mesh.generate(3)
    for version in (2.2, 4.1):
        for binary in (False, True):
            save(f"box_{version}_{'binary' if binary else 'text'}.msh", version, binary)
    save("box_gmsh.vtk")
    gmsh.model.mesh.setOrder(2)
    save("box_order2.msh", 2.2, True)
    gmsh.model.mesh.setOrder(1)
    gmsh.option.setNumber("Mesh.SecondOrderIncomplete", 1)
    gmsh.model.mesh.setOrder(2)
    save("box_order2.vtk")
    gmsh.model.mesh.setOrder(1)
    gmsh.model.mesh.setOrder(3)
    save("box_order3.msh", binary=True)
    gmsh.clear()
    for x in (0, 1):
        gmsh.model.occ.addBox(x, 0, 0, 1, 1, 3)
    gmsh.model.occ.synchronize()
    gmsh.write(path("halves.step"))
    gmsh.clear()
    gmsh.model.occ.addCylinder(0, 0, 0, 0, 0, 3, 1)
    gmsh.model.occ.synchronize()
    gmsh.write(path("cylinder.brep"))
    gmsh.clear()
    gmsh.model.occ.addDisk(0, 0, 0, 2, 2)
    gmsh.model.occ.synchronize()
    gmsh.write(path("disk.brep"))
    gmsh.finalize()


def write_with_meshio():
    box = meshio.read(path("box_2.2_text.msh"))
    box = meshio.Mesh(box.points, box.cells,
                      cell_data={"gmsh:physical": box.cell_data["gmsh:physical"]})
    for name in ("box_meshio.mesh", "box_meshio.meshb", "box_meshio.vtu"):
        meshio.write(path(name), box)


def as_polyhedra(grid):
    """Every other volume cell becomes a polyhedron."""
    result = vtk.vtkUnstructuredGrid()
    result.SetPoints(grid.GetPoints())
    result.GetCellData().DeepCopy(grid.GetCellData())
    for i in range(grid.GetNumberOfCells()):
        cell = grid.GetCell(i)
        if cell.GetCellDimension() < 3 or i % 2:
            result.InsertNextCell(cell.GetCellType(), cell.GetPointIds())
            continue
        stream = vtk.vtkIdList()
        stream.InsertNextId(cell.GetNumberOfFaces())
        for face in map(cell.GetFace, range(cell.GetNumberOfFaces())):
            stream.InsertNextId(face.GetNumberOfPoints())
            for corner in range(face.GetNumberOfPoints()):
                stream.InsertNextId(face.GetPointId(corner))
        result.InsertNextCell(vtk.VTK_POLYHEDRON, stream)
    return result


def write(writer, data, name):
    writer.SetInputData(data)
    writer.SetFileName(path(name))
    writer.Write()


def write_with_vtk():
    reader = vtk.vtkXMLUnstructuredGridReader()
    reader.SetFileName(path("box_meshio.vtu"))
    reader.Update()
    grid = as_polyhedra(reader.GetOutput())
    write(vtk.vtkXMLUnstructuredGridWriter(), grid, "box_polyhedra.vtu")
    for version in (42, 51):
        writer = vtk.vtkUnstructuredGridWriter()
        writer.SetFileVersion(version)
        writer.SetFileType(vtk.VTK_BINARY if version == 51 else vtk.VTK_ASCII)
        write(writer, grid, f"box_polyhedra_{version}.vtk")
    image = vtk.vtkImageData()
    image.SetDimensions(3, 3, 4)
    image.SetSpacing(1, 0.5, 1)
    write(vtk.vtkStructuredPointsWriter(), image, "grid.vtk")
    # VTK fills a unit cube with cells of each type that it knows.
    cubes = vtk.vtkAppendFilter()
    for kind in (10, 12, 13, 14, 15, 16, 24, 25, 26, 27, 37, 71, 72, 73, 78, 79, 80):
        source = vtk.vtkCellTypeSource()
        source.SetCellType(kind)
        source.SetCellOrder(2)
        source.SetOutputPrecision(vtk.vtkAlgorithm.DOUBLE_PRECISION)
        source.Update()
        cube = source.GetOutput()
        cube.GetPointData().Initialize()
        labels = vtk.vtkIntArray()
        labels.SetName("label")
        for _ in range(cube.GetNumberOfCells()):
            labels.InsertNextValue(kind)
        cube.GetCellData().AddArray(labels)
        cubes.AddInputData(cube)
    cubes.Update()
    write(vtk.vtkXMLUnstructuredGridWriter(), cubes.GetOutput(), "types.vtu")


def write_with_tetgen(scratch):
    points = [(x, y, z) for x in (0, 1, 2) for y, z in ((0, 0), (1, 0), (1, 3), (0, 3))]
    facets = [(range(first, first + 4), marker) for first, marker in ((0, 3), (4, 4), (8, 5))]
    facets += [((at + i, at + (i + 1) % 4, at + 4 + (i + 1) % 4, at + 4 + i), 5)
               for at in (0, 4) for i in range(4)]
    lines = ["12 3 0 0", *(f"{i} {x} {y} {z}" for i, (x, y, z) in enumerate(points)), "11 1"]
    lines += [f"4 {' '.join(map(str, corners))} {marker}" for corners, marker in facets]
    lines += ["0", "2", "1 0.5 0.5 0.5 1", "2 1.5 0.5 0.5 2"]
    (scratch / "a.smesh").write_text("\n".join(lines) + "\n")
    for name, flags in (("box_tetgen", "-pAQ"), ("box_order2", "-pAQnno2")):
        subprocess.run(["tetgen", flags, "a.smesh"], cwd=scratch, check=True)
        for part in ("node", "ele", "face"):
            shutil.copy(scratch / f"a.1.{part}", path(f"{name}.{part}"))


def write_iges():
    """This Gmsh writes no IGES. The box is its six faces, each a bilinear B-spline surface."""
    def line(text, section, number):
        return f"{text:<72}{section}{number:7}\n"

    directory, parameters = [], []
    for axis in range(3):
        for end in (0, 1):
            corners = [[end, u, v][-axis:] + [end, u, v][:-axis] for v in (0, 1) for u in (0, 1)]
            points = ",".join(f"{2 * x}.,{y}.,{3 * z}." for x, y, z in corners)
            entry = len(directory) + 1
            for fields in ((128, len(parameters) + 1, 0, 0, 0, 0, 0, 0, "00000000"),
                           (128, 0, 0, 3, 0, "", "", "", 0)):
                directory.append("".join(f"{field:>8}" for field in fields))
            for text in ("128,1,1,1,1,0,0,1,0,0,0.,0.,1.,1.,0.,0.,1.,1.,1.,1.,1.,1.,",
                         points + ",", "0.,1.,0.,1.;"):
                parameters.append(f"{text:<64}{entry:8}")
    sections = {"S": ["A box"], "D": directory, "P": parameters,
                "G": ["1H,,1H;,3Hbox,7Hbox.igs,1H-,1H-,32,308,15,308,15,3Hbox,1.,2,2HMM,1,0.01,",
                      "15H20000101.000000,1.E-07,3.,,,11,0;"]}
    text = "".join(line(row, name, i) for name in "SGDP" for i, row in enumerate(sections[name], 1))
    totals = "".join(f"{name}{len(sections[name]):7}" for name in "SGDP")
    Path(path("faces.igs")).write_text(text + line(totals, "T", 1))


def write_with_openfoam(case, name, blocks, form="ascii", packed="off"):
    def dictionary(file, text):
        header = f"FoamFile {{ version 2.0; format ascii; class dictionary; object {file}; }}\n"
        (case / "system" / file).write_text(header + text)

    def run(*words):
        subprocess.run(words, cwd=case, check=True, stdout=subprocess.DEVNULL,
                       env={"WM_PROJECT_DIR": "/usr/share/openfoam", **os.environ})

    shutil.rmtree(case, ignore_errors=True)
    (case / "system").mkdir(parents=True)
    dictionary("controlDict", f"deltaT 1; writeControl timeStep; writeInterval 1; "
                              f"writeFormat {form}; writeCompression {packed};")
    dictionary("blockMeshDict", blocks)
    dictionary("topoSetDict", """actions (
        { name faces; type faceSet; action new; source boxToFace; box (0.9 -1 -1) (1.1 2 4); }
        { name interface; type faceZoneSet; action new; source setToFaceZone; faceSet faces; });""")
    run("blockMesh")
    run("topoSet")
    shutil.copytree(case / "constant", FOLDER / name / "constant",
                    ignore=shutil.ignore_patterns("sets", "pointZones*"))


def two_blocks(corners, cells, sides):
    """`corners` are the y and z of a cross-section, and `sides` the type of the other patches."""
    vertices = " ".join(f"({x} {y} {z})" for x in (0, 1, 2) for y, z in corners)
    return f"""vertices ({vertices});
        blocks (hex (0 4 5 1 3 7 6 2) fluid ({cells}) simpleGrading (1 1 1)
                hex (4 8 9 5 7 11 10 6) solid ({cells}) simpleGrading (1 1 1));
        boundary (inlet {{ type patch; faces ((0 3 2 1)); }}
                  back {{ type {sides}; faces ((0 1 5 4) (4 5 9 8)); }}
                  front {{ type {sides}; faces ((3 7 6 2) (7 11 10 6)); }});
        defaultPatch {{ name walls; type wall; }}"""


def main():
    shutil.rmtree(FOLDER, ignore_errors=True)
    FOLDER.mkdir()
    write_with_gmsh()
    write_with_meshio()
    write_with_vtk()
    write_iges()
    with tempfile.TemporaryDirectory() as folder:
        write_with_tetgen(Path(folder))
        case = Path(folder) / "case"
        section = ((0, 0), (1, 0), (1, 3), (0, 3))
        box = two_blocks(section, "1 2 2", "wall")
        write_with_openfoam(case, "foam_text", box)
        write_with_openfoam(case, "foam_binary", box, "binary")
        write_with_openfoam(case, "foam_packed", box, packed="on")
        write_with_openfoam(case, "foam_slab", two_blocks(section, "1 2 1", "empty"))
        # Rings from the radius 0.5 to 1, round the x axis, over 5 degrees.
        cos, sin = 0.9990482215818578, 0.043619387365336
        ring = ((cos / 2, -sin / 2), (cos, -sin), (cos, sin), (cos / 2, sin / 2))
        write_with_openfoam(case, "foam_wedge", two_blocks(ring, "1 2 1", "wedge"), "binary")


main()
