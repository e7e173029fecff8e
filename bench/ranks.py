"""The table of runs under MPI: each rank's memory, and what it sends."""
from programs import cells, header, ours, row

# Each has a case, the cells along a side, and its dimension.
PROBLEMS = {"Test 1": ("cases/paper_test1", 260, 2), "Stokes cube": ("bench/stokes_cube", 28, 3)}


def ranks() -> None:
    header("Problem", "unknowns", "ranks", "GMRES iterations", "peak MB of a rank",
           "of one rank's", "MB that a rank sends")
    for name, (case, side, dimension) in PROBLEMS.items():
        alone = 0.0
        # The last run has half as many cells along a side, to show what the traffic follows.
        for count, n in ((1, side), (2, side), (4, side), (4, side // 2)):
            # One rank alone would turn to multigrid, which several cannot.
            method = ["solver.linear_method=two_level"] if dimension == 3 else []
            result = ours(case, [cells(*[n] * dimension), *method], ranks=count)
            alone = alone or result.megabytes
            row(name, result.unknowns, count, result.report["linear_iterations"],
                round(result.megabytes), result.megabytes / alone if n == side else "",
                result.report["mpi"]["iteration_bytes"] / 1e6 if count > 1 else "")
