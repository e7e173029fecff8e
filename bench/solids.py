"""The tables of three dimensions: iterations as the mesh is refined, and millions of unknowns."""
from programs import Result, cells, header, ours, row

STOKES = "bench/stokes_cube"
CUBE = "cases/heated_cube"
BALL = "(x - 0.45)^2 + (y - 0.5)^2 + (z - 0.55)^2 < 0.07 ? 1e5 : 1"
# Each has a case, its settings, and the cells along a side of its meshes.
FAMILIES: dict[str, tuple[str, list[str], tuple[int, ...]]] = {
    "Stokes, cubes": (STOKES, [], (12, 16, 32)),
    "Stokes, tetrahedra": (STOKES, ["mesh.generator=tets"], (10, 20)),
    "Stokes, Voronoi": (STOKES, ["mesh.generator=cvt"], (8, 12)),
    "Viscosity 1e5^y": (STOKES, ["physics.flow.viscosity=1e5^y"], (12, 24)),
    "A ball 1e5 times as viscous": (STOKES, [f"physics.flow.viscosity={BALL}"], (12, 16)),
    "Lid at Re = 1000": ("cases/lid_driven_cube", ["discretisation.order=2"], (12, 18)),
}


def coarse_solver(result: Result) -> str:
    by_multigrid = result.report["multigrid_setups"]
    return ("factors" if by_multigrid == 0 else
            "multigrid" if by_multigrid == result.report["factorisations"] else "both")


def solids() -> None:
    header("Problem", "cells", "unknowns", "coarse level", "longest solve", "iterations in all",
           "seconds", "MB")
    for name, (case, settings, sides) in FAMILIES.items():
        for n in sides:
            result = ours(case, [*settings, cells(n, n, n)])
            row(name, result.report["mesh"]["cells"], result.unknowns, coarse_solver(result),
                result.report["longest_linear_solve"], result.report["linear_iterations"],
                result.seconds, round(result.megabytes))


def millions() -> None:
    header("Heated cube", "unknowns", "coarse level", "Nu", "longest solve", "iterations in all",
           "seconds", "GB")
    sides = (20, 44)
    results = [ours(CUBE, ["discretisation.order=2", cells(n, n, n)]) for n in sides]
    for n, result in zip(sides, results):
        row(f"{n}^3", result.unknowns, coarse_solver(result),
            f"{result.report['quantities']['Nu']:.5f}", result.report["longest_linear_solve"],
            result.report["linear_iterations"], result.seconds, result.megabytes / 1024)
    small, large = results
    row("ratio", large.unknowns / small.unknowns, "", "", "", "", large.seconds / small.seconds,
        large.megabytes / small.megabytes)
