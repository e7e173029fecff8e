"""The files that a run writes, read by VTK, meshio and Chromium."""
import os
import re
import shutil
import subprocess
import unittest

import meshio
import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOImage import vtkPNGReader
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

from harness import CASES, CommandTest, rows

CONCAVE = f"mesh={{file='{CASES / 'concave.off'}'}}"


def read(reader, path):
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


def areas(mesh):
    corners = [mesh.points[block.data] for block in mesh.cells]
    return np.concatenate([np.cross(c, np.roll(c, -1, 1))[..., 2].sum(1) / 2 for c in corners])


class Vtu(CommandTest):
    def test_vtk_and_meshio_read_the_exact_fields(self):
        for setting in (CONCAVE, "discretisation.order=4", "output.subdivisions=1"):
            self.solve("quadratic", "output.formats=['vtu']", setting)
            mesh = meshio.read(self.out / "solution.vtu")
            x, y, z = mesh.points.T
            for name, exact in (("T", x * x + x * y + 2 * y * y), ("p", x - y),
                                ("u", np.c_[x * x + y * y, x * x - 2 * x * y, z]),
                                ("vorticity", 2 * x - 4 * y), ("viscosity", 1 + z)):
                np.testing.assert_allclose(mesh.point_data[name], exact, atol=1e-9, err_msg=name)
            if "order" in setting:  # The stream function is a cubic.
                np.testing.assert_allclose(mesh.point_data["stream_function"],
                                           x * x * y + y**3 / 3 - x**3 / 3, atol=1e-9)
            # The pieces tile the square, so none reaches across a concave cell's bay.
            self.assertGreater(areas(mesh).min(), 0)
            self.assertAlmostEqual(areas(mesh).sum(), 1)
            self.assertEqual(len(np.unique(mesh.points.round(9), axis=0)), len(x))

            data = read(vtkXMLUnstructuredGridReader(), self.out / "solution.vtu").GetPointData()
            for name, values in mesh.point_data.items():
                np.testing.assert_array_equal(vtk_to_numpy(data.GetArray(name)), values)
            self.assertAlmostEqual(areas(meshio.read(self.out / "mesh.vtu")).sum(), 1)

    def test_values_are_not_blurred_between_regions(self):
        self.solve("hill", "mesh.regions={a='x < 0.5', b='x > 0.5'}",
                   "physics.heat.conductivity={a=1, b=10}", "output.formats=['vtu']")
        mesh = meshio.read(self.out / "solution.vtu")
        self.assertEqual(set(mesh.point_data["conductivity"]), {1, 10})

    def test_a_value_that_does_not_exist_is_not_stored_as_nan(self):
        self.solve("hill", "laws.root={plugin='polynomial', coefficients=[1, 1], "
                   "temperature='sqrt(x - 0.5)'}")
        values = meshio.read(self.out / "solution.vtu").point_data["root"]
        self.assertEqual((values.min(), values.max()), (0, 1 + 0.5**0.5))


class Profiles(CommandTest):
    def table(self, profile, *settings):
        self.solve("quadratic", "output.formats=['state']", f"profiles.a={profile}", *settings)
        found = rows(self.out / "profiles/a.csv")
        return {key: np.array([float(row[key] or "nan") for row in found]) for key in found[0]}

    def test_along_a_line_that_leaves_the_mesh(self):
        table = self.table("{of=['T', 'max(u_x, 0)'], from=[0, 0.5], to=[2, 0.5], points=21}")
        x = np.where(table["x"] <= 1, table["x"], np.nan)
        np.testing.assert_allclose(table["s"], np.linspace(0, 2, 21))
        np.testing.assert_allclose(table["T"], x * x + x / 2 + 0.5)
        np.testing.assert_allclose(table["max(u_x, 0)"], x * x + 0.25)

    def test_round_a_boundary(self):
        table = self.table("{of={flux='ddx(T)*n_x + ddy(T)*n_y'}, on=['top', 'right']}")
        s, x, y = table["s"], table["x"], table["y"]
        np.testing.assert_allclose(s, y + 1 - x, atol=1e-12)
        np.testing.assert_allclose(table["flux"], np.where(s < 1, 2 * x + y, x + 4 * y))

    def test_an_inner_curve_is_seen_from_its_region(self):
        mesh = ("mesh={generator='quads', cells=[2, 2], boundaries={cut='x == 0.5'}, "
                "regions={west='x < 0.5', east='x > 0.5'}}")
        for region, normal in (("west", 1), ("east", -1)):
            table = self.table(f"{{of='n_x', on='cut', region='{region}'}}", mesh)
            np.testing.assert_allclose(table["n_x"], normal)


class Report(CommandTest):
    def test_a_picture_shows_its_field_the_right_way_up(self):
        self.solve("hill", "physics.heat.source=0", "output.formats=['html']",
                   "physics.heat.boundary=[{on='all', temperature='x + 2*y'}]")
        image = read(vtkPNGReader(), self.out / "pictures/T.png")
        width, height, _ = image.GetDimensions()
        pixels = vtk_to_numpy(image.GetPointData().GetScalars()).reshape(height, width, -1)
        lightness = pixels[-width:, :, :3] @ [0.3, 0.6, 0.1]  # VTK's first row is the lowest.
        corners = [lightness[row, column] for row in (30, -30) for column in (30, -30)]
        self.assertTrue(all(np.diff(corners) > 30), corners)

    def test_chromium_shows_it_and_hostile_names_stay_text(self):
        hostile = "<img src=x onerror=alert(1)>&"
        case = self.scratch / f"{hostile}.toml"
        case.write_text((CASES / "cavity.toml").read_text())
        self.solve(case, f"mesh.boundaries={{'</pre><script>{hostile}'='x == 0'}}",
                   "profiles.a={of=['T<1', 'u_x'], on='top'}")
        browser = os.environ.get("CHROMIUM") or shutil.which("chromium")
        if not browser:
            self.skipTest("no chromium on the path")
        flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
                 "--disable-background-networking", "--disable-component-update", "--disable-sync",
                 f"--user-data-dir={self.scratch / 'browser'}"]
        if os.geteuid() == 0:
            flags.append("--no-sandbox")
        page = subprocess.run([browser, *flags, "--dump-dom", (self.out / "report.html").as_uri()],
                              capture_output=True, text=True, timeout=120, check=True).stdout
        self.assertIn("<h1>&lt;img src=x onerror=alert(1)&gt;&amp;</h1>", page)
        self.assertNotIn("<script", page)
        self.assertEqual(re.findall(r'<img alt="([^"]*)" src="data:image/png', page),
                         ["|u|", "p", "T", "shear_rate", "vorticity", "Mesh"])
        self.assertEqual(page.count("<img"), 6)
        self.assertEqual(page.count("<svg"), 4)  # Two profiles, the convergence and the graph.
        self.assertNotRegex(re.sub(r'base64,[^"]*', "", page), r"\b(nan|inf)\b")


if __name__ == "__main__":
    unittest.main()
