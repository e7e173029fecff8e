"""Runs thermovem and its peers, measures their time and memory, and prints tables."""
import json
import os
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = os.environ.get("THERMOVEM", str(ROOT / "build/bin/thermovem"))
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "SCOTCH_PTHREAD_NUMBER": "1"}
PEER_SETTINGS = {"PYTHONHASHSEED": "0", "FF_LOADPATH": "/usr/lib/freefem++",
                 "OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_pml": "ob1",
                 "OMPI_MCA_btl": "self"}


@dataclass
class Result:
    seconds: float  # Ours: the whole process. A peer's: its solve alone.
    megabytes: float  # The peak resident memory of the largest process.
    report: dict[str, Any]

    @property
    def unknowns(self) -> int:
        return sum(self.report["unknowns"].values())


def execute(words: Sequence[str], settings: dict[str, str]) -> tuple[float, float, str]:
    """Returns the wall time, the peak memory and the standard output."""
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        start = time.perf_counter()
        process = subprocess.Popen(words, stdout=out, stderr=err, cwd=ROOT / "bench/peers",
                                   env={**os.environ, **ONE_THREAD, **settings})
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        out.seek(0)
        err.seek(0)
        if status != 0:
            raise SystemExit(f"{' '.join(words)} failed:\n{err.read()[-2000:]}")
        return seconds, usage.ru_maxrss / 1024, out.read()


def ours(case: str, settings: Sequence[str], threads: int = 1, ranks: int = 0,
         output: bool = False) -> Result:
    launcher = []
    sets = list(settings) if output else [*settings, "output.formats=[]"]
    if ranks:
        launcher = ["mpirun", "--oversubscribe", "-n", str(ranks)]
        launcher += ["--allow-run-as-root"] if os.geteuid() == 0 else []
        sets.append("solver.linear=petsc")
    with tempfile.TemporaryDirectory() as folder:
        seconds, megabytes, _ = execute(
            [*launcher, PROGRAM, "run", str(ROOT / f"{case}.toml"), "--quiet", "--output",
             folder, "--threads", str(threads),
             *(word for setting in sets for word in ("--set", setting))], {})
        return Result(seconds, megabytes, json.loads(Path(folder, "summary.json").read_text()))


def cells(*counts: int) -> str:
    return f"mesh.cells={list(counts)}"


def peer(words: Sequence[str]) -> Result:
    _, megabytes, out = execute(words, PEER_SETTINGS)
    report = json.loads(next(line for line in out.splitlines() if line.startswith("{")))
    return Result(report["solve_seconds"], megabytes, report)


def dolfinx(problem: str, *words: object) -> Result:
    return peer(["/usr/bin/python3", "-B", f"{problem}.py", *map(str, words)])


def freefem(problem: str, size: int, degree: int) -> Result:
    return peer(["FreeFem++-nw", "-v", "0", "-ns", f"{problem}.edp", f"-DSIZE={size}",
                 f"-DDEGREE={degree}"])


def best(repeats: int, *runs: Callable[[], Result]) -> list[Result]:
    """The fastest of each. They take turns, so that a busy moment favours none."""
    rounds = [[run() for run in runs] for _ in range(repeats)]
    return [min(results, key=lambda result: result.seconds) for results in zip(*rounds)]


def row(*entries: object) -> None:
    print("|", " | ".join(f"{e:.3g}" if isinstance(e, float) else str(e) for e in entries), "|",
          flush=True)


def header(*names: str) -> None:
    print()
    row(*names)
    row(*["---"] * len(names))
