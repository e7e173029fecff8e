"""Curved edges from outlines, .geo files and the files of Gmsh and VTK, against exact areas."""
import itertools
import json
import math
import struct
import unittest

import meshio
import numpy as np
from vtkmodules import vtkCommonDataModel as vtk
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import reference, vtkPoints
from vtkmodules.vtkIOLegacy import vtkUnstructuredGridWriter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader, vtkXMLUnstructuredGridWriter

from harness import PROGRAM, CommandTest, rows, summary
from writers_test import areas, read

ELLIPSE = """SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 2, 1};
Mesh.MeshSizeMax = 0.5;
Physical Curve("rim", 7) = {1};
Physical Surface("cooling System") = {1};
"""
ELLIPSE_LENGTH = 9.688448220547675  # 8 E(3/4)
RING = ("mesh={generator='outline', size=0.5, shapes=[{circle=[0, 0, 2], sides='outer'}, "
        "{circle=[0, 0, 1], hole=true, sides='inner'}]}")
RING_HEAT = ["physics.heat.source=0", "exact={}", "quantities={content={heat_flow='inner'}}",
             "physics.heat.boundary=[{on='inner', temperature=1}, {on='outer', temperature=0}]"]


class CurveTest(CommandTest):
    def write(self, name, text):
        (self.scratch / name).write_text(text)
        return self.scratch / name

    def mesh(self, *words, status=0):
        return self.call([PROGRAM, "mesh", *words], status, cwd=self.scratch)

    def info(self, path, *settings):
        done = self.mesh("info", path, "--json", *(f"--set={s}" for s in settings))
        self.notes = done.stderr
        return json.loads(done.stdout)

    def outline(self, shapes, size=0.5):
        return self.write("case.toml",
                          f"[mesh]\ngenerator = 'outline'\nsize = {size}\nshapes = [{shapes}]\n")


class Outline(CurveTest):
    def test_arcs_either_way_round_and_at_any_scale(self):
        for s, turn in itertools.product((1e-5, 1, 1e5), (1, -1)):
            def at(x, y):
                return f"[{s * x}, {s * y * turn}]"
            # A square with half a disc added and half a disc taken away, and a hole of 3/4 disc.
            info = self.info(self.outline(
                f"{{polygon = [{at(0, 0)}, {at(4, 0)}, {{arc = {at(5.6, 3.2)}}}, {at(4, 4)}, "
                f"{at(0, 4)}, {{arc = {at(2, 2)}}}], sides = ['', 'nose', '', 'bay']}}, "
                f"{{polygon = [{at(4, 2)}, {at(5, 2)}, {{arc = {at(3, 2)}}}, {at(4, 1)}], "
                "hole = true}", s))
            self.assertAlmostEqual(info["area"] / s**2, 16 - 0.75 * math.pi, 11)
            for name in ("nose", "bay"):
                self.assertAlmostEqual(info["boundaries"][name]["length"] / s, 2 * math.pi, 11)

    def test_circles_that_cross_part_regions_along_arcs(self):
        info = self.info(self.outline("{circle = [0, 0, 1], region = 'moon'}, "
                                      "{circle = [1, 0, 1], region = 'disc'}"),
                         "mesh.refinements=1")
        self.assertAlmostEqual(info["regions"]["disc"]["area"], math.pi, 11)
        self.assertAlmostEqual(info["regions"]["moon"]["area"], math.pi / 3 + 0.75**0.5, 11)

    def test_a_spline_through_three_points_is_archimedes_parabola(self):
        info = self.info(self.outline("{polygon = [[-1, 0], [1, 0], {spline = [[0, 1]]}]}, "
                                      "{rectangle = [0.5, -1, 2, 2], hole = true}"))
        self.assertAlmostEqual(info["area"], 9 / 8, 8)

    def test_a_closed_spline_nears_an_ellipse_at_the_fourth_order(self):
        errors = []
        for count in (16, 32, 64):
            angles = np.arange(count) * 2 * math.pi / count
            points = np.c_[2 * np.cos(angles), np.sin(angles)].tolist()
            errors.append(self.info(self.outline(f"{{spline = {points}}}"))["area"] - 2 * math.pi)
        self.assertLess(abs(errors[2]), 1e-5)
        self.assertAlmostEqual(math.log2(errors[1] / errors[2]), 4, delta=0.3)

    def test_mistakes(self):
        for shape, word in (
            ("polygon = [[0, 0], [2, 0], {arc = [1, 0]}]", "not its centre"),
            ("polygon = [{arc = [1, 1]}, [0, 0], [2, 0]]", "follow the corner"),
            ("polygon = [[0, 0], [2, 0], {ark = [1, 1]}]", "'arc'"),
            ("polygon = [[0, 0], [2, 0], {spline = [[2, 0], [1, 1]]}]", "twice"),
            ("polygon = [[0, 0], [2, 0], [2, 1], {arc = [1, -0.2]}, [0, 1]]", "crosses"),
            ("spline = [[0, 0], [1, 1], [1, 0], [0, 1]]", "crosses"),
            ("spline = [[0, 0], [1, 0], [2, 0]]", "touches"),
            ("spline = [[0, 0], [1, 0], [0, 1]], sides = ['a', 'b', 'c']", "one side"),
        ):
            with self.subTest(shape):
                message = self.mesh("info", self.outline(f"{{{shape}}}"), status=2).stderr
                self.assertIn("case.toml:4", message)
                self.assertIn(word, message)


class Files(CurveTest):
    def test_the_elements_that_gmsh_writes(self):
        # Each file has triangles and quadrangles; the straight cells miss the area by 0.1.
        self.write("a.geo", ELLIPSE + "Disk(3) = {0, 3, 0, 1};\n"
                   "Recombine Surface{3}; Physical Surface(9) = {3};\n")
        for order, incomplete, name, reach in (
            (2, 0, "a.msh", 2e-3), (2, 1, "a.msh", 2e-3), (3, 0, "a.msh", 1e-3),
            (4, 1, "a.msh", 1e-4), (5, 0, "a.msh", 1e-4), (5, 1, "a.msh", 1e-4),
            (10, 0, "a.msh", 1e-6), (2, 0, "a.vtk", 2e-3), (2, 0, "a.mesh", 2e-3),
            (4, 0, "a.mesh", 1e-4), (5, 1, "a.mesh", 1e-4),
        ):
            with self.subTest(order=order, incomplete=incomplete, name=name):
                self.call(["gmsh", "-2", "a.geo", "-order", str(order), "-o", name, "-string",
                           f"Mesh.SecondOrderIncomplete={incomplete};"], cwd=self.scratch)
                self.assertAlmostEqual(self.info(name)["area"], 3 * math.pi, delta=reach)
                self.assertNotIn("vertices", self.notes)
        self.assertLess(self.info(name, "mesh.curved=false")["area"], 3 * math.pi - 0.1)

    def test_the_cells_of_vtk(self):
        """VTK places the nodes on its unit cell. A shear and a bulge then bend two sides."""
        def lagrange(cell, count):
            cell.GetPointIds().SetNumberOfIds(count)
            cell.GetPoints().SetNumberOfPoints(count)
            cell.Initialize()
            return cell

        def quadrilateral(across, up):
            cell = vtk.vtkLagrangeQuadrilateral()
            cell.SetOrder(across, up)
            return lagrange(cell, (across + 1) * (up + 1))

        for cell, area in (
            (vtk.vtkQuadraticTriangle(), 0.5), (vtk.vtkBiQuadraticTriangle(), 0.5),
            (vtk.vtkQuadraticQuad(), 1), (vtk.vtkBiQuadraticQuad(), 1),
            (vtk.vtkQuadraticLinearQuad(), 1), (lagrange(vtk.vtkLagrangeTriangle(), 15), 0.5),
            (quadrilateral(3, 3), 1), (quadrilateral(4, 2), 1), (quadrilateral(3, 8), 1),
        ):
            count = cell.GetNumberOfPoints()
            x, y, z = np.array(cell.GetParametricCoords()).reshape(-1, 3).T
            points = vtkPoints()
            points.SetData(numpy_to_vtk(np.c_[x, y * (1 + x * (1 - x) * (area == 1))
                                              + 0.3 * x * x, z], deep=True))
            grid = vtk.vtkUnstructuredGrid()
            grid.SetPoints(points)
            grid.InsertNextCell(cell.GetCellType(), count, range(count))
            for writer in (vtkXMLUnstructuredGridWriter(), vtkUnstructuredGridWriter()):
                with self.subTest(cell.GetClassName(), count=count):
                    writer.SetInputData(grid)
                    writer.SetFileName(str(self.scratch / "cell"))
                    writer.Write()
                    info = self.info("cell")
                    self.assertAlmostEqual(info["area"], 7 / 6 if area == 1 else area, 9)
                    self.assertEqual(info["curved_edges"], 2)

    def test_six_nodes_of_triangle_face_the_corners(self):
        self.write("a.node", "6 2 0 0\n1 0 0\n2 2 0\n3 0 2\n4 1 1\n5 0 1\n6 1 -0.3\n")
        self.write("a.ele", "1 6 0\n1 1 2 3 4 5 6\n")
        self.assertAlmostEqual(self.info("a.node")["area"], 2 + 2 / 3 * 2 * 0.3, 12)

    def test_six_nodes_of_matlab_go_round(self):
        def matrix(name, table):
            values = np.array(table, "<f8")
            body = (struct.pack("<10I", 6, 8, 6, 0, 5, 8, *values.shape, 1, len(name))
                    + name.ljust(8, b"\0") + struct.pack("<2I", 9, values.nbytes)
                    + values.tobytes("F"))
            return struct.pack("<2I", 14, len(body)) + body

        (self.scratch / "a.mat").write_bytes(
            b"MATLAB 5.0".ljust(124) + b"\0\1IM" + matrix(b"elem", [range(1, 7)])
            + matrix(b"node", [[0, 0], [2, 0], [0, 2], [1, -0.3], [1, 1], [0, 1]]))
        self.assertAlmostEqual(self.info("a.mat")["area"], 2 + 2 / 3 * 2 * 0.3, 12)

    def test_a_curve_that_folds_its_cell_is_refused(self):
        nodes = "1 0 0 0\n2 1 0 0\n3 0.5 0.2 0\n4 0.5 0.3 0\n5 0.75 0.1 0\n6 0.25 0.1 0\n"
        path = self.write("fold.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
                          f"$Nodes\n6\n{nodes}$EndNodes\n"
                          "$Elements\n1\n1 9 2 1 1 1 2 3 4 5 6\n$EndElements\n")
        self.assertIn("from (0, 0) to (1, 0) folds", self.mesh("info", path, status=2).stderr)

    def test_converting_keeps_the_curves_or_says_so(self):
        self.write("a.geo", ELLIPSE)
        self.assertIn("straight", self.mesh("convert", "a.geo", "a.off").stderr)
        self.mesh("convert", "a.geo", "a.vtu")
        before, after = self.info("a.geo"), self.info("a.vtu")
        self.assertEqual(before["curved_edges"], after["curved_edges"])
        self.assertAlmostEqual(before["area"], after["area"], 11)
        grid = read(vtkXMLUnstructuredGridReader(), self.scratch / "a.vtu")
        curve = grid.GetCell(grid.GetNumberOfCells() - 1)
        at = [0.0] * 3
        curve.EvaluateLocation(reference(0), [0.37, 0, 0], at, [0.0] * 11)
        self.assertAlmostEqual(math.hypot(at[0] / 2, at[1]), 1, 10)


class Geo(CurveTest):
    def test_names_curves_and_refinements(self):
        self.write("shape.geo", ELLIPSE)
        self.write("a.geo", 'Include "shape.geo"; // System\nMesh.ElementOrder = 2; Mesh 2;\n'
                   'Save "a.msh"; Printf("a") > "a.txt"; Exit;\nDisk(2) = {9, 0, 0, 1};')
        coarse, fine = self.info("a.geo"), self.info("a.geo", "mesh.refinements=1")
        self.assertEqual(fine["cells"], 4 * coarse["cells"])
        for info in (coarse, fine):
            self.assertAlmostEqual(info["regions"]["cooling System"]["area"], 2 * math.pi, 10)
            self.assertAlmostEqual(info["boundaries"]["7"]["length"], ELLIPSE_LENGTH, 10)
            self.assertEqual(info["curved_edges"], info["boundaries"]["rim"]["edges"])
        self.assertEqual({path.name for path in self.scratch.iterdir()}, {"a.geo", "shape.geo"})

    def test_gmsh_s_own_kernel(self):
        self.write("a.geo", """Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {0, 1, 0};
            Point(4) = {-1, 0, 0}; Point(5) = {0, -1, 0};
            Circle(1) = {3, 1, 2}; Circle(2) = {3, 1, 4}; Bezier(3) = {4, 5, 2};
            Transfinite Curve{1} = 5 Using Progression 1.5; ReverseMesh Curve{2};
            Curve Loop(1) = {-1, 2, 3}; Plane Surface(1) = {1}; Recombine Surface{1};""")
        self.assertAlmostEqual(self.info("a.geo")["area"], math.pi / 2 + 2 / 3, 9)

    def test_refusals_name_the_line(self):
        self.write("other.geo", '\n\nSystemCall "touch marker";')
        for text, *words in (
            ('h = 1;\nSystem "touch marker";', "a.geo:2:", "another program"),
            ('Include "other.geo";', "other.geo:3:", "another program"),
            ('h = 1;\n\nInclude StrCat("other", ".geo");', "a.geo:3:", "one text"),
            ('Field[1] = ExternalProcess;', "a.geo:1:", "another program"),
            ('Include "a.geo";', "a.geo:1:", "itself"),
            ('/* one\ntwo */\nPoint(1) = {0, 0, q};\nh = 1;', "a.geo:3:", "'q'"),
            ('Point(1) = {0, 0, 0};', "no surface"),
        ):
            with self.subTest(text):
                message = self.mesh("info", self.write("a.geo", text), status=2).stderr
                for word in words:
                    self.assertIn(word, message)
        self.assertFalse((self.scratch / "marker").exists())


class Results(CurveTest):
    def test_pieces_and_profiles_follow_the_curves(self):
        for dual, order in (("false", 1), ("false", 3), ("true", 2)):
            self.solve("hill", RING, *RING_HEAT, f"mesh.dual={dual}",
                       f"discretisation.order={order}", "profiles.wall={on='inner', of='n_x'}")
            self.assertAlmostEqual(summary(self.out)["mesh"]["area"], 3 * math.pi, delta=1e-10)
            for name in ("solution.vtu", "mesh.vtu"):
                mesh = meshio.read(self.out / name)
                self.assertGreater(areas(mesh).min(), 0)
                # Straight edges would miss it by 0.07.
                self.assertAlmostEqual(areas(mesh).sum(), 3 * math.pi, delta=2e-3)
                self.assertGreater(np.hypot(*mesh.points.T[:2]).min(), 1 - 1e-10)
            for row in rows(self.out / "profiles/wall.csv"):
                s, x, y = (float(row[key]) for key in "sxy")
                np.testing.assert_allclose([x, y], [-math.cos(s), math.sin(s)], atol=1e-10)

    def test_a_cell_thinner_than_its_bulge_is_not_folded(self):
        self.write("a.node", "6 2 0 0\n1 0 0\n2 2 0\n3 1 0.6\n4 1.5 0.45\n5 0.5 0.45\n6 1 0.5\n")
        self.write("a.ele", "1 6 0\n1 1 2 3 4 5 6\n")
        self.solve("hill", f"mesh={{file='{self.scratch / 'a.node'}'}}")
        pieces = areas(meshio.read(self.out / "solution.vtu"))
        self.assertGreater(pieces.min(), 0)
        self.assertAlmostEqual(pieces.sum(), 0.6 - 2 / 3 + 0.2, delta=0.01)

    def test_a_jump_across_a_contact_is_not_blurred(self):
        self.solve("hill", "mesh.boundaries={joint='x == 0.5'}", "physics.heat.source=0",
                   "exact={}", "physics.heat.boundary=[{on='left', temperature=2}, "
                   "{on='joint', contact=1}, {on='right', temperature=0}]")
        mesh = meshio.read(self.out / "solution.vtu")
        on_joint = mesh.point_data["T"][mesh.points[:, 0] == 0.5]
        self.assertEqual(set(on_joint.round(9)), {0.5, 1.5})

    def study(self, *settings, options):
        done = self.solve("hill", *settings, *RING_HEAT, options=options, command="study")
        found = summary(self.out)
        estimate = found["estimates"]["all"]["content"]
        is_warned = "faceted" in [warning["kind"] for warning in found["warnings"]]
        self.assertEqual("geometry is not included" in done.stdout, is_warned)
        return abs(estimate["value"] - 2 * math.pi / math.log(2)) <= estimate["error"], is_warned

    def test_a_study_covers_the_error_or_says_what_it_leaves_out(self):
        geo = self.write("ring.geo", """SetFactory("OpenCASCADE");
            Circle(1) = {0, 0, 0, 1}; Circle(2) = {0, 0, 0, 2}; Transfinite Curve{1, 2} = 17;
            Curve Loop(1) = {1}; Curve Loop(2) = {2}; Plane Surface(1) = {2, 1};
            Physical Curve("inner") = {1}; Physical Curve("outer") = {2};""")
        orders, levels = ["--orders", "1,2,3,4"], ["--refine", "3"]
        self.assertEqual(self.study(RING, options=orders), (True, False))
        self.assertEqual(self.study(RING, options=levels), (True, False))
        self.assertEqual(self.study(f"mesh={{file='{geo}'}}", options=levels), (True, False))
        for dual in ("false", "true"):
            self.assertTrue(
                self.study(RING, "mesh.curved=false", f"mesh.dual={dual}", options=orders)[1])


if __name__ == "__main__":
    unittest.main()
