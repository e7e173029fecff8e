"""Prints the tables of docs/performance.md. Accuracy is checked before any time is reported."""
import math
import sys
from dataclasses import dataclass
from functools import partial

from programs import Result, best, dolfinx, freefem, ours

NUSSELT = 8.8252


@dataclass
class Race:
    problem: str
    target: float
    settings: list[str]
    dolfinx: tuple[int, int]  # Cells along a side, and degree.
    freefem: tuple[int, int]
    finer: list[str]  # Must meet the target too.
    voronoi: list[str]

    def run(self, *more: str, threads: int = 1, output: bool = False) -> Result:
        case = "paper_test1" if self.problem == "manufactured" else "heated_cavity"
        return self.checked(ours(case, [*self.settings, *more], threads, output=output))

    def error(self, result: Result) -> float:
        report = result.report
        if self.problem == "heated_cavity":
            return abs((report.get("nusselt") or report["quantities"]["Nu"]) / NUSSELT - 1)
        if "errors" in report:
            return max(report["errors"][field]["h1"] for field in "uT")
        return max(report["u_h1"], report["T_h1"])

    def checked(self, result: Result) -> Result:
        if not self.error(result) <= self.target:
            raise SystemExit(f"an error of {self.error(result):.3g} misses {self.target:g}")
        return result


SQUARES = "mesh.distortion=0"
RACES = {
    "A": Race("manufactured", 1e-5, [SQUARES, "discretisation.order=8", "mesh.cells=[5,5]"],
              (4, 8), (29, 4), ["mesh.cells=[6,6]", "mesh.cells=[7,7]"], []),
    "B": Race("manufactured", 4.2e-4, [SQUARES, "mesh.cells=[128,128]"], (128, 2), (128, 2),
              ["mesh.cells=[136,136]"], ["mesh.generator=cvt"]),
    "C": Race("heated_cavity", 1e-4, ["mesh.cells=[8,8]"], (5, 5), (8, 4),
              [f"mesh.cells=[{n},{n}]" for n in range(9, 13)], []),
    "D": Race("heated_cavity", 1e-6, ["mesh.cells=[32,32]"], (32, 4), (32, 4), [],
              ["mesh.generator=cvt"]),
}
PHASES = {
    "mesh and spaces": ("mesh", "model", "spaces", "pattern"),
    "residuals": ("checks", "residuals", "derivatives"),
    "Jacobians": ("jacobians",),
    "factorisations": ("factorisations",),
    "substitutions": ("substitutions",),
    "results": ("quantities", "errors"),
}


def row(*cells: object) -> None:
    print("|", " | ".join(f"{c:.3g}" if isinstance(c, float) else str(c) for c in cells), "|",
          flush=True)


def header(*names: str) -> None:
    print()
    row(*names)
    row(*["---"] * len(names))


def phase_table(results: dict[str, Result]) -> None:
    header("Seconds", *PHASES, "the rest", "in all", "direct solver's share")
    for name, result in results.items():
        seconds = result.report["seconds"]
        parts = [sum(seconds.get(key, 0.0) for key in keys) for keys in PHASES.values()]
        share = (seconds["factorisations"] + seconds["substitutions"]) / result.seconds
        row(name, *(f"{part:.3f}" for part in [*parts, result.seconds - sum(parts)]),
            result.seconds, f"{share:.0%}")


def races() -> None:
    timed = {}
    header("Race", "error", "thermovem s", "MB", "DOLFINx s", "MB", "ratio", "FreeFEM s", "ratio")
    for name, race in RACES.items():
        for finer in race.finer:
            race.run(finer)
        runs = [partial(race.run), partial(dolfinx, race.problem, *race.dolfinx)]
        if race.voronoi:
            runs.append(partial(race.run, *race.voronoi))
        own, rival, *on_voronoi = best(3 if race.voronoi else 7, *runs)
        second = race.checked(freefem(race.problem, *race.freefem))
        race.checked(rival)
        for label, result in zip((name, f"{name}, Voronoi"), (own, *on_voronoi)):
            timed[label] = result
            row(label, race.error(result), result.seconds, round(result.megabytes), rival.seconds,
                round(rival.megabytes), rival.seconds / result.seconds, second.seconds,
                second.seconds / result.seconds)
    timed["Test 1, CVT 64x64"], = best(3, partial(
        ours, "paper_test1", [SQUARES, "mesh.generator=cvt", "mesh.cells=[64,64]"]))
    phase_table(timed)


def threads() -> None:
    header("Race", "one thread s", "two threads s", "ratio")
    for name, race in RACES.items():
        meshes: dict[str, list[str]] = {name: []}
        if race.voronoi:
            meshes[f"{name}, Voronoi"] = race.voronoi
        for label, more in meshes.items():
            one, two = best(3 if race.voronoi else 15,
                            *(partial(race.run, *more, threads=count) for count in (1, 2)))
            row(label, one.seconds, two.seconds, one.seconds / two.seconds)


def startup() -> None:
    header("Case", "whole process ms")
    result, = best(30, partial(ours, "paper_test1", ["mesh.cells=[2,2]"]))
    row("Test 1, 2x2 cells", 1e3 * result.seconds)


def output() -> None:
    header("Race", "no output s", "default output s", "added", "in the writers s")
    for name in "BD":
        bare, full = best(9, RACES[name].run, partial(RACES[name].run, output=True))
        row(name, bare.seconds, full.seconds, f"{full.seconds / bare.seconds - 1:.0%}",
            full.report["seconds"]["output"])


def scaling() -> None:
    results = {f"{n}x{n}": ours("paper_test1", [f"mesh.cells=[{n},{n}]"]) for n in (160, 512)}
    header("Cells", "unknowns", "GB", "H1 error of T", "H1 error of u")
    for name, result in results.items():
        row(name, sum(result.report["unknowns"].values()), result.megabytes / 1024,
            *(result.report["errors"][field]["h1"] for field in "Tu"))
    coarse, fine = (result.report["errors"] for result in results.values())
    row("rate", "", "", *(math.log(coarse[f]["h1"] / fine[f]["h1"], 512 / 160) for f in "Tu"))
    phase_table(results)


def ranks() -> None:
    header("Ranks", "unknowns", "seconds", "peak MB of a rank", "of one rank's")
    results = {n: ours("paper_test1", ["mesh.cells=[260,260]"], ranks=n) for n in (1, 2, 4)}
    for count, result in results.items():
        row(count, sum(result.report["unknowns"].values()), result.seconds,
            round(result.megabytes), result.megabytes / results[1].megabytes)


if __name__ == "__main__":
    tables = {table.__name__: table for table in (races, threads, startup, output, scaling, ranks)}
    unknown = set(sys.argv[1:]) - set(tables)
    if unknown:
        raise SystemExit(f"no table {', '.join(unknown)}; choose from {', '.join(tables)}")
    for table_name in sys.argv[1:] or ["races"]:
        tables[table_name]()
