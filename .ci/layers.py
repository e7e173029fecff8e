"""Checks that includes point down the layers, and that plugins see only the public headers."""
import sys

import sources

# From top to bottom. Folders of one row do not include each other.
LAYERS = [
    ["app", "python"],
    ["simulation"],
    ["solvers"],
    ["spaces"],
    ["framework/assembly"],
    ["framework/kernel/dofs"],
    ["framework/kernel/graph"],
    ["framework/names"],
    ["framework/repair", "framework/refine"],
    ["framework/kernel/loader"],
    ["framework/formula", "framework/case"],
    ["framework/kernel/mesh"],
    ["framework/dense"],
    ["framework/support"],
    ["framework/include"],
]
DEPTH = {folder: depth for depth, row in enumerate(LAYERS) for folder in row}
PUBLIC = "framework/include"
# The plots of a study are drawn as those of a report are. Two plugins have private interfaces.
EXCEPTIONS = {("app", "plugins/writers/support/plot.hpp"),
              ("app", "plugins/writers/support/grid.hpp"),
              ("solvers", "solvers/hypre/coarsening.hpp"),
              ("solvers", "solvers/direct/single_precision.hpp"),
              ("simulation", "solvers/direct/single_precision.hpp")}


def part_of(file: str) -> str | None:
    """The layer or the folder of plugins that holds the file."""
    top, second = file.split("/")[:2]
    if top in ("examples", "templates"):
        return top
    if top == "plugins" or (sources.ROOT / top / second / "CMakeLists.txt").exists():
        return f"{top}/{second}"
    return next((folder for folder in DEPTH if file.startswith(folder + "/")), None)


def objection(user: str, header: str) -> str | None:
    used = part_of(header)
    if used in (user, PUBLIC) or (user, header) in EXCEPTIONS:
        return None
    if user not in DEPTH:
        return "a plugin may include only <thermovem/...> and the files of its own folder"
    if used not in DEPTH or DEPTH[used] <= DEPTH[user]:
        return f"{used or 'that file'} does not lie below {user}"
    return None


def faults(file: str) -> list[str]:
    user = part_of(file)
    if user is None:
        return [f"{file}: its folder is in no layer; move it, or add the folder to .ci/layers.py"]
    found = []
    for line, name in sources.includes(file):
        header = sources.resolve(file, name)
        if header and (reason := objection(user, header)):
            found.append(f"{file}:{line}: includes {header}, but {reason}")
    return found


if __name__ == "__main__":
    checked = [file for file in sources.files() if not file.startswith(("tests/", "cmake/"))]
    sys.exit("\n".join(fault for file in checked for fault in faults(file)) or None)
