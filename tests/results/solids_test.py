"""The files of a 3D run, read by VTK, and its restarts and studies."""
import itertools
import os
import re
import unittest

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkPolyData, vtkStaticCellLocator
from vtkmodules.vtkFiltersCore import vtkProbeFilter
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOImage import vtkPNGReader
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

from harness import CASES, CommandTest, rows, summary
from unsteady_test import frames
from writers_test import read

# No point of the first cell sees all of it.
HORSESHOE = f"mesh={{file='{CASES / 'horseshoe.off'}', extrude={{depth=1, layers=1}}}}"
HEAT_ALONE = ("physics={heat={plugin='heat', conductivity=1, source=-4, "
              "boundary=[{on='all', temperature='x^2 + x*z + 2*y^2 - z^2'}]}}")
VTU = "output.formats=['vtu']"


def temperature(x, y, z):
    return x * x + x * z + 2 * y * y - z * z


def grid_in(path):
    return read(vtkXMLUnstructuredGridReader(), path)


def volumes(grid):
    sizes = vtkCellSizeFilter()
    sizes.SetInputData(grid)
    sizes.Update()
    return vtk_to_numpy(sizes.GetOutput().GetCellData().GetArray("Volume"))


def probed(grid, positions, locator=None):
    points, places, probe = vtkPoints(), vtkPolyData(), vtkProbeFilter()
    points.SetData(numpy_to_vtk(positions, deep=True))
    places.SetPoints(points)
    probe.SetInputData(places)
    probe.SetSourceData(grid)
    probe.SetCellLocatorPrototype(locator)
    probe.Update()
    data = probe.GetOutput().GetPointData()
    return {data.GetArrayName(i): vtk_to_numpy(data.GetArray(i)).copy()
            for i in range(data.GetNumberOfArrays())}


def clumps_of_cubes(cells):
    """A legacy VTK file of the unit cube. Each cell is a set of its 3 x 3 x 3 parts."""
    streams = []
    for cubes in cells:
        faces = set()
        for cube, axis, side in itertools.product(cubes, range(3), (0, 1)):
            along, first, second = np.roll([16, 4, 1], -axis)
            start = np.dot(cube, [16, 4, 1]) + side * along
            faces ^= {(start, start + first, start + first + second, start + second)}
        listed = np.ravel([(4, *face) for face in sorted(faces)])
        streams.append([1 + len(listed), len(faces), *listed])
    return "\n".join([
        "# vtk DataFile Version 2.0", "clumps", "ASCII", "DATASET UNSTRUCTURED_GRID",
        "POINTS 64 double", *(f"{i / 3} {j / 3} {k / 3}" for i, j, k in np.ndindex(4, 4, 4)),
        f"CELLS {len(cells)} {sum(map(len, streams))}", *(" ".join(map(str, s)) for s in streams),
        f"CELL_TYPES {len(cells)}", "42 " * len(cells), ""])


def lightness(path):
    """By row from the bottom, then by column."""
    image = read(vtkPNGReader(), path)
    width, height, _ = image.GetDimensions()
    pixels = vtk_to_numpy(image.GetPointData().GetScalars()).reshape(height, width, -1)
    return pixels[..., :3] @ [0.3, 0.6, 0.1]


class Vtu(CommandTest):
    positions = np.random.default_rng(1).random((60, 3))

    def test_vtk_finds_the_exact_volumes_and_fields(self):
        x, y, z = self.positions.T
        velocity = np.c_[y * y + z * z + x * y, x * x - y * z, z * z / 2 - y * z + x * y]
        for setting in ("mesh.generator=hexes", "mesh.generator=cvt", "mesh.distortion=0.3",
                        HORSESHOE):
            self.solve("solid", VTU, setting)
            grid = grid_in(self.out / "solution.vtu")
            self.assertGreater(volumes(grid).min(), 0)
            self.assertAlmostEqual(volumes(grid).sum(), 1, 9)
            found = probed(grid, self.positions)
            for name, exact in (("T", temperature(x, y, z)), ("u", velocity),
                                ("p", x - y + 2 * z - 1)):
                np.testing.assert_allclose(found[name], exact, atol=1e-6, err_msg=setting + name)
        cells = vtk_to_numpy(grid.GetCellData().GetArray("cell"))
        np.testing.assert_allclose(np.bincount(cells, volumes(grid)), [0.62, 0.38])

    def test_a_cell_that_winds_through_the_cube(self):
        """No point sees all of it, and it is no prism. Cubes fill the rest."""
        snake = {(0, 0, 0), (1, 0, 0), (2, 0, 0), (2, 1, 0), (2, 2, 0), (2, 2, 1), (2, 2, 2),
                 (1, 2, 2)}
        cells = [snake] + [{cube} for cube in np.ndindex(3, 3, 3) if cube not in snake]
        file = self.scratch / "snake.vtk"
        file.write_text(clumps_of_cubes(cells))
        self.solve("solid", VTU, HEAT_ALONE, f"mesh={{file='{file}'}}")
        grid = grid_in(self.out / "solution.vtu")
        owners = vtk_to_numpy(grid.GetCellData().GetArray("cell"))
        np.testing.assert_allclose(27 * np.bincount(owners, volumes(grid)), [8] + 19 * [1])
        np.testing.assert_allclose(probed(grid, self.positions, vtkStaticCellLocator())["T"],
                                   temperature(*self.positions.T), atol=1e-6)

    def test_the_nodes_of_every_degree_are_where_vtk_expects_them(self):
        for generator in ("hexes", "tets"):
            for degree in (1, 3, 8):
                self.solve("solid", VTU, HEAT_ALONE, f"output.subdivisions={degree}",
                           f"mesh={{generator='{generator}', cells=[1, 1, 1]}}")
                grid = grid_in(self.out / "solution.vtu")
                self.assertEqual(grid.GetNumberOfPoints(), (degree + 1)**3)
                self.assertAlmostEqual(volumes(grid).sum(), 1, 9)
                if degree > 1:
                    np.testing.assert_allclose(probed(grid, self.positions[:8])["T"],
                                               temperature(*self.positions[:8].T), atol=1e-6)

    def test_the_mesh_is_written_as_it_is(self):
        for generator in ("tets", "cvt"):
            self.solve("solid", VTU, HEAT_ALONE, f"mesh.generator={generator}")
            mesh = grid_in(self.out / "mesh.vtu")
            self.assertEqual(mesh.GetNumberOfCells(), summary(self.out)["mesh"]["cells"])
            self.assertAlmostEqual(volumes(mesh).sum(), 1, 6)

    def test_values_are_not_blurred_between_regions(self):
        self.solve("solid", VTU, HEAT_ALONE, "mesh.regions={a='z < 0.5', b='z > 0.5'}",
                   "physics.heat.conductivity={a=1, b=10}")
        data = grid_in(self.out / "solution.vtu").GetPointData()
        self.assertEqual(set(vtk_to_numpy(data.GetArray("conductivity"))), {1, 10})

    def test_a_series_in_time(self):
        self.solve("solid", VTU, HEAT_ALONE, "time={end=1, step=0.5, output_interval=0.5}",
                   "physics.heat.source=1", "physics.heat.boundary=[]", "initial.T=2")
        self.assertEqual(len(frames(self.out)), 3)
        for time, file in frames(self.out):
            np.testing.assert_allclose(probed(grid_in(self.out / file), self.positions)["T"],
                                       2 + float(time))


class Report(CommandTest):
    def test_slices_show_their_field_the_right_way_round(self):
        self.solve("solid", HEAT_ALONE, "physics.heat.source=0", "output.formats=['html']",
                   "physics.heat.boundary=[{on='all', temperature='x + 2*y + 4*z'}]")
        for number in (1, 2, 3):
            picture = lightness(self.out / f"pictures/slice_{number}/T.png")[66:]
            left_low, right_low, left_high, right_high = (
                picture[row, column] for row in (30, -30) for column in (30, -30))
            self.assertGreater(min(right_low, left_high), left_low + 10)
            self.assertGreater(right_high, max(right_low, left_high) + 10)
            self.assertEqual(right_low > left_high, number == 3)  # Only there z runs to the right.
        # The picture's middle is near the hottest corner from outside, and the coldest from inside.
        outside, inside = (lightness(self.out / f"pictures/{view}/T.png")[66:]
                           for view in ("surface", "inside"))
        middle = outside.shape[0] // 2, outside.shape[1] // 2
        self.assertGreater(outside[middle], inside[middle] + 80)

    def test_an_adapted_case_with_cold_walls(self):
        self.solve("solid", HEAT_ALONE, "physics.heat.boundary=[{on='all', temperature=0}]",
                   "quantities={m={mean='T'}}", "accuracy.tolerance=0.1", "output.slices=[]",
                   "profiles.a={of='T', from=[0, 0.5, 0.5], to=[1, 0.5, 0.5], points=3}")
        page = (self.out / "report.html").read_text()
        for words in ("T is 0 here", "The tolerance of 0.1 was reached", "±"):
            self.assertIn(words, page)
        wall, middle, _ = (float(row["T"]) for row in rows(self.out / "profiles/a.csv"))
        self.assertAlmostEqual(wall, 0, 12)
        self.assertAlmostEqual(middle, -4 * 0.0562128, delta=0.01)  # From the Fourier series.

    def test_the_case_places_the_slices(self):
        self.solve("solid", HORSESHOE, "parameters.a=0.25", "profiles.a={of='T', from=[0, 0, 0], "
                   "to=[1, 1, 1], points=5}",
                   "output.slices=[{y='2*a'}, {z=0}, {point=[0.5, 0.5, 0.5], normal=[1, 1, 1]}]")
        page = (self.out / "report.html").read_text()
        self.assertEqual(re.findall("<h2>(Slice[^<]*), with", page),
                         ["Slice at y = 0.5", "Slice at z = 0", "Slice through (0.5, 0.5, 0.5)"])
        self.assertIn("with the flow in this plane", page)
        self.assertIn("</i>front</span>", page)
        # The slice through the arms of the horseshoe and the cell between them has no holes.
        self.assertLess(lightness(self.out / "pictures/slice_1/p.png")[80:-14, 14:-14].max(), 250)
        for row in rows(self.out / "profiles/a.csv"):
            self.assertEqual(list(row), ["s", "x", "y", "z", "T"])
            self.assertAlmostEqual(float(row["T"]), 3 * float(row["z"])**2)


class Refusals(CommandTest):
    def test_mistakes_are_refused_before_the_solve(self):
        plugins = ["--plugin-path", os.environ.get("FAULTY_WRITER_FOLDER", "build/tests/writers")]
        for case, setting, words in (
                ("solid", "output.formats=['faulty']", "written for 2D only"),
                ("solid", "output.slices=[{x=2}]", "misses the mesh"),
                ("solid", "output.slices=[{x=0.5, y=0.5}]", "give one of x, y and z"),
                ("solid", "output.slices=[{point=[0, 0, 0], normal=[0, 0, 0]}]", "no direction"),
                ("solid", "output.slices='x'", "a list of planes"),
                ("solid", "output.subdivisions=11", "at most 10"),
                ("solid", "profiles.a={of='T', on='left'}", "is a surface"),
                ("solid", "profiles.a={of='T', from=[0, 0], to=[1, 1]}", "expected 3 numbers"),
                ("hill", "profiles.a={of='T', from=[0, 0, 0], to=[1, 1, 0]}", "expected 2 numbers"),
                ("hill", "output.slices=[{x=0.5}]", "only a 3D case")):
            self.assertIn(words, self.solve(case, setting, options=plugins, status=2).stderr)
            self.assertFalse(self.out.exists())


class Restart(CommandTest):
    def restarted(self, *case, status=0):
        return self.solve(*case, "output.formats=[]", options=["--restart", self.scratch / "first"],
                          status=status)

    def first(self, *case):
        self.solve(*case, "output.formats=['state']", out=self.scratch / "first")

    def test_a_run_in_time_goes_on_as_if_unbroken(self):
        case = ("solid", "mesh.generator=cvt", "physics.flow.inertia=true", "time.step=0.1",
                "physics.heat.velocity=u", "quantities={mean={mean='T*u_z'}}")
        self.first(*case, "time.end=0.2")
        self.restarted(*case, "time.end=0.4")
        resumed = summary(self.out)
        self.solve(*case, "time.end=0.4", "output.formats=[]")
        self.assertEqual(resumed["time"]["steps"], 4)
        self.assertAlmostEqual(resumed["quantities"]["mean"],
                               summary(self.out)["quantities"]["mean"], 8)

    def test_another_dimension_is_refused_unless_it_can_be_extruded(self):
        self.first("solid")
        self.assertIn("it is 3D", self.restarted("hill", status=2).stderr)
        self.first("pulse", "time.end=0.01")
        self.assertIn("only if that is steady", self.restarted("solid", status=2).stderr)


class Study(CommandTest):
    def study(self, *settings, options):
        self.solve("solid", HEAT_ALONE, *settings, options=options, command="study")
        return rows(self.out / "study.csv")

    def test_refinement_halves_the_cells_in_every_direction(self):
        smooth = "exp(x)*sin(y) + exp(z)*cos(x)"
        for mesh in ("generator='hexes', cells=[2, 2, 2]",
                     "generator='quads', cells=[2, 2], extrude={depth=1, layers=2}"):
            table = self.study(f"mesh={{{mesh}}}", "physics.heat.source=0", f"exact.T='{smooth}'",
                               f"physics.heat.boundary=[{{on='all', temperature='{smooth}'}}]",
                               options=["--refine", "2"])
            np.testing.assert_allclose([float(row["h"]) for row in table], [0.5, 0.25])
            self.assertAlmostEqual(float(table[1]["T_h1_rate"]), 2, delta=0.15)
            self.assertEqual(summary(self.out)["warnings"], [])

    def test_flat_faces_on_a_cylinder_are_warned_of(self):
        circle = [f"{np.cos(angle)} {np.sin(angle)} 0" for angle in np.arange(12) * np.pi / 6]
        disc = self.scratch / "disc.off"
        disc.write_text("\n".join(["OFF", "12 1 0", *circle, "12 0 1 2 3 4 5 6 7 8 9 10 11", ""]))
        self.study(f"mesh={{file='{disc}', extrude={{depth=1, layers=2}}}}",
                   options=["--orders", "2,3"])
        self.assertIn("along 12 lines", summary(self.out)["warnings"][-1]["text"])


if __name__ == "__main__":
    unittest.main()
