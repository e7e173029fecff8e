"""Plugins and a program built with the release's headers, run with the present library."""
import math
import os
import unittest
from pathlib import Path

from harness import PROGRAM, CommandTest, rows, summary

BINARIES = Path(os.environ["RELEASE_BINARIES"])
FROZEN = Path(__file__).resolve().parent / "frozen"
THINNING = "laws.mu.plugin=thinning"
RELEASED_PHYSICS = ("physics.flow.plugin=release_navier_stokes", "physics.heat.plugin=release_heat")


class Binaries(CommandTest):
    def result(self, case, *settings):
        self.solve(FROZEN / f"{case}.toml", "output.formats=[]", *settings,
                   options=("--plugin-path", BINARIES))
        return summary(self.out)

    def test_the_layouts_are_those_of_the_release(self):
        release, present = (self.call([BINARIES / f"{version}_layout"]).stdout.splitlines()
                            for version in ("release", "present"))
        self.assertGreater(len(release), 70)
        self.assertEqual(release, present)

    def test_the_library_keeps_its_name(self):
        self.assertTrue((Path(PROGRAM).parent.parent / "lib/libthermovem.so.1").exists())

    def test_a_law_gives_the_exact_shear_flow(self):
        result = self.result("examples/thinning", THINNING, "mesh.cells=[3, 3]")
        self.assertLess(result["errors"]["u"]["h1"], 1e-8)
        self.assertAlmostEqual(result["quantities"]["stress"], 2, 8)

    def test_scalar_and_vector_physics_converge_at_the_rate_of_their_order(self):
        for case in "species", "brinkman":
            coarse, fine = (
                self.result(f"examples/{case}", "discretisation.order=3",
                            f"mesh={{generator='quads', cells=[{n}, {n}], distortion=0.1}}")
                for n in (6, 12))
            self.assertLess(fine["divergence"], 1e-11)
            for field, norms in fine["errors"].items():
                norm = "l2" if field == "p" else "h1"
                with self.subTest(case=case, field=field):
                    self.assertGreater(math.log2(coarse["errors"][field][norm] / norms[norm]), 2.7)

    def test_a_scalar_physics_turns_round_an_axis_and_a_vector_one_is_refused(self):
        # All the heat of a source of 4 leaves a rod of volume pi through its side.
        rod = self.result("cases/heated_cavity", "mesh={generator='cvt', cells=[3,3], axis='x'}",
                          "physics={heat={plugin='release_heat', conductivity=1, source=4,"
                          "boundary=[{on='top', temperature=0}]}}", "solver={}",
                          "quantities={q={heat_flow='top'}}")
        self.assertAlmostEqual(rod["quantities"]["q"], -4 * math.pi, 7)
        done = self.solve(FROZEN / "examples/brinkman.toml", "mesh.axis=x", status=2,
                          options=("--plugin-path", BINARIES))
        self.assertIn("mesh.axis", done.stderr)

    def test_a_law_and_a_coupling_serve_in_3d_and_a_physics_is_refused_there(self):
        cube = ("mesh={generator='hexes', cells=[2, 2, 2]}", "solver={coupling='relaxed'}",
                "physics={heat={plugin='heat', conductivity='mu', boundary=[{on='all',"
                "temperature='z'}]}}", "laws={mu={plugin='thinning', mu0=3, temperature=0}}",
                "quantities={q={heat_flow='front'}}")
        result = self.result("cases/heated_cavity", *cube)
        self.assertAlmostEqual(result["quantities"]["q"], 3, 5)
        done = self.solve(FROZEN / "cases/heated_cavity.toml", *cube, RELEASED_PHYSICS[1], status=2,
                          options=("--plugin-path", BINARIES))
        for words in "release_heat", "two dimensions only", "THERMOVEM_PHYSICS_2D_3D":
            self.assertIn(words, done.stderr)

    def test_their_derivatives_agree_with_differences(self):
        for case, *words in ["species"], ["brinkman"], ["thinning", "--set", THINNING]:
            self.call([PROGRAM, "check", FROZEN / f"examples/{case}.toml", "--jacobian",
                       "--set", "mesh.cells=[3, 3]", "--plugin-path", BINARIES, *words])

    def test_the_released_physics_and_newton_give_the_published_nusselt_number(self):
        result = self.result("cases/heated_cavity", *RELEASED_PHYSICS, "parameters.Ra=1e4",
                             "mesh.cells=[6, 6]", "solver.coupling=release_newton")
        self.assertAlmostEqual(result["quantities"]["Nu"], 2.2448, delta=2e-3)

    def test_a_released_physics_has_its_boundary_terms_and_its_balance(self):
        # T = x^2 + 2 t: a flux of 2 enters on the right, and is all stored.
        result = self.result("stored/unsteady", RELEASED_PHYSICS[1])
        self.assertAlmostEqual(result["quantities"]["middle"], 2.25, 7)
        for term in "conducted_in", "stored":
            self.assertAlmostEqual(result["balances"]["T"][term], 2, 7)

    def test_a_coupling_and_a_linear_solver_give_the_exact_shear_flow(self):
        for name, setting in (
                ("relaxed", "solver={coupling='relaxed', tolerance=1e-11, max_iterations=200}"),
                ("dense", "solver.linear=dense")):
            result = self.result("examples/thinning", THINNING, "mesh.cells=[3, 3]", setting)
            self.assertIn(name, result["plugins"])
            self.assertLess(result["errors"]["u"]["h1"], 1e-8)

    def test_a_generator_makes_its_mesh_with_its_names(self):
        result = self.result(
            "examples/thinning", THINNING, "mesh={generator='strips', count=4, height='1 + x'}",
            "quantities={roof={integral=1, on='roof'}, first={integral=1, region='first'}}")
        self.assertAlmostEqual(result["mesh"]["area"], 1.5, 12)
        self.assertAlmostEqual(result["quantities"]["roof"], math.sqrt(2), 12)
        self.assertAlmostEqual(result["quantities"]["first"], 9 / 32, 12)
        self.assertLess(result["errors"]["T"]["h1"], 1e-8)

    def test_a_reader_and_a_writer_carry_the_exact_solution(self):
        self.result("examples/thinning", THINNING, "output={formats=['centroids'], sampled='u_x'}",
                    f"mesh={{file='{FROZEN}/examples/square.polygons'}}")
        written = rows(self.out / "centroids-0.csv")
        self.assertEqual(len(written), 2)
        for row, y in zip(sorted(written, key=lambda row: float(row["y"])), (5 / 12, 3 / 4)):
            self.assertAlmostEqual(float(row["y"]), y, 12)
            self.assertAlmostEqual(float(row["value"]), y + y * y / 2, 7)

    def test_the_embedding_program_gives_the_published_nusselt_numbers(self):
        printed = self.call([BINARIES / "frozen_embed", FROZEN / "cases/heated_cavity.toml"]).stdout
        lines = [line.split() for line in printed.splitlines()]
        # De Vahl Davis (1983). By symmetry the centre is at the mean temperature.
        self.assertEqual([(f"{float(words[3]):.2f}", words[5]) for words in lines],
                         [("1.12", "0.5000"), ("2.24", "0.5000"), ("4.52", "0.5000")])


unittest.main()
