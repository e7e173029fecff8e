"""DOLFINx 0.5: air between a hot and a cold wall, in the unit square or cube, with Pr = 0.71.

Taylor-Hood elements and a temperature of the velocity's degree, on wall-graded triangles or
hexahedra. Newton's method is monolithic, with MUMPS, and keeps its factors once the updates are
small. It starts by continuation in Ra or, with --start, from the solution on a coarser space.
"""
import argparse
import json
from dataclasses import dataclass
from time import perf_counter
from typing import Any, Optional

import numpy as np
import ufl
from dolfinx import fem, geometry, mesh
from mpi4py import MPI
from petsc4py import PETSc
from ufl import div, dot, grad, inner

PRANDTL = 0.71
TOLERANCE = 1e-7
START_TOLERANCE = 5e-2  # Newton's method leaves about its square, which is the mesh's own error.
JIT = {"cffi_extra_compile_args": ["-O3", "-march=native", "-ffast-math", "-g0"],
       "cffi_libraries": ["m"]}


@dataclass
class Case:
    dimension: int
    rayleighs: list[float]  # One Newton step is taken at each but the last.
    grading: float
    hot: float  # The cold wall is colder by 1.
    renewing_update: float  # A larger update renews the factors.
    mumps: dict[str, int]


class Level:
    """The case on one mesh, at one degree."""

    def __init__(self, case: Case, n: int, degree: int) -> None:
        self.case, dimension = case, case.dimension
        self.mesh = (mesh.create_unit_square(MPI.COMM_SELF, n, n, ghost_mode=mesh.GhostMode.none)
                     if dimension == 2 else
                     mesh.create_unit_cube(MPI.COMM_SELF, n, n, n, mesh.CellType.hexahedron,
                                           mesh.GhostMode.none))
        X = self.mesh.geometry.x[:, :dimension]
        X[:] = 0.5 + 0.5 * np.tanh(case.grading * (2 * X - 1)) / np.tanh(case.grading)
        Pk, Pp = (ufl.FiniteElement("Lagrange", self.mesh.ufl_cell(), d)
                  for d in (degree, degree - 1))
        W = fem.FunctionSpace(self.mesh, ufl.MixedElement([ufl.VectorElement(Pk), Pp, Pk]))

        began = perf_counter()
        self.w, self.Ra = fem.Function(W), fem.Constant(self.mesh, 0.0)
        (u, p, T), (v, q, s) = ufl.split(self.w), ufl.TestFunctions(W)
        F = (PRANDTL * inner(grad(u), grad(v)) + dot(grad(u) * u, v) - p * div(v) - q * div(u)
             - self.Ra * PRANDTL * T * v[dimension - 1] + dot(grad(T), grad(s))
             + dot(u, grad(T)) * s) * ufl.dx(self.mesh, degree=2 * degree + 1)
        self.forms = fem.form([F, ufl.derivative(F, self.w)], jit_params=JIT)
        self.form_seconds = perf_counter() - began

        facet = dimension - 1
        self.mesh.topology.create_connectivity(facet, dimension)
        walls = mesh.exterior_facet_indices(self.mesh.topology)
        self.hot, self.cold = (
            fem.locate_dofs_topological(W.sub(2), facet, mesh.locate_entities_boundary(
                self.mesh, facet, lambda x: np.isclose(x[0], side))) for side in (0, 1))
        self.fixed = np.concatenate([fem.locate_dofs_topological(W.sub(0), facet, walls), self.hot,
                                     self.cold, W.sub(1).dofmap.cell_dofs(0)[:1]])
        self.fields = [np.unique(W.sub(i).dofmap.list.array) for i in (0, 2)]
        self.r = fem.petsc.create_vector(self.forms[0])
        self.w.sub(2).interpolate(lambda x: case.hot - x[0])
        self.iterations = self.factorisations = 0

    def start_from(self, coarse: "Level") -> None:
        tree = geometry.BoundingBoxTree(coarse.mesh, self.case.dimension, padding=1e-12)
        cells: Optional[np.ndarray] = None  # Both fields have the same nodes.

        def sample(field: Any, x: np.ndarray) -> np.ndarray:
            nonlocal cells
            points = np.ascontiguousarray(x.T)
            if cells is None:
                found = geometry.compute_collisions(tree, points)
                if self.case.dimension == 2:  # A hexahedron here is its own box.
                    found = geometry.compute_colliding_cells(coarse.mesh, found, points)
                cells = found.array[found.offsets[:-1]]
            return field.eval(points, cells).T

        for i in (0, 2):
            self.w.sub(i).interpolate(lambda x: sample(coarse.w.sub(i).collapse(), x))

    def residual(self) -> np.ndarray:
        self.r.zeroEntries()
        return fem.petsc.assemble_vector(self.r, self.forms[0]).array

    def solve(self, rayleighs: list[float], tolerance: float) -> None:
        A, step = fem.petsc.create_matrix(self.forms[1]), self.r.duplicate()
        ksp = PETSc.KSP().create(MPI.COMM_SELF)
        ksp.setOperators(A)
        ksp.setType("preonly")
        ksp.pc.setType("lu")
        ksp.pc.setFactorSolverType("mumps")
        for key, value in self.case.mumps.items():
            PETSc.Options()[key] = value
        ksp.setFromOptions()
        update = 1.0
        while self.iterations < len(rayleighs) or not update < tolerance:
            self.Ra.value = rayleighs[min(self.iterations, len(rayleighs) - 1)]
            self.iterations += 1
            if self.iterations > 40:
                raise SystemExit("Newton did not converge")
            if update > self.case.renewing_update:
                self.factorisations += 1
                A.zeroEntries()
                fem.petsc.assemble_matrix(A, self.forms[1]).assemble()
                A.zeroRows(self.fixed)
            self.residual()[self.fixed] = 0
            ksp.solve(self.r, step)
            self.w.x.array[:] -= step.array
            update = max(float(np.linalg.norm(step.array[i]) / np.linalg.norm(self.w.x.array[i]))
                         for i in self.fields)


def main(case: Case) -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("n", type=int)
    cli.add_argument("degree", type=int)
    cli.add_argument("--start", type=int, nargs=2, metavar=("N", "DEGREE"))
    args = cli.parse_args()

    began = perf_counter()
    levels = [Level(case, args.n, args.degree)]
    fine = levels[0]
    if args.start:
        levels.append(Level(case, *args.start))
        levels[1].solve(case.rayleighs, START_TOLERANCE)
        fine.start_from(levels[1])
    fine.solve(case.rayleighs[-1:] if args.start else case.rayleighs, TOLERANCE)
    nusselt = fine.residual()[fine.hot].sum()  # The consistent flux through the hot wall.
    seconds = perf_counter() - began - sum(level.form_seconds for level in levels)
    print(json.dumps({
        "peer": "dolfinx", "n": args.n, "degree": args.degree, "unknowns": fine.w.x.array.size,
        "iterations": fine.iterations, "factorisations": fine.factorisations, "nusselt": nusselt,
        "solve_seconds": seconds}))
