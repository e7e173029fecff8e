"""Signals, threads, forks and the BLAS: the module shares its process with others."""
import ctypes
import json
import os
import threading
import xml.etree.ElementTree as xml
from concurrent.futures import ThreadPoolExecutor

import numpy as np

import thermovem
from harness import ModuleTest, load

SHORT = {"time.end": 0.1, "time.output_interval": 0.02}


class Process(ModuleTest):
    def test_ctrl_c_stops_a_solve_during_which_other_threads_run(self):
        # The solve would take hours, and has no callback. Gmsh must leave the handler alone.
        self.script(f"""
import os, signal, threading, time, thermovem
signal.signal(signal.SIGINT, signal.default_int_handler)
thermovem.read_mesh({{"generator": "outline", "size": 1, "shapes": [{{"circle": [0, 0, 1]}}]}})
pulse = thermovem.Simulation("pulse.toml", {{"time.end": 1e5, "time.output_interval": 1e4}})
def interrupt():
    while not os.path.exists("{self.scratch}/summary.json"):
        time.sleep(0.01)
    os.kill(os.getpid(), signal.SIGINT)
threading.Thread(target=interrupt, daemon=True).start()
try:
    pulse.solve("{self.scratch}")
except KeyboardInterrupt:
    assert abs(pulse.probe("T", [0.5, 0.5]) - pulse.history["probe"][-1]) < 1e-12
""")
        summary = json.loads((self.scratch / "summary.json").read_text())
        self.assertEqual(summary["failure"], "the run was interrupted")
        self.assertTrue((self.scratch / "state.tvs").exists())

    def test_a_stopped_run_goes_on_where_it_was(self):
        whole = load("pulse", SHORT).solve().history
        pulse = load("pulse", SHORT)

        def stop_half_way(step):
            self.assertAlmostEqual(pulse.probe("T", [0.5, 0.5]), step.quantities["probe"])
            if step.number == 10:
                pulse.stop()

        self.assertRaises(thermovem.Interrupted, pulse.solve, self.scratch, on_step=stop_half_way)
        self.assertEqual(len(pulse.history["t"]), 11)
        np.testing.assert_allclose(pulse.solve(self.scratch).history["probe"], whole["probe"],
                                   atol=1e-9)
        frames = xml.parse(next(self.scratch.glob("*.pvd"))).findall(".//DataSet")
        self.assertEqual(len(frames), 6)

    def test_a_callback_can_neither_change_the_simulation_nor_lose_its_error(self):
        cavity = load("cavity")
        for action, error in [(lambda: cavity.set_parameter("Ra", 1), thermovem.InputError),
                              (cavity.solve, thermovem.InputError),
                              (cavity.report, thermovem.InputError),
                              (lambda: 1 / 0, ZeroDivisionError)]:
            self.assertRaises(error, cavity.solve, on_iteration=lambda _: action())
        self.assertAlmostEqual(cavity.solve().quantity("Nu"), load("cavity").solve().quantity("Nu"))

    def test_threads_solve_side_by_side(self):
        def nusselt(rayleigh, on_iteration=None):
            cavity = load("cavity", {"parameters.Ra": rayleigh})
            return cavity.solve(on_iteration=on_iteration).quantity("Nu")

        meeting = threading.Barrier(2, timeout=60)
        with ThreadPoolExecutor(2) as pool:
            together = list(pool.map(nusselt, [5e3] * 2, [lambda _: meeting.wait()] * 2))
        self.assertEqual(together, [nusselt(5e3)] * 2)

    def test_a_fork_and_an_exit_during_a_solve(self):
        printed = self.script("""
import multiprocessing, threading, thermovem
def nusselt(_):
    return round(thermovem.Simulation("cavity.toml", threads=2).solve().quantity("Nu"), 8)
first = nusselt(0)
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(pool.map(nusselt, [0]) == [first])
begun = threading.Event()
def solve_for_hours():
    try:
        thermovem.Simulation("pulse.toml", {"time.end": 1e5}).solve(on_step=lambda _: begun.set())
    except thermovem.Interrupted:
        pass
threading.Thread(target=solve_for_hours, daemon=True).start()
assert begun.wait(60)
""")
        self.assertEqual(printed, "True\n")

    def test_numpy_gets_its_blas_threads_back(self):
        if "OPENBLAS_NUM_THREADS" in os.environ:
            self.skipTest("the user has chosen the threads")
        blas = ctypes.CDLL("libopenblas.so.0")
        self.addCleanup(blas.openblas_set_num_threads, blas.openblas_get_num_threads())
        blas.openblas_set_num_threads(2)
        seen = set()
        load("cavity").solve(on_iteration=lambda _: seen.add(blas.openblas_get_num_threads()))
        self.assertEqual((seen, blas.openblas_get_num_threads()), ({1}, 2))
