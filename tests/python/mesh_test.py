"""Meshes as arrays, with meshio and VTK as the other readers and writers."""
import gc
import json
import tempfile
from pathlib import Path
from unittest import mock

import meshio
import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter

import thermovem
from harness import ROOT, ModuleTest, conduction, load

SAMPLES = ROOT / "tests/plugins/mesh_readers/samples"
# A clockwise square beside two cells, whose shared vertex hangs on its side.
POINTS = [[0, 0], [1, 0], [1, 1], [0, 1], [2, 0], [2, 0.5], [1, 0.5], [2, 1], [9, 9]]
CELLS = [[3, 2, 1, 0], [1, 4, 5, 6], [6, 5, 7, 2]]
# A cube with a wedge on top, a pyramid at its side, and a tetrahedron on the wedge's gable.
HOUSE = thermovem.Mesh(
    [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1],
     [0.5, 0, 2], [0.5, 1, 2], [2, 0.5, 0.5], [0.5, -1, 1.5]],
    [range(8), [4, 8, 5, 7, 9, 6], [1, 2, 6, 5, 10], [4, 5, 8, 11]], {"floor": [[0, 1, 2, 3]]})


def shape_of(mesh):
    """All that does not depend on the numbering."""
    def places(items):
        return sorted(sorted(map(tuple, mesh.points[np.unique(np.hstack(item))].tolist()))
                      for item in items)
    return (places(mesh.cells), {name: places(part) for name, part in mesh.boundaries.items()},
            {name: places(mesh.cells[i] for i in part) for name, part in mesh.regions.items()})


def sizes(grid, name):
    measure = vtkCellSizeFilter()
    measure.SetInputData(grid)
    measure.Update()
    return vtk_to_numpy(measure.GetOutput().GetCellData().GetArray(name))


class Plane(ModuleTest):
    def test_arrays_are_repaired_named_and_kept_with_the_results(self):
        name = 'a <"warm"> & wet side'
        mesh = thermovem.Mesh(POINTS, CELLS, {name: [[0, 3]]}, {"block": [True, False, False]})
        plate = load(conduction({"file": mesh, "scale": 2}, "x*x", -2), {"quantities": {
            "area": {"integral": 1, "region": "block"}, "length": {"integral": 1, "on": name}}})
        plate.solve(self.scratch)
        np.testing.assert_allclose(list(plate.quantities.values()), [4, 2])
        self.assertAlmostEqual(plate.probe("T", [3, 1]), 9)
        self.assertEqual([len(cell) for cell in plate.mesh.cells], [5, 4, 4])
        self.assertTrue(any(note.startswith("the given mesh") for note in plate.notes))
        del plate
        gc.collect()
        self.command("run", self.scratch / "resolved.toml", "--output", self.scratch / "again")
        again = json.loads((self.scratch / "again/summary.json").read_text())
        self.assertAlmostEqual(again["quantities"]["area"], 4)

    def test_no_temporary_file_stays(self):
        with mock.patch.object(tempfile, "tempdir", str(self.scratch)):
            plate = load(conduction(thermovem.Mesh(POINTS, CELLS), "x")).solve()
            self.assertEqual(len(list(self.scratch.iterdir())), 1)
            del plate
        self.assertEqual(list(self.scratch.iterdir()), [])

    def test_polygons_pass_through_meshio_and_vtk(self):
        mesh = thermovem.read_mesh({"generator": "voronoi", "cells": [5, 4], "box": [0, 0, 3, 1],
                                    "regions": {"core": "x < 1"}})
        data = {"x": mesh.points[:, 0]}
        mesh.to_meshio(data).write(self.scratch / "meshio.vtu")
        mesh.write(self.scratch / "own.vtu", data)
        for source in [mesh.to_meshio(), mesh.to_vtk(), self.scratch / "meshio.vtu",
                       meshio.read(self.scratch / "own.vtu")]:
            self.assertEqual(shape_of(thermovem.read_mesh(source)), shape_of(mesh))
        grid = mesh.to_vtk(data, boundaries=False)
        self.assertAlmostEqual(sizes(grid, "Area").sum(), 3)
        np.testing.assert_array_equal(vtk_to_numpy(grid.GetPointData().GetArray("x")), data["x"])

    def test_meshios_names_and_vtks_images(self):
        for sample in ["mixed_2.2_text.msh", "mixed_4.1_text.msh"]:
            direct = shape_of(thermovem.read_mesh(SAMPLES / sample))
            self.assertEqual(shape_of(thermovem.read_mesh(meshio.read(SAMPLES / sample))), direct)
        image = vtkImageData()
        image.SetDimensions(4, 3, 1)
        self.assertEqual(thermovem.read_mesh(image).cells.shape, (6, 4))

    def test_curves_are_kept(self):
        disc = thermovem.read_mesh({"generator": "outline", "size": 1,
                                    "shapes": [{"circle": [0, 0, 1]}]})
        for source in [disc, disc.to_meshio({"x": disc.points[:, 0]}), disc.to_vtk()]:
            self.assertAlmostEqual(load(conduction(source, 0)).summary["mesh"]["area"], np.pi, 9)

    def test_faults_are_named(self):
        for arguments, message in [
                (([0, 1], []), "shape"),
                ((POINTS, [[0, 1, 9]]), r"cells\[0\] holds the index 9"),
                ((POINTS, [[0, 1, -1]]), "index -1"),
                ((POINTS, [[0, 1, 2.5]]), "integers"),
                ((POINTS, [0, 1, 2]), r"cells\[0\] must be a list"),
                ((POINTS, CELLS, {}, {"a": [3]}), r"regions\['a'\] holds the index 3"),
                ((POINTS, CELLS, {"a": [0, 3]}), r"boundaries\['a'\]\[0\]"),
                ((POINTS, CELLS, {"a": [[0, 1, 4]]}), r"boundaries\['a'\]\[0\]"),
                ((POINTS, [[0, 1, 3, 2]]), "the given mesh"),
                ((POINTS, []), "the given mesh"),
                (([[0, 0], [1, 0], [0, np.nan]], [[0, 1, 2]]), "the given mesh")]:
            with self.assertRaisesRegex(thermovem.InputError, message):
                thermovem.read_mesh(thermovem.Mesh(*arguments))
        self.assertRaisesRegex(thermovem.InputError, "vtu", thermovem.Mesh(POINTS, CELLS).write,
                               Path("mesh.off"))


class Solid(ModuleTest):
    def test_polyhedra_pass_through_meshio_and_vtk(self):
        for generator, kind in [("hexes", "hexahedron"), ("tets", "tetra"), ("cvt", "polyhedron")]:
            mesh = thermovem.read_mesh({"generator": generator, "cells": [3, 2, 2],
                                        "box": [0, 0, 0, 3, 1, 1], "regions": {"core": "x < 1"}})
            self.assertEqual(mesh.dimension, 3)
            self.assertTrue(mesh.to_meshio().cells[0].type.startswith(kind))
            for source in [mesh, mesh.to_meshio(), mesh.to_vtk()]:
                self.assertEqual(shape_of(thermovem.read_mesh(source)), shape_of(mesh))
            # By Gauss's theorem, which needs the faces to look outwards.
            fans = [mesh.points[[face[0], *pair]] for cell in mesh.cells for face in cell
                    for pair in zip(face[1:], face[2:])]
            self.assertAlmostEqual(np.linalg.det(fans).sum() / 6, 3)
            self.assertAlmostEqual(sizes(mesh.to_vtk(boundaries=False), "Volume").sum(), 3)
            mesh.to_meshio(boundaries=False).write(self.scratch / "cells.vtu")
            self.assertEqual(shape_of(thermovem.read_mesh(self.scratch / "cells.vtu"))[0],
                             shape_of(mesh)[0])

    def test_the_usual_solids_keep_their_kinds_and_volumes(self):
        mesh = thermovem.read_mesh(HOUSE)
        self.assertEqual([block.type for block in mesh.to_meshio(boundaries=False).cells],
                         ["hexahedron", "wedge", "pyramid", "tetra"])
        np.testing.assert_allclose(sizes(mesh.to_vtk(boundaries=False), "Volume"),
                                   [1, 1 / 2, 1 / 3, 1 / 6])

    def test_probes_of_an_exact_solution(self):
        house = load(conduction(HOUSE, "x*y + z^2", -2), {"quantities.floor": {
            "integral": 1, "on": "floor"}}).solve()
        self.assertAlmostEqual(house.quantity("floor"), 1)
        x, y, z = (points := np.random.default_rng(2).random((20, 3))).T
        np.testing.assert_allclose(house.probe("T", points), x*y + z*z, atol=1e-11)
        x, y, z = house.mesh.points.T
        np.testing.assert_allclose(house.fields()["T"], x*y + z*z, atol=1e-11)
        self.assertRaisesRegex(thermovem.InputError, "3 finite", house.probe, "T", [0.5, 0.5])
        self.assertIn("data:image/png", house.report())

    def test_a_velocity_has_three_components(self):
        flow = load({"mesh": {"generator": "hexes", "cells": [2, 2, 2]}, "physics": {"flow": {
            "plugin": "navier_stokes", "viscosity": 1, "inertia": False,
            "boundary": [{"on": "all", "velocity": ["y", "z", "x"]}]}}}).solve()
        np.testing.assert_allclose(flow.probe("u", [0.1, 0.2, 0.7]), [0.2, 0.7, 0.1], atol=1e-10)
