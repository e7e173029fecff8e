"""Prints the tables of docs/performance.md. Accuracy is checked before any time is reported."""
import math
import sys
from dataclasses import dataclass, field
from functools import partial

from programs import Result, best, dolfinx, freefem, header, ours, row
from ranks import ranks
from solids import millions, solids

TEST_1 = "cases/paper_test1"


@dataclass
class Problem:
    case: str
    script: str  # The peers'.
    # The published value, and its names in our summary and in theirs. Without it, H1 errors count.
    reference: tuple[float, str, str] | None = None

    def error(self, result: Result) -> float:
        report = result.report
        if self.reference:
            value, our_name, their_name = self.reference
            return abs((report.get(their_name) or report["quantities"][our_name]) / value - 1)
        if "errors" in report:
            return max(errors["h1"] for errors in report["errors"].values() if "h1" in errors)
        return max(value for name, value in report.items() if name.endswith("_h1"))


@dataclass
class Race:
    problem: Problem
    target: float
    settings: list[str]
    dolfinx: tuple[int, ...]  # Cells along a side, and degree.
    freefem: tuple[int, int] | None = None
    finer: list[str] = field(default_factory=list)  # Must meet the target too.
    variants: dict[str, list[str]] = field(default_factory=dict)  # Other meshes, by name.
    repeats: int = 5
    peer_start: tuple[int, int] | None = None  # The coarser space from which DOLFINx is fastest.

    def run(self, *more: str, threads: int = 1, output: bool = False) -> Result:
        return self.checked(
            ours(self.problem.case, [*self.settings, *more], threads, output=output))

    def checked(self, result: Result) -> Result:
        if not (error := self.problem.error(result)) <= self.target:
            raise SystemExit(f"an error of {error:.3g} misses {self.target:g}")
        return result


MANUFACTURED = Problem(TEST_1, "manufactured")
CAVITY = Problem("cases/heated_cavity", "heated_cavity", (8.8252, "Nu", "nusselt"))
CYLINDER = Problem("cases/cylinder", "cylinder", (5.57953523384, "drag", "drag"))
CUBE = Problem("cases/heated_cube", "heated_cube", (4.337, "Nu", "nusselt"))
STOKES = Problem("bench/stokes_cube", "stokes_cube")

# The peers stop at this change too, and begin their continuations at this Rayleigh number.
PEERS_TOLERANCE = "solver.tolerance=1e-7"
AS_THE_PEERS = [PEERS_TOLERANCE, "solver.continuation={parameter='Ra', from=3e3}"]
SQUARES = "mesh.distortion=0"
VORONOI = ["mesh.generator=cvt"]
TRIANGLES = ["mesh.generator=triangles", "mesh.distortion=0.25"]
RACES = {
    "A": Race(MANUFACTURED, 1e-5, [SQUARES, "discretisation.order=8", "mesh.cells=[5,5]",
                                   "solver.coarse_start=false"],
              (4, 8), (29, 4), ["mesh.cells=[6,6]", "mesh.cells=[7,7]"], repeats=7),
    "B": Race(MANUFACTURED, 4.2e-4, [SQUARES, "mesh.cells=[128,128]"], (128, 2), (128, 2),
              ["mesh.cells=[136,136]"],
              # These are the coarsest meshes of their kinds that meet the target.
              {"Voronoi": [*VORONOI, "mesh.cells=[125,125]"],
               "triangles": [*TRIANGLES, "mesh.cells=[125,125]"]}),
    "C": Race(CAVITY, 1e-4, [*AS_THE_PEERS, "mesh.cells=[8,8]"], (5, 5), (8, 4),
              [f"mesh.cells=[{n},{n}]" for n in range(9, 13)], repeats=7),
    "D": Race(CAVITY, 1e-6, [*AS_THE_PEERS, "mesh.cells=[32,32]"], (32, 4), (32, 4),
              variants={"Voronoi": VORONOI, "triangles": TRIANGLES}, peer_start=(8, 4)),
    "E": Race(CYLINDER, 1e-6, ["discretisation.order=4", "mesh.size='0.2*(1 + x/2.2)'",
                               "mesh.shapes[1].size=0.03", PEERS_TOLERANCE], (6, 4),
              finer=["mesh.shapes[1].size=0.02", "mesh.size='0.16*(1 + x/2.2)'",
                     "mesh.size='0.12*(1 + x/2.2)'"], repeats=7),
    "F": Race(CUBE, 1e-3, [*AS_THE_PEERS, "discretisation.order=4", "mesh.cells=[4,4,4]"], (4, 3),
              finer=["mesh.cells=[5,5,5]", "mesh.cells=[6,6,6]"], peer_start=(4, 2)),
    # The meshes are equal here, and not the errors. The variant's error is below the peer's.
    "G": Race(STOKES, 3e-3, [], (24,), repeats=1,
              variants={"equal error": ["discretisation.order=4", "mesh.cells=[6,6,6]"]}),
}
PHASES = {
    "mesh and spaces": ("mesh", "model", "spaces", "pattern", "transfer"),
    "residuals": ("checks", "residuals", "derivatives"),
    "Jacobians": ("jacobians",),
    "factorisations": ("factorisations",),
    "substitutions": ("substitutions",),
    "results": ("quantities", "errors"),
}


def phase_table(results: dict[str, Result]) -> None:
    header("Seconds", *PHASES, "the rest", "in all", "direct solver's share")
    for name, result in results.items():
        seconds = result.report["seconds"]
        parts = [sum(seconds.get(key, 0.0) for key in keys) for keys in PHASES.values()]
        share = (seconds["factorisations"] + seconds["substitutions"]) / result.seconds
        row(name, *(f"{part:.3f}" for part in [*parts, result.seconds - sum(parts)]),
            result.seconds, f"{share:.0%}")


def bound_table(results: dict[str, Result], peer_seconds: dict[str, float]) -> None:
    """The ratios to DOLFINx at its fastest that would be left if whole phases took no time."""
    header("Race", "with free residuals and Jacobians", "with a free linear solver",
           "with only start-up and mesh", "without start-up, mesh and results")
    for name, result in results.items():
        seconds = result.report["seconds"]
        assembly, solver, results_seconds = (
            sum(seconds.get(key, 0.0) for phase in phases for key in PHASES[phase])
            for phases in (("residuals", "Jacobians"), ("factorisations", "substitutions"),
                           ("results",)))
        # The phases leave out the loading of the program and of its plugins.
        before = result.seconds - sum(seconds.values()) + seconds["total"] + seconds["mesh"]
        row(name, *(peer_seconds[name] / left for left in (
            result.seconds - assembly, result.seconds - solver, before,
            result.seconds - before - results_seconds)))


def against(peer: Result | None, own: Result) -> tuple[object, object]:
    return (peer.seconds, peer.seconds / own.seconds) if peer else ("", "")


def meshes_of(name: str) -> dict[str, list[str]]:
    return {name: [], **{f"{name}, {mesh}": more for mesh, more in RACES[name].variants.items()}}


def races() -> None:
    timed = {}
    peer_seconds = {}
    header("Race", "error", "thermovem s", "MB", "DOLFINx error", "s", "MB", "ratio",
           "with a coarse start, s", "ratio", "FreeFEM s", "ratio")
    for name, race in RACES.items():
        for finer in race.finer:
            race.run(finer)
        meshes = meshes_of(name)
        peer = partial(dolfinx, race.problem.script, *race.dolfinx)
        peers = [peer, partial(peer, "--start", *race.peer_start)] if race.peer_start else [peer]
        results = best(race.repeats, *peers,
                       *(partial(race.run, *more) for more in meshes.values()))
        rival = race.checked(results[0])
        started = race.checked(results[1]) if race.peer_start else None
        second = race.checked(freefem(race.problem.script, *race.freefem)) if race.freefem else None
        for label, result in zip(meshes, results[len(peers):]):
            timed[label] = result
            peer_seconds[label] = min(other.seconds for other in results[:len(peers)])
            row(label, race.problem.error(result), result.seconds, round(result.megabytes),
                race.problem.error(rival), rival.seconds, round(rival.megabytes),
                rival.seconds / result.seconds, *against(started, result), *against(second, result))
    phase_table(timed)
    bound_table(timed, peer_seconds)


def threads() -> None:
    header("Race", "one thread s", "two threads s", "ratio")
    for name, race in RACES.items():
        for label, more in meshes_of(name).items():
            one, two = best(race.repeats,
                            *(partial(race.run, *more, threads=count) for count in (1, 2)))
            row(label, one.seconds, two.seconds, one.seconds / two.seconds)


def startup() -> None:
    header("Case", "whole process ms")
    result, = best(30, partial(ours, TEST_1, ["mesh.cells=[2,2]"]))
    row("Test 1, 2x2 cells", 1e3 * result.seconds)


def output() -> None:
    header("Race", "no output s", "default output s", "added", "in the writers s")
    for name in "BD":
        bare, full = best(9, RACES[name].run, partial(RACES[name].run, output=True))
        row(name, bare.seconds, full.seconds, f"{full.seconds / bare.seconds - 1:.0%}",
            full.report["seconds"]["output"])


def scaling() -> None:
    results = {f"{n}x{n}": ours(TEST_1, [f"mesh.cells=[{n},{n}]"]) for n in (160, 512)}
    header("Cells", "unknowns", "GB", "H1 error of T", "H1 error of u")
    for name, result in results.items():
        row(name, result.unknowns, result.megabytes / 1024,
            *(result.report["errors"][field]["h1"] for field in "Tu"))
    coarse, fine = (result.report["errors"] for result in results.values())
    row("rate", "", "", *(math.log(coarse[f]["h1"] / fine[f]["h1"], 512 / 160) for f in "Tu"))
    phase_table(results)


if __name__ == "__main__":
    tables = {table.__name__: table
              for table in (races, threads, startup, output, scaling, solids, millions, ranks)}
    unknown = set(sys.argv[1:]) - set(tables)
    if unknown:
        raise SystemExit(f"no table {', '.join(unknown)}; choose from {', '.join(tables)}")
    for table_name in sys.argv[1:] or ["races"]:
        tables[table_name]()
