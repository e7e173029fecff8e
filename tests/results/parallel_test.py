"""Results written by several processes, against those of one."""
import os
import shutil
import signal
import unittest

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOImage import vtkPNGReader
from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader

from harness import CommandTest, rows, summary
from solids_test import HEAT_ALONE, lightness, temperature, volumes
from unsteady_test import QUICK, frames
from writers_test import read


class Parallel(CommandTest):
    def launched(self, ranks, *case, **where):
        as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
        return ["mpirun", *as_root, "--oversubscribe", "-n", str(ranks),
                *self.words(*case, "solver.linear=petsc", **where)]

    def test_pieces_pictures_and_profiles(self):
        case = ("quadratic", "profiles.a={of='T', from=[0, 0], to=[1, 1]}")
        self.solve(*case, out=self.scratch / "serial")
        done = self.call(self.launched(3, *case))
        self.assertEqual(done.stderr.count("Converged in"), 1)

        grid = read(vtkXMLPUnstructuredGridReader(), self.out / "solution.pvtu")
        x, y, _ = vtk_to_numpy(grid.GetPoints().GetData()).T
        np.testing.assert_allclose(vtk_to_numpy(grid.GetPointData().GetArray("T")),
                                   x * x + x * y + 2 * y * y, atol=1e-9)
        self.assertEqual(set(vtk_to_numpy(grid.GetCellData().GetArray("cell"))), set(range(16)))
        for row in rows(self.out / "profiles/a.csv"):
            self.assertAlmostEqual(float(row["T"]), 4 * float(row["x"])**2)
        images = [read(vtkPNGReader(), folder / "pictures/T.png")
                  for folder in (self.out, self.scratch / "serial")]
        ours, serial = (vtk_to_numpy(image.GetPointData().GetScalars()) for image in images)
        self.assertLess(np.mean(ours != serial), 0.02)

    def test_pieces_and_slices_in_three_dimensions(self):
        case = ("solid", "mesh.generator=cvt", "output.slices=[{z=0.4}]", HEAT_ALONE)
        self.solve(*case, out=self.scratch / "serial")
        self.call(self.launched(2, *case))
        grid = read(vtkXMLPUnstructuredGridReader(), self.out / "solution.pvtu")
        np.testing.assert_allclose(vtk_to_numpy(grid.GetPointData().GetArray("T")),
                                   temperature(*vtk_to_numpy(grid.GetPoints().GetData()).T),
                                   atol=1e-7)
        self.assertAlmostEqual(volumes(grid).sum(), 1)
        for view in ("slice_1", "inside"):
            ours, serial = (lightness(folder / "pictures" / view / "T.png")
                            for folder in (self.out, self.scratch / "serial"))
            self.assertLess(np.mean(ours != serial), 0.01)

    def test_a_series_is_interrupted_and_continued_by_one_process(self):
        case = ("pulse", QUICK, "time.end=1")
        self.solve(*case, out=self.scratch / "serial")
        broken = self.scratch / "broken"
        process = self.start(self.launched(2, *case, "time.end=100", out=broken))
        self.wait_until((broken / "frames/step_000050.pvtu").exists, process)
        with open(f"/proc/{process.pid}/task/{process.pid}/children") as ranks:
            os.kill(int(ranks.read().split()[-1]), signal.SIGTERM)
        self.assertNotEqual(process.wait(timeout=60), 0)
        self.assertIn("interrupted", summary(broken)["failure"])

        self.solve(*case, "time.end=20", "time.output_interval=10", options=["--restart", broken])
        shutil.rmtree(broken)
        first = read(vtkXMLPUnstructuredGridReader(), self.out / frames(self.out)[1][1])
        self.assertEqual(first.GetNumberOfCells(), 9)
        ours, serial = rows(self.out / "history.csv"), rows(self.scratch / "serial/history.csv")
        self.assertEqual(len(ours), 4001)
        for a, b in zip(ours[1:], serial[1:]):
            self.assertAlmostEqual(float(a["flow"]), float(b["flow"]))

    def test_a_failed_write_on_one_rank_ends_all_with_one_message(self):
        words = self.launched(2, "hill", "output.formats=['vtu']")
        start = words.index("-n") + 2
        limit = '[ "$OMPI_COMM_WORLD_RANK" = 0 ] || ulimit -f 10000; exec "$@"'
        done = self.call([*words[:start], "sh", "-c", limit, "sh", *words[start:], "--set",
                          "output.subdivisions=64", "--set", "mesh.cells=[16, 16]"], 1)
        self.assertEqual(done.stderr.count("error: cannot write"), 1)
        self.assertFalse(self.out.exists())


if __name__ == "__main__":
    unittest.main()
