"""Cases in, and numbers, folders and errors out."""
import gc
import html
import json
import os
import re
import tomllib
import warnings

import meshio
import numpy as np

import thermovem
from harness import CASES, ModuleTest, conduction, load

SHORT = {"time.end": 0.1, "time.output_interval": 0.02}


class Results(ModuleTest):
    def test_a_sweep_gives_de_vahl_davis_values(self):
        cavity = load("cavity", {"discretisation.order": 3, "parameters.twice": "2*Ra",
                                 "parameters.bump": "x*y"})
        summaries = []
        for rayleigh, nusselt in [(1e3, 1.1178), (np.float32(1e4), 2.2448)]:
            cavity.set_parameter("Ra", rayleigh)
            self.assertAlmostEqual(cavity.solve().quantity("Nu"), nusselt, delta=2e-3)
            summaries.append(cavity.summary)
        self.assertEqual(cavity.parameters, {"Ra": 1e4, "twice": 2e4})
        self.assertLess(summaries[0]["quantities"]["Nu"], 1.2)
        self.assertIn("no slip", cavity.notes[0])

    def test_a_dict_and_a_folder_agree_with_the_command(self):
        self.command("run", CASES / "cavity.toml", "--set", "mesh.cells=[5, 4]", "--threads", "1",
                     "--output", self.scratch / "command")
        case = tomllib.loads((CASES / "cavity.toml").read_text())
        cavity = load(case, {"mesh.cells": np.array([5, 4])}).solve(self.scratch / "during")
        cavity.write(self.scratch / "after")
        given = json.loads((self.scratch / "command/summary.json").read_text())
        self.assertEqual(cavity.summary.keys(), given.keys())
        self.assertEqual(cavity.summary["mesh"], given["mesh"])
        self.assertAlmostEqual(cavity.quantity("Nu"), given["quantities"]["Nu"], 10)
        for name in ["during", "after"]:
            folders = [self.scratch / name, self.scratch / "command"]
            self.assertEqual(*(sorted(path.relative_to(folder) for path in folder.rglob("*"))
                               for folder in folders))
            np.testing.assert_allclose(*(meshio.read(folder / "solution.vtu").point_data["T"]
                                         for folder in folders), atol=1e-10)

    def test_probes_of_an_exact_solution(self):
        quadratic = load("quadratic").solve()
        points = np.random.default_rng(1).random((7, 5, 2))
        x, y = points[..., 0], points[..., 1]
        np.testing.assert_allclose(quadratic.probe("T", points), x*x + x*y + 2*y*y, atol=1e-11)
        np.testing.assert_allclose(quadratic.probe("u", points[::2].transpose(1, 0, 2)),
                                   np.dstack([x*x + y*y, x*x - 2*x*y])[::2].transpose(1, 0, 2),
                                   atol=1e-10)
        self.assertIsInstance(quadratic.probe("2*T", (1, 1)), float)
        self.assertEqual(quadratic.probe(["T", "x"], np.empty((0, 2))).shape, (0, 2))
        np.testing.assert_allclose(quadratic.probe("T", [[2, 0, 0], [1, 0, 0]], fill=-7), [-7, 1])
        x, y = quadratic.mesh.points.T
        np.testing.assert_allclose(quadratic.fields()["u"][:, 0], x*x + y*y, atol=1e-10)
        for points, message in [([2, 0], "outside the mesh"), ([0, 0, 1], "2 finite coordinates"),
                                ([np.nan, 0], "finite"), (0.5, "coordinates")]:
            with self.assertRaisesRegex(thermovem.InputError, message):
                quadratic.probe("T", points)

    def test_a_probe_at_the_rim_of_a_region_ignores_the_cells_beyond(self):
        half = load(conduction({"generator": "quads", "cells": [2, 2]}, "3 + y"),
                    {"mesh.regions.part": "x < 0.5", "physics.heat.region": "part"}).solve()
        np.testing.assert_allclose(half.probe("T", [[0.5, 0.25], [0.75, 0.25]], fill=np.nan),
                                   [3.25, np.nan])
        with self.assertRaisesRegex(thermovem.InputError, "does not exist"):
            half.probe("T", [0.75, 0.25])

    def test_values_outlive_the_simulation(self):
        cavity = load("cavity", {"quantities.load": {"force": "left"}}).solve()
        values = [cavity.probe("T", [[0.2, 0.3]]), cavity.mesh.points, cavity.quantities["load"]]
        copies = [np.array(value) for value in values]
        self.assertEqual(copies[2][1], cavity.quantity("load_y"))
        cavity.set_parameter("Ra", 10)
        for stale in [lambda: cavity.quantities, lambda: cavity.probe("T", [0.2, 0.3])]:
            self.assertRaisesRegex(thermovem.InputError, "call solve", stale)
        cavity = load("quadratic").solve()
        gc.collect()
        for value, copy in zip(values, copies):
            np.testing.assert_array_equal(value, copy)

    def test_a_restart_continues_the_history(self):
        whole = load("pulse", SHORT).solve().history
        np.testing.assert_allclose(whole["probe"], np.sin(6 * np.pi * whole["t"]) / 4, atol=1e-3)
        first = load("pulse", SHORT | {"time.end": 0.06}).solve(self.scratch)
        restarted, handed = load("pulse", SHORT), load("pulse", SHORT)
        restarted.restart(self.scratch)
        handed.start_from(first)
        for rest in [restarted, handed]:
            self.assertAlmostEqual(rest.probe("T", [0.5, 0.5]), first.quantity("probe"))
            np.testing.assert_allclose(rest.solve().history["probe"], whole["probe"], atol=1e-9)
        self.assertRaisesRegex(thermovem.InputError, "as it goes", first.write, self.scratch)

    def test_estimates_and_sensitivities_of_a_fin(self):
        # T = sinh(m x)/sinh(m), so the heat flow at x = 1 is m coth(m).
        fin = load(conduction({"generator": "quads", "cells": [3, 1]}, 0, "-m^2*T"), {
            "parameters.m": 1, "quantities.q": {"heat_flow": "right"},
            "physics.heat.boundary": [{"on": "left", "temperature": 0},
                                      {"on": "right", "temperature": 1}],
            "accuracy.estimate": True, "sensitivities.parameters": ["m"]})
        fin.set_parameter("m", 3)
        error = abs(fin.solve().quantity("q") - 3 / np.tanh(3))
        self.assertTrue(error <= fin.estimates["q"] <= 10 * error)
        self.assertAlmostEqual(fin.sensitivities["q"]["m"], 1 / np.tanh(3) - 3 / np.sinh(3)**2,
                               delta=3 * fin.estimates["q"])

    def test_an_adapted_solution_is_the_one_that_is_read(self):
        plate = load(conduction({"generator": "quads", "cells": [2, 2]}, 0, "load"), {
            "parameters.load": 1, "quantities.mean": {"mean": "T"}, "accuracy.tolerance": 1e-6})
        for heating in [1, 2]:  # The torsion of a square bar, by its Fourier series.
            plate.set_parameter("load", heating)
            odd = np.arange(1, 200, 2)
            exact = heating * (1 / 12 - 16 / np.pi**5 * np.sum(np.tanh(odd * np.pi / 2) / odd**5))
            plate.solve(self.scratch)
            self.assertAlmostEqual(plate.quantity("mean") / exact, 1, delta=1e-6)
            self.assertEqual(len(plate.mesh.cells), plate.summary["mesh"]["cells"])
            self.assertAlmostEqual(plate.probe("T", [0.5, 0.5]) / heating, 0.07367, delta=1e-4)

    def test_the_statistics_of_a_lognormal_conductivity(self):
        summary = thermovem.uncertainty(conduction({"generator": "quads", "cells": [2, 2]}, "x"), {
            "parameters.k": 1, "physics.heat.conductivity": "k",
            "quantities.q": {"heat_flow": "right"},
            "uncertain.k": {"distribution": "lognormal", "median": 1, "sigma": 0.5}},
            output=self.scratch, threads=1)
        flow = summary["statistics"]["q"]
        self.assertAlmostEqual(flow["mean"], np.exp(0.125), 3)
        self.assertAlmostEqual(flow["deviation"], np.exp(0.125) * np.sqrt(np.expm1(0.25)), 3)
        self.assertTrue((self.scratch / "report.html").exists())

    def test_a_notebook_gets_the_report(self):
        cavity = load("cavity", {"output.formats": [], "parameters.Ra": 1e3})
        self.assertIsNone(cavity._repr_html_())
        frame = cavity.solve()._repr_html_()
        page = html.unescape(re.fullmatch(r'<div><iframe sandbox srcdoc="([^"<>]*)"[^<>]*>'
                                          r'</iframe></div>', frame)[1])
        self.assertIn(f"{cavity.quantity('Nu'):.8g}", page)
        self.assertIn("data:image/png", page)

    def test_paths_hold_when_the_working_directory_changes(self):
        thermovem.read_mesh({"generator": "quads", "cells": [2, 2]}).write(self.scratch / "é.vtu")
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(self.scratch)
        plate = load(conduction({"file": "é.vtu"}, "a*x"), {"parameters.a": 1})
        os.chdir("/")
        plate.set_parameter("a", 3)
        self.assertAlmostEqual(plate.solve().probe("T", [0.5, 0.5]), 1.5)


class Failures(ModuleTest):
    def test_messages_are_the_commands(self):
        broken = self.scratch / "broken.toml"
        broken.write_text((CASES / "cavity.toml").read_text().replace("viscosity", "viscocity"))
        for case in [broken, self.scratch / "missing.toml"]:
            with self.assertRaises(thermovem.InputError) as raised:
                load(case)
            self.assertEqual(f"error: {raised.exception}\n", self.command("run", case).stderr)

    def test_wrong_values_are_named(self):
        endless = {}
        endless["again"] = endless
        for overrides, message in [
                ({"mesh.cels": 3}, "overrides: mesh.cels: .*'cells'"),
                ({"parameters.Ra": None}, "parameters.Ra: .*NoneType"),
                ({"parameters": {"Ra": [1, len]}}, r"parameters.Ra\[1\]: .*as a formula"),
                ({"parameters.Ra": np.inf}, "finite"),
                ({"mesh.generator": 'a"\\\n\x7f\N{SNOWMAN}'}, 'a"\\\\\n\x7f\N{SNOWMAN}'),
                ({"output.formats": ["vtk2"]}, "vtk2"),
                ({"parameters": endless}, "nested")]:
            self.assertRaisesRegex(thermovem.InputError, message, load, "cavity", overrides)
        cavity = load("cavity")
        self.assertRaisesRegex(thermovem.InputError, "'Ra'", cavity.set_parameter, "ra", 1)
        self.assertRaisesRegex(thermovem.InputError, "'Nu'", cavity.solve().quantity, "nu")
        self.assertRaisesRegex(thermovem.InputError, "accuracy", lambda: cavity.estimates)

    def test_a_failed_solve_gives_no_number(self):
        cavity = load("cavity", {"solver.max_iterations": 1, "solver.coupling": "fixed_point"})
        self.assertRaises(thermovem.NotConverged, cavity.solve, self.scratch)
        self.assertRaises(thermovem.InputError, cavity.quantity, "Nu")
        self.assertIn("Not converged", cavity.report())
        self.assertTrue((self.scratch / "unconverged/report.html").exists())

    def test_no_number_is_given_for_a_state_that_was_not_solved(self):
        cavity = load("cavity")
        self.assertRaisesRegex(thermovem.InputError, "cannot write", cavity.solve, __file__)
        self.assertRaisesRegex(thermovem.InputError, "call solve", cavity.probe, "T", [0.5, 0.5])
        cavity.solve().start_from(load("cavity", {"parameters.Ra": 1}).solve())
        self.assertRaisesRegex(thermovem.InputError, "call solve", cavity.quantity, "Nu")

    def test_a_doubtful_result_warns(self):
        cavity = load("cavity", {"physics.heat.boundary[1].on": "top", "parameters.Ra": 1})
        with warnings.catch_warnings():
            warnings.simplefilter("error", thermovem.ResultWarning)
            self.assertRaises(thermovem.ResultWarning, cavity.solve)
        self.assertIn("corner", [warning.kind for warning in cavity.warnings])
