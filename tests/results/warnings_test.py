"""Where warnings appear, on a mesh of two squares that just miss each other."""
import unittest

from harness import PROGRAM, CommandTest, summary

SQUARES = """OFF
8 2 0
0 0 0
1 0 0
1 1 0
0 1 0
1.001 0 0
2 0 0
2 1 0
1.001 1 0
4 0 1 2 3
4 4 5 6 7
"""
CASE = """mesh.file = "squares.off"
quantities.content = { integral = "T" }
[physics.heat]
plugin = "heat"
conductivity = 1
boundary = [{ on = "all", temperature = "x" }]
"""


class Warnings(CommandTest):
    def setUp(self):
        super().setUp()
        (self.scratch / "squares.off").write_text(SQUARES)
        self.case = self.scratch / "apart.toml"
        self.case.write_text(CASE)

    def test_a_warning_closes_the_log_and_heads_the_report(self):
        done = self.solve(self.case)
        [warning] = summary(self.out)["warnings"]
        self.assertEqual(warning["kind"], "gap")
        self.assertEqual(done.stderr.splitlines()[-1], "warning (gap): " + warning["text"])
        report = (self.out / "report.html").read_text()
        self.assertLess(report.index(warning["text"]), report.index("content</h3>"))

    def test_strict_changes_only_the_exit_status(self):
        done = self.solve(self.case, "output.formats=[]", options=["--strict", "--quiet"], status=4)
        self.assertTrue(done.stderr.startswith("warning (gap): "))
        self.assertTrue(summary(self.out)["converged"])
        self.solve("quadratic", "output.formats=[]", options=["--strict"])

    def test_check_shows_those_known_before_solving(self):
        self.assertIn("warning (gap): ", self.call([PROGRAM, "check", self.case]).stderr)
        self.call([PROGRAM, "check", self.case, "--strict"], 4)

    def test_a_study_says_which_run_they_are_from(self):
        options = ["--orders", "2,3", "--strict", "--quiet"]
        done = self.solve(self.case, command="study", options=options, status=4)
        self.assertIn("warning (gap): Run 2 (2 cells, order 3", done.stderr)
        self.assertEqual(len(summary(self.out)["warnings"]), 2)


if __name__ == "__main__":
    unittest.main()
