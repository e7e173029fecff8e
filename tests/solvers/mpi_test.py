"""Runs on several ranks, against serial ones."""
import os
import unittest
from pathlib import Path

from harness import CommandTest, summary

ROOT = Path(__file__).resolve().parents[2]
CAVITY = (ROOT / "cases/heated_cavity.toml", "mesh.cells=[6,6]", "parameters.Ra=1e5")
CYLINDER = (ROOT / "cases/cylinder.toml", "mesh.size=0.1", "mesh.shapes[1].size=0.02")
CUBE = (ROOT / "cases/heated_cube.toml", "mesh.cells=[3,3,3]", "parameters.Ra=1e4",
        "discretisation.order=2")
BRINKMAN = (ROOT / "examples/brinkman.toml",
            "quantities={load={force='left'}, peak={max='u_y'}, heat={heat_flow='top'}}")


class Ranks(CommandTest):
    def launched(self, ranks, *case, linear="petsc", **where):
        as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
        return ["mpirun", *as_root, "--oversubscribe", "-n", str(ranks),
                *self.words(*case, f"solver.linear={linear}", **where)]

    def assert_same(self, ours, serial):
        self.assertEqual(ours["unknowns"], serial["unknowns"])
        self.assertLess(ours["divergence"], 1e-12)
        for name, expected in serial["quantities"].items():
            pairs = zip(ours["quantities"][name], expected) if isinstance(expected, list) else [
                (ours["quantities"][name], expected)]
            for value, wanted in pairs:
                self.assertAlmostEqual(value, wanted, delta=1e-9 * abs(wanted), msg=name)

    def compare(self, case, counts, linear="petsc"):
        case = (*case, "solver.tolerance=1e-11", "output.formats=[]")
        self.solve(*case, out=self.scratch / "serial")
        for ranks in counts:
            with self.subTest(ranks=ranks):
                self.call(self.launched(ranks, *case, linear=linear))
                self.assert_same(summary(self.out), summary(self.scratch / "serial"))

    def test_the_heated_cavity(self):
        self.compare(CAVITY, (1, 2, 3))

    def test_the_cylinder(self):
        self.compare(CYLINDER, (1, 2, 3))

    def test_the_heated_cube(self):
        self.compare(CUBE, (3,))

    def test_the_two_level_method_needs_few_more_iterations_than_on_one_process(self):
        for more in (["mesh.cells=[6,5,4]"], ["mesh.generator=tets"], ["mesh.generator=cvt"],
                     ["mesh.periodic=[['back', 'front']]", "discretisation.order=3"]):
            with self.subTest(more[0]):
                self.compare((*CUBE, "solver.linear_method=two_level", *more), (3,))
                ours, serial = summary(self.out), summary(self.scratch / "serial")
                # Single solves differ more, since the factors are renewed at other moments.
                ratio = ours["linear_iterations"] / serial["linear_iterations"]
                self.assertGreater(ratio, 0.7)
                self.assertLess(ratio, 1.5)

    def test_traffic_grows_with_the_cuts_and_not_with_the_cells(self):
        sent = []
        for length in (1, 4):
            self.call(self.launched(2, "hill", f"mesh.cells=[{40 * length},12]",
                                    "output.formats=[]"))
            sent.append(summary(self.out)["mpi"]["iteration_bytes"])
        self.assertGreater(sent[0], 0)
        self.assertLess(sent[1], 1.5 * sent[0])

    def test_periodic_and_axisymmetric_parts(self):
        self.compare((ROOT / "cases/tube_bank.toml",), (3,))
        self.compare((ROOT / "cases/oil_pipe.toml", "mesh.cells=[8,6]"), (2,))
        self.compare((ROOT / "cases/vortex_breakdown.toml", "mesh.cells=[4,8]", "parameters.Re=100",
                      "quantities={M={torque='bottom'}}"), (2,))

    def test_a_contact_across_ranks_and_its_integral_over_time(self):
        self.compare(("hill", "mesh.cells=[4,2]", "mesh.boundaries={joint='x == 0.5'}",
                      "physics.heat.boundary=[{on='left', temperature=1}, {on='joint', contact=2}]",
                      "time={end=1, step=0.25}",
                      "quantities={q={heat_flow='left'}, E={time_integral='q'}}"), (2, 3))

    def test_a_free_rotation(self):
        self.compare((ROOT / "cases/annulus.toml", "mesh.size=0.4", "parameters.Ra=100",
                      "physics.flow.boundary=[{on='all', slip=true}]",
                      "physics.flow.force=['x*(x^2 - y^2)', 'y*(x^2 - y^2)']"), (2,))

    def test_a_plugin_from_outside(self):
        self.compare(BRINKMAN, (1, 2, 3))

    def test_a_released_linear_solver_is_given_whole_vectors(self):
        self.compare(CAVITY, (1, 3), linear="release_petsc")
        self.compare(CUBE, (2,), linear="release_petsc")

    def test_released_couplings_are_given_whole_vectors(self):
        self.compare((*CAVITY, "solver.coupling=release_newton"), (3,))
        self.compare((*CAVITY, "solver.coupling=relaxed", "parameters.Ra=1e3"), (2,))

    def test_the_saddle_point_system_and_ranks_without_cells(self):
        self.compare((*CAVITY, "solver.formulation=saddle_point"), (2,))
        self.compare((*CAVITY, "mesh.cells=[2,1]", "parameters.Ra=1e3"), (3,))

    def test_a_state_saved_by_three_restarts_on_two(self):
        first = self.scratch / "first"
        self.call(self.launched(3, *CAVITY, "output.formats=['state']", out=first))
        self.call(self.launched(2, *CAVITY, "output.formats=[]", options=["--restart", first]))
        self.assertEqual(summary(self.out)["iterations"], 1)

    def test_an_error_in_one_ranks_cells_ends_all_with_one_message(self):
        done = self.call(self.launched(3, *CAVITY, "physics.flow.viscosity=1.8 - x - y"), 2)
        self.assertEqual(done.stderr.count("error:"), 1)
        self.assertIn("viscosity", done.stderr)

    def test_several_ranks_of_a_serial_solver_are_refused(self):
        done = self.call(self.launched(2, *CAVITY, linear="umfpack"), 2)
        self.assertEqual(done.stderr.count("solver.linear=petsc"), 1)
        self.assertFalse(self.out.exists())

    def test_options_reach_petsc_and_misspelt_ones_are_refused(self):
        case = (*CAVITY, "output.formats=[]")
        done = self.call(self.launched(2, *case, "solver.petsc.options=-ksp_converged_reason"))
        self.assertIn("Linear solve converged", done.stdout)
        for wrong in ("-ksp_typ gmres", "-ksp_type gmress"):
            done = self.call(self.launched(2, *case, f"solver.petsc.options={wrong}"), 2)
            self.assertIn("solver.petsc.options", done.stderr)

    def test_an_iterative_solver_that_fails_gives_no_result(self):
        weak = "solver.petsc.options=-ksp_type gmres -pc_type none -ksp_max_it 2"
        done = self.call(self.launched(2, "hill", "output.formats=[]", weak), 3)
        self.assertIn("DIVERGED_ITS", done.stderr)
        self.assertFalse(summary(self.out)["converged"])

    def test_a_lack_of_memory_is_not_called_a_singular_matrix(self):
        tight = "solver.petsc.options=-mat_mumps_icntl_23 1"
        done = self.call(self.launched(2, "hill", "mesh.cells=[80,80]", tight), 1)
        self.assertIn("out of memory", done.stderr)

    def test_option_files_lying_about_are_ignored(self):
        (self.scratch / ".petscrc").write_text("-ksp_type nonsense\n")
        self.call(self.launched(1, "hill", "output.formats=[]"), cwd=self.scratch)


if __name__ == "__main__":
    unittest.main()
