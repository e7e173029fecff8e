"""Checks that each file includes the headers of the std:: and fmt:: names that it uses.

A header counts if the file, or one of the project's headers that it includes, names it. What one
standard header happens to bring along differs between compilers, so the build cannot tell.
With --fix, the missing lines are added; clang-format then sorts them.
"""
import functools
import re
import subprocess
import sys

import sources

TABLE = ".ci/standard_headers.txt"
NOT_CODE = re.compile(
    r"""//[^\n]*|R"(\w*)\(.*?\)\1"|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])'""", re.S)
NAME = re.compile(r"\bstd::((?:ranges::)?\w+)|\b(fmt::\w+)")
# Since fmt 11 this one no longer declares fmt::format.
REFUSED = "fmt/core.h"


def read_table() -> dict[str, list[str]]:
    headers: dict[str, list[str]] = {}
    for line in sources.text(TABLE).splitlines():
        if line and not line.startswith("#"):
            header, *names = line.split()
            for name in names:
                headers.setdefault(name, []).append(header)
    return headers


HEADERS_OF = read_table()


@functools.cache
def included(file: str) -> frozenset[str]:
    found = {"*"}
    for _, name in sources.includes(file):
        own = sources.resolve(file, name)
        found |= included(own) if own else {name}
    return frozenset(found)


def examine(file: str) -> tuple[dict[str, str], set[str]]:
    """The missing headers, each with a name that needs it, and the names that the table lacks."""
    missing, unknown = {}, set()
    for standard, other in NAME.findall(NOT_CODE.sub("", sources.text(file))):
        name = standard or other
        headers = HEADERS_OF.get(name) or HEADERS_OF.get(name.removeprefix("ranges::"))
        if not headers:
            unknown.add(name)
        elif included(file).isdisjoint(headers):
            missing[headers[0]] = name
    return missing, unknown


def with_header(text: str, header: str) -> str:
    """The blocks of includes come in this order: the project's, libraries', the standard's."""
    line = f"#include <{header}>\n"
    kin = r"^#include <fmt/" if "/" in header else r"^#include <\w+>"
    if found := re.search(kin, text, re.MULTILINE):
        return text[:found.start()] + line + text[found.start():]
    earlier = r'^(#pragma once|#include ("|<thermovem/).*)\n' if "/" in header else \
        r"^(#pragma once|#include .*)\n"
    end = max((found.end() for found in re.finditer(earlier, text, re.MULTILINE)), default=0)
    return text[:end] + "\n" + line + text[end:]


def fix(file: str) -> None:
    path = sources.ROOT / file
    before = sources.text(file)
    if REFUSED in before:
        path.write_text(before.replace(REFUSED, "fmt/format.h"), encoding="utf-8")
    included.cache_clear()
    text = functools.reduce(with_header, examine(file)[0], sources.text(file))
    if text != before:
        path.write_text(text, encoding="utf-8")
        subprocess.run(["clang-format", "-i", path], check=True)


def faults(file: str) -> list[str]:
    missing, unknown = examine(file)
    return ([f"{file}:{line}: include <fmt/format.h> in place of <{REFUSED}>"
             for line, name in sources.includes(file) if name == REFUSED]
            + [f"{file}: {name} needs <{header}>" for header, name in missing.items()]
            + [f"{file}: add the header of {name} to {TABLE}" for name in sorted(unknown)])


def main(words: list[str]) -> str | None:
    """Further words are the beginnings of the paths to look at."""
    chosen = tuple(word for word in words if word != "--fix") or ("",)
    files = [file for file in sources.files() if file.startswith(chosen)]
    if "--fix" in words:
        # Headers first, since what they gain serves the files that include them.
        for file in sorted(files, key=lambda file: (file.endswith(".cpp"), len(included(file)))):
            fix(file)
        included.cache_clear()
    return "\n".join(fault for file in files for fault in faults(file)) or None


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
