"""The files of `thermovem uncertainty`, as other programs read them."""
import math
import signal
import unittest

import meshio
import numpy

from harness import CASES, CommandTest, rows, summary

WALL = CASES.parents[1] / "simulation" / "uncertainty" / "samples" / "wall.toml"
FIELD = "uncertain.k.correlation_length=0.7"


class UncertaintyTest(CommandTest):
    def sample(self, *settings, **how):
        return self.solve(WALL, *settings, command="uncertainty", **how)

    def test_the_fields_have_their_exact_means_and_deviations(self):
        for mesh in ("{generator='cvt', cells=[3,3]}", "{generator='hexes', cells=[2,1,1]}"):
            self.sample(f"mesh={mesh}", "output.formats=['vtu']")
            grid = meshio.read(self.out / "solution.vtu")
            fall = 1 - grid.points[:, 0]
            for name, exact in (("T_mean", 2 * fall), ("T_deviation", 0.2 * fall)):
                numpy.testing.assert_allclose(grid.point_data[name].ravel(), exact, atol=1e-5)

    def test_a_random_field_is_written_with_the_others(self):
        self.sample(FIELD, "uncertain.k.sigma=0.1", "mesh.cells=[3,3]", "output.formats=['vtu']")
        fields = meshio.read(self.out / "solution.vtu").point_data
        mean = math.exp(0.005)
        numpy.testing.assert_allclose(fields["k_mean"], mean, rtol=0.01)
        numpy.testing.assert_allclose(fields["k_deviation"], mean * math.expm1(0.01) ** 0.5,
                                      rtol=0.1)
        self.assertGreaterEqual(summary(self.out)["random_fields"]["k"]["kept_variance"], 0.999)

    def test_the_report_and_the_table_show_the_samples(self):
        log = self.sample().stderr
        self.assertIn("95% quantile", log)
        report = (self.out / "report.html").read_text()
        for words in ("Histogram of q", "variance from hot alone", "T_deviation"):
            self.assertIn(words, report)
        table = rows(self.out / "samples.csv")
        self.assertEqual(len(table), summary(self.out)["sampling"]["samples"])
        for row in table:
            self.assertAlmostEqual(float(row["q"]), float(row["k"]) * float(row["hot"]), 6)

    def test_ctrl_c_keeps_the_samples(self):
        endless = ("sampling={tolerance=1e-9, max_samples=1000000}", FIELD, "output.formats=[]")
        process = self.start(self.words(WALL, *endless, command="uncertainty"))
        next(line for line in process.stderr if "Sobol points give" in line)
        process.send_signal(signal.SIGINT)
        self.assertIn("--restart", process.stderr.read())
        self.assertEqual(process.wait(), -signal.SIGINT)
        stopped = summary(self.out)
        self.assertFalse(stopped["converged"])
        log = self.sample(*endless[1:], options=("--restart", self.out)).stderr
        self.assertIn(f"Going on from {stopped['sampling']['samples']} samples", log)
        self.assertTrue(summary(self.out)["converged"])

    def test_strict_makes_a_warning_an_exit_status(self):
        self.sample("quantities.big='q > 3'", "sampling.max_samples=32", "output.formats=[]",
                    options=("--strict",), status=4)


if __name__ == "__main__":
    unittest.main()
