"""Runs clang-tidy on all C++ files, or on those named. It needs a configured build/.

Most of clang-tidy's time goes into the standard headers, so the files of a folder are examined as
one unit. A unit that does not compile, as when two tests share a name, is split in two.
"""
import json
import os
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor

import sources


def compiler_options() -> list[str]:
    """The include folders and macros of the whole build, with assertions left on."""
    options = {"-std=c++20": None, "-fopenmp-simd": None}
    left_out = ("-D_", "-DNDEBUG", "-DTHERMOVEM_DIMENSION")
    for entry in json.loads(sources.text("build/compile_commands.json")):
        for word in shlex.split(entry["command"].replace("-isystem ", "-isystem")):
            if word.startswith(("-I", "-isystem", "-D")) and not word.startswith(left_out):
                options[word] = None
    return list(options)


def examine(files: list[str], options: list[str]) -> bool:
    """Prints the findings, and returns whether there were none."""
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as unit:
        for number, file in enumerate(files):
            # Every plugin has an entry point of this name.
            unit.write(f'#define thermovem_plugin thermovem_plugin_{number}\n'
                       f'#include "{sources.ROOT / file}" // NOLINT(bugprone-suspicious-include)\n'
                       '#undef thermovem_plugin\n')
        unit.flush()
        done = subprocess.run(
            ["clang-tidy", "--quiet", f"--config-file={sources.ROOT}/.clang-tidy", unit.name, "--",
             *options], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False)
    if "[clang-diagnostic-error]" in done.stdout and len(files) > 1:
        half = len(files) // 2
        return all([examine(files[:half], options), examine(files[half:], options)])
    if done.returncode != 0:
        print(done.stdout, flush=True)
    return done.returncode == 0


def main(chosen: list[str]) -> bool:
    folders: dict[str, list[str]] = {}
    for file in chosen or sources.files():
        if file.endswith(".cpp"):
            folders.setdefault(os.path.dirname(file), []).append(file)
    options = compiler_options()
    largest_first = sorted(folders.values(), key=len, reverse=True)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return all(list(pool.map(lambda files: examine(files, options), largest_first)))


if __name__ == "__main__":
    sys.exit(0 if main(sys.argv[1:]) else 1)
