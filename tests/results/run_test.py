"""The run command: its summary, its log, and what it leaves when things go wrong."""
import os
import pty
import signal
import subprocess
import unittest

from harness import CASES, PROGRAM, CommandTest, contents, file_size_limit, summary

ENDLESS = ("parameters.Ra=1e7", "solver={coupling='fixed_point', max_iterations=100000}",
           "mesh.cells=[16, 16]", "solver.tolerance=1e-14")


class Run(CommandTest):
    def test_the_summary_and_the_log(self):
        done = self.solve("cavity")
        found = summary(self.out)
        self.assertEqual((found["format"], found["converged"]), (1, True))
        self.assertEqual(found["warnings"], [])
        self.assertEqual([found["mesh"][key] for key in ("cells", "vertices", "edges")],
                         [36, 49, 84])
        self.assertAlmostEqual(found["mesh"]["area"], 1)
        self.assertAlmostEqual(found["quantities"]["Nu"], 2.2448, delta=0.01)
        self.assertGreater(found["seconds"]["total"], found["seconds"]["output"])
        self.assertIn("navier_stokes", found["plugins"])
        self.assertEqual(done.stdout, "")
        self.assertEqual(done.stderr.count("change in"), found["total_iterations"])
        self.assertNotIn("\033", done.stderr)

    def test_a_small_run_commits_little_memory(self):
        process = self.start(self.words("cavity", *ENDLESS))
        self.wait_until(lambda: "change in" in process.stderr.readline(), process)
        with open(f"/proc/{process.pid}/status") as status:
            sizes = dict(line.split(":", 1) for line in status)
        if int(sizes["VmSize"].split()[0]) > 2**32:
            self.skipTest("a sanitizer maps terabytes")
        self.assertLess(int(sizes["VmData"].split()[0]), 600_000)

    def test_a_terminal_gets_a_status_line(self):
        screen, terminal = pty.openpty()
        subprocess.run(self.words("hill", "output.formats=[]"), stderr=terminal, check=True,
                       env={**os.environ, "TERM": "xterm"})
        self.assertIn(b"\r\033[Ksolve ... ", os.read(screen, 65536))
        os.close(screen)
        os.close(terminal)

    def test_no_formats_leave_only_the_summary_in_the_default_folder(self):
        done = self.call([PROGRAM, "run", CASES / "hill.toml", "--quiet", "--set",
                          "output={formats=[], subdivisions=2}"], cwd=self.scratch)
        self.assertEqual(os.listdir(self.scratch / "hill-results"), ["summary.json"])
        self.assertEqual(done.stderr, "")

    def test_the_resolved_case_gives_the_same_answer(self):
        self.solve("cavity", "parameters.Ra=1e3", "output.formats=['state']")
        self.solve(self.out / "resolved.toml", out=self.scratch / "again")
        self.assertEqual(summary(self.scratch / "again")["quantities"],
                         summary(self.out)["quantities"])

    def test_a_restart_in_place_needs_one_iteration(self):
        self.solve("cavity", "output.formats=['state']")
        self.solve("cavity", "output.formats=['state']", options=["--restart", self.out])
        self.assertLessEqual(summary(self.out)["iterations"], 1)
        self.assertEqual(set(contents(self.out)), {"summary.json", "state.tvs", "resolved.toml"})

    def test_a_failure_looks_like_one_and_loses_nothing(self):
        self.solve("cavity")
        good = contents(self.out)
        self.solve("cavity", "solver.max_iterations=1", status=3)
        self.assertFalse(summary(self.out)["converged"])
        self.assertEqual({name for name in contents(self.out) if "/" not in name},
                         {"summary.json", "state.tvs", "resolved.toml"})
        self.assertIn("Not converged", (self.out / "unconverged/report.html").read_text())
        self.assertEqual(contents(self.out / "previous"), good)
        self.solve("cavity", options=["--restart", self.out])
        self.assertEqual(set(contents(self.out)), set(good))

    def test_a_full_disk_leaves_the_earlier_results_whole(self):
        self.solve("hill")
        good = contents(self.out)
        for limit in (0, 4000):
            done = self.call(self.words("cavity"), 1, preexec_fn=file_size_limit(limit))
            self.assertIn("cannot write", done.stderr)
            self.assertEqual("change in" in done.stderr, limit > 0)
            self.assertEqual(contents(self.out), good)

    def test_a_signal_saves_the_last_iterate_and_a_kill_changes_nothing(self):
        self.solve("hill")
        good = contents(self.out)
        for ending in (signal.SIGKILL, signal.SIGINT, signal.SIGTERM):
            process = self.start(self.words("cavity", *ENDLESS))
            self.wait_until(lambda: "change in" in process.stderr.readline(), process)
            self.assertIn("another run", self.solve("hill", status=2).stderr)
            process.send_signal(ending)
            process.stderr.read()
            self.assertEqual(process.wait(), -ending)
            kept = self.out if ending == signal.SIGKILL else self.out / "previous"
            self.assertEqual(contents(kept), good)
        self.assertIn("interrupted", summary(self.out)["failure"])
        self.solve("cavity", "output.formats=[]", options=["--restart", self.out])

    def test_a_writers_fault_does_not_cost_the_solution(self):
        done = self.solve("cavity", "output.formats=['vtu', 'faulty']", status=2,
                          options=["--plugin-path", os.environ["FAULTY_WRITER_FOLDER"]])
        self.assertRegex(done.stderr, "faulty.*out of ink")
        self.assertEqual(set(contents(self.out)), {"summary.json", "state.tvs", "resolved.toml"})
        self.assertFalse(summary(self.out)["converged"])
        self.solve("cavity", "output.formats=[]", options=["--restart", self.out])
        self.assertLessEqual(summary(self.out)["iterations"], 1)

    def test_a_bad_folder_is_refused_before_solving(self):
        self.out.write_text("a file")
        done = self.solve("cavity", status=2)
        self.assertIn("--output", done.stderr)
        self.assertNotIn("change in", done.stderr)

    def test_mistakes_are_refused_before_solving(self):
        for setting, word in (
            ("output.formats=['vtk']", "vtu"),
            ("output.formats=['heat']", "writer"),
            ("output.subdivision=2", "subdivisions"),
            ("output.subdivisions=0", "subdivisions"),
            ("profiles.a={of='Temp', on='left'}", "Temp"),
            ("profiles.a={of='T', on='lfet'}", "left"),
            ("profiles.a={of='T', from=[0, 0]}", "'to'"),
            ("profiles.a={of='n_x', from=[0, 0], to=[1, 1]}", "n_x"),
            ("profiles.a={of='T', from=[2, 0], to=[3, 0]}", "outside"),
            ("profiles={'../a'={of='T', on='left'}}", "letters"),
        ):
            with self.subTest(setting):
                self.assertIn(word, self.solve("cavity", setting, status=2).stderr)
                self.assertFalse(self.out.exists())


if __name__ == "__main__":
    unittest.main()
