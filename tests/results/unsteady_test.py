"""What a time-dependent run writes as it goes, and restarts after a kill."""
import math
import signal
import unittest
from xml.etree import ElementTree

from harness import CommandTest, contents, file_size_limit, rows, summary

QUICK = "output={formats=['vtu', 'state'], subdivisions=1}"


def frames(folder):
    series = ElementTree.parse(folder / "solution.pvd")
    return [(float(frame.get("timestep")), frame.get("file")) for frame in series.iter("DataSet")]


class Unsteady(CommandTest):
    def test_the_history_the_series_and_the_frequency(self):
        done = self.solve("pulse")
        history = rows(self.out / "history.csv")
        self.assertEqual(len(history), 601)
        for row in history:
            self.assertAlmostEqual(float(row["probe"]),
                                   math.sin(6 * math.pi * float(row["t"])) / 4, delta=2e-3)
        self.assertEqual([time for time, _ in frames(self.out)], [i / 4 for i in range(13)])
        self.assertTrue(all((self.out / name).is_file() for _, name in frames(self.out)))
        probe = summary(self.out)["history"]["probe"]
        self.assertAlmostEqual(probe["frequency"], 3, delta=2e-3)
        self.assertAlmostEqual(probe["amplitude"], 0.25, delta=2e-3)
        self.assertIn("Over time", (self.out / "report.html").read_text())
        self.assertIn(" left", done.stderr)
        self.assertLess(len(done.stderr.splitlines()), 45)

    def assert_same_run(self, folder, reference):
        self.assertEqual(frames(folder), frames(reference))
        self.assertEqual(set(contents(folder)), set(contents(reference)))
        ours, theirs = rows(folder / "history.csv"), rows(reference / "history.csv")
        self.assertEqual(len(ours), len(theirs))
        worst = max(abs(float(a[key]) - float(b[key])) for a, b in zip(ours, theirs) for key in a)
        self.assertLess(worst, 1e-7)

    def test_a_broken_run_continues_to_the_same_history(self):
        case = ("pulse", QUICK, "time.end=6", "time.checkpoint_interval=0.4")
        self.solve(*case, out=self.scratch / "unbroken")
        for ending, in_place in ((signal.SIGKILL, True), (signal.SIGTERM, False)):
            with self.subTest(ending.name):
                broken = self.scratch / ending.name
                process = self.start(self.words(*case, out=broken))
                self.wait_until((broken / "frames/step_000250.vtu").exists, process)
                process.send_signal(ending)
                self.assertEqual(process.wait(), -ending)
                self.assertFalse(summary(broken)["converged"])
                self.assertGreater(summary(broken)["time"]["t"], 1)
                again = broken if in_place else self.out
                self.solve(*case, options=["--restart", broken], out=again)
                self.assert_same_run(again, self.scratch / "unbroken")

    def test_a_run_continues_after_a_full_disk(self):
        case = ("pulse", QUICK, "time.checkpoint_interval=0.4")
        self.solve(*case, out=self.scratch / "unbroken")
        self.call(self.words(*case), 1, preexec_fn=file_size_limit(12000))
        self.assertIn("cannot write", summary(self.out)["failure"])
        self.solve(*case, options=["--restart", self.out])
        self.assert_same_run(self.out, self.scratch / "unbroken")

    def test_a_finished_run_can_be_extended(self):
        self.solve("pulse", QUICK, "time.end=1", out=self.scratch / "unbroken")
        self.solve("pulse", QUICK, "time.end=0.5")
        self.solve("pulse", QUICK, "time.end=1", options=["--restart", self.out])
        self.assert_same_run(self.out, self.scratch / "unbroken")


if __name__ == "__main__":
    unittest.main()
