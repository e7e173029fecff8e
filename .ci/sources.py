"""The project's C++ files and what they include."""
import os
import re
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
INCLUDE = re.compile(r'^#include ([<"])([^>"]+)[>"]', re.MULTILINE)
# The folders from which the build lets a file name its includes, besides the file's own.
SEARCHED = ("", "framework/include", "plugins/writers")


def files() -> list[str]:
    """Relative to the root. The release's frozen files may not be changed, so are left out."""
    listed = subprocess.check_output(
        ["git", "ls-files", "--cached", "--others", "--exclude-standard", "*.cpp", "*.hpp",
         ":!tests/release/frozen"], cwd=ROOT, text=True)
    return sorted(name for name in set(listed.splitlines()) if (ROOT / name).exists())


def text(file: str) -> str:
    return (ROOT / file).read_text(encoding="utf-8")


def resolve(file: str, name: str) -> str | None:
    """The project's file that `file` means by including `name`, if it is one."""
    for folder in (os.path.dirname(file), *SEARCHED):
        found = os.path.normpath(os.path.join(folder, name))
        if (ROOT / found).is_file() and found.endswith("pp"):
            return found
    return None


def includes(file: str) -> list[tuple[int, str]]:
    """The line and the name of each #include."""
    contents = text(file)
    return [(contents.count("\n", 0, found.start()) + 1, found[2])
            for found in INCLUDE.finditer(contents)]
