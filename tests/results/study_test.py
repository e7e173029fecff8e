"""The study command, against exact solutions and published values."""
import math
import re
import unittest
from xml.etree import ElementTree

from harness import CASES, CommandTest, rows, summary


class Study(CommandTest):
    def study(self, case, *options, settings=(), status=0):
        return self.solve(case, *settings, options=options, command="study", status=status)

    def assert_covers(self, series, exact, largest_error):
        estimate = summary(self.out)["estimates"][series]["content"]
        self.assertLessEqual(abs(estimate["value"] - exact), estimate["error"])
        self.assertLess(estimate["error"], largest_error)

    def test_rates_and_the_extrapolated_value(self):
        done = self.study("hill", "--refine", "4", "--vary", "mesh.generator=quads,triangles")
        table = rows(self.out / "study.csv")
        self.assertEqual([row["cells"] for row in table[:4]], ["16", "64", "256", "1024"])
        for row in (table[3], table[7]):
            self.assertAlmostEqual(float(row["T_h1_rate"]), 2, delta=0.1)
            self.assertAlmostEqual(float(row["T_l2_rate"]), 3, delta=0.15)
            self.assert_covers("mesh.generator = " + row["mesh.generator"], 4 / math.pi**2, 1e-5)
        self.assertEqual(done.stdout.count("content = 0.40528"), 2)
        self.assertIn("triangles", "".join(ElementTree.parse(self.out / "study.svg").getroot()
                                           .itertext()))

    def test_raising_the_order(self):
        self.study("hill", "--orders", "2,3,4,5")
        self.assert_covers("all", 4 / math.pi**2, 1e-4)

    def test_shortening_the_step(self):
        self.study("pulse", "--steps", "0.004,0.002", settings=["time.end=0.1"])
        self.assertGreater(float(rows(self.out / "study.csv")[1]["T_l2_rate"]), 1.8)

    def test_a_list_of_mesh_files(self):
        options = []
        for n in (4, 8, 16):
            path = self.scratch / f"mesh, {n}.off"
            points = [f"{i / n} {j / n} 0" for j in range(n + 1) for i in range(n + 1)]
            cells = [f"4 {k} {k + 1} {k + n + 2} {k + n + 1}"
                     for j in range(n) for k in range(j * (n + 1), j * (n + 1) + n)]
            path.write_text("\n".join(["OFF", f"{len(points)} {len(cells)} 0", *points, *cells]))
            options += ["--mesh", path]
        self.study("hill", *options, settings=["mesh={}"])
        self.assert_covers("all", 4 / math.pi**2, 1e-3)

    def test_a_sweep_starts_from_the_last_solution(self):
        self.study("cavity", "--vary", "Ra=1e3,1e4,1.0001e4", settings=["discretisation.order=3"])
        table = rows(self.out / "study.csv")
        self.assertAlmostEqual(float(table[0]["Nu"]), 1.1178, delta=1e-3)
        self.assertAlmostEqual(float(table[1]["Nu"]), 2.2448, delta=2e-3)
        self.assertLess(int(table[2]["iterations"]), int(table[1]["iterations"]))

    def test_a_fresh_sweep_repeats_itself(self):
        self.study("cavity", "--vary", "Ra=1e4,1e4", "--fresh")
        first, second = rows(self.out / "study.csv")
        self.assertEqual((first["iterations"], first["Nu"]), (second["iterations"], second["Nu"]))

    def test_a_failed_run_is_marked_and_the_others_are_kept(self):
        self.study("cavity", "--vary", "solver.max_iterations=1,50", status=3)
        table = rows(self.out / "study.csv")
        self.assertEqual([(row["converged"], bool(row["Nu"])) for row in table],
                         [("0", False), ("1", True)])
        self.assertFalse(summary(self.out)["converged"])

    def test_the_tutorial_gives_the_number_that_it_prints(self):
        text = (CASES.parents[2] / "docs/tutorial.md").read_text()
        blocks = dict(reversed(re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL)))
        (self.scratch / "pipe.geo").write_text(blocks["geo"])
        (self.scratch / "pipe.toml").write_text(blocks["toml"])
        self.call(["gmsh", "-2", "pipe.geo", "-o", "pipe32.msh"], cwd=self.scratch)
        self.solve(self.scratch / "pipe.toml")
        printed = float(re.search(r"^  loss +(\S+)$", text, re.MULTILINE).group(1))
        self.assertAlmostEqual(summary(self.out)["quantities"]["loss"], printed, delta=2e-3)

    def test_mistakes(self):
        for options, word in (
            ([], "--refine"),
            (["--vary", "Rs=1,2"], "'Ra'"),
            (["--vary", "Ra=1,,2"], "commas"),
            (["--refine", "2", "--orders", "2,3"], "only one"),
            (["--refine", "99"], "1 to"),
            (["--steps", "0.1"], "[time]"),
            (["--set", "mesh={file='a.msh'}", "--refine", "2"], "--mesh"),
            (["--set", "mesh={}", "--mesh", "absent.msh"], "absent.msh"),
        ):
            with self.subTest(options):
                self.assertIn(word, self.study("cavity", *options, status=2).stderr)
                self.assertFalse(self.out.exists())


if __name__ == "__main__":
    unittest.main()
