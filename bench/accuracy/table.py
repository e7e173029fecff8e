"""Prints the true errors of the cases in this folder beside their estimates, as Markdown.

    python3 bench/accuracy/table.py [--command build/bin/thermovem] [CASE]...

Each case gives the true value of a quantity NAME as the quantity known_NAME. It is run twice: as it
is written, and on its first mesh with accuracy.estimate alone. The exit status is 1 if an estimate
is smaller than its error.
"""
import argparse
import json
import math
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).resolve().parent


def run(command: str, case: Path, settings: list[str]) -> tuple[dict[str, Any], float]:
    """The summary of a run on one thread, and the CPU time that it took."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    with tempfile.TemporaryDirectory() as folder:
        words = [command, "run", str(case), "--output", folder, "--threads", "1", "--quiet"]
        for setting in ["output.formats=[]", *settings]:
            words += ["--set", setting]
        done = subprocess.run(words, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            sys.exit(f"{case.name}: {done.stderr}")
        summary = json.loads(Path(folder, "summary.json").read_text())
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return summary, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def compare(summary: dict[str, Any], name: str) -> tuple[float, float]:
    """The true error and its estimate, relative to the true value."""
    known = summary["quantities"]["known_" + name]
    estimate = summary["estimates"][name]
    return (abs(summary["quantities"][name] / known - 1),
            math.inf if estimate is None else estimate / abs(known))


def main() -> int:
    parser = argparse.ArgumentParser(description="True errors beside their estimates.")
    parser.add_argument("cases", nargs="*", metavar="CASE", help="by default, all")
    parser.add_argument("--command", default=str(FOLDER.parent.parent / "build/bin/thermovem"))
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    options = parser.parse_args()
    print("| Case | Quantity | First mesh: error | estimate | Adapted: error | estimate "
          "| Rounds | Order | Unknowns | Seconds |\n|" + " --- |" * 10)
    ratios = []
    chosen = [FOLDER / f"{name}.toml" for name in options.cases]
    for case in chosen or sorted(FOLDER.glob("*.toml")):
        first, _ = run(options.command, case, [*options.set, "accuracy={estimate=true}"])
        last, seconds = run(options.command, case, options.set)
        for name in last["accuracy"]["quantities"]:
            pairs = [compare(first, name), compare(last, name)]
            ratios += [estimate / max(error, sys.float_info.epsilon) for error, estimate in pairs]
            cells = [f"`{case.stem}`", name, *(f"{x:.1e}" for pair in pairs for x in pair),
                     len(last["accuracy"]["rounds"]), last["order"],
                     sum(last["unknowns"].values()), f"{seconds:.1f}"]
            mark = "" if last["accuracy"]["reached"] else " tolerance not reached"
            print("| " + " | ".join(map(str, cells)) + " |" + mark, flush=True)
    print(f"\nOf {len(ratios)} estimates, {sum(ratio >= 1 for ratio in ratios)} hold, and "
          f"{sum(1 <= ratio <= 10 for ratio in ratios)} are within a factor of ten.")
    return int(min(ratios) < 1)


if __name__ == "__main__":
    sys.exit(main())
