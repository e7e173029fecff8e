"""Does what a Markdown page says, in the working directory.

An `sh` block is run. A block after a paragraph that ends in "as `FILE`:" is saved as that file.
Each line of a `text` block must appear in the output of the `sh` block before it, where "..."
stands for anything.
"""
import re
import subprocess
import sys
from pathlib import Path

BLOCK = re.compile(r"(?: as `([^`\n]+)`:\n\n)?^```(\w+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def run(commands: str) -> str:
    done = subprocess.run(["bash", "-euo", "pipefail", "-c", commands], text=True, check=False,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if done.returncode != 0:
        sys.exit(f"{done.stdout}\nFAILED with status {done.returncode}:\n{commands}")
    return done.stdout


def expect(lines: str, output: str) -> None:
    for line in lines.splitlines():
        parts = (re.escape(" ".join(part.split())) for part in line.split("..."))
        if not re.search(".*".join(parts), re.sub(r"[ \t]+", " ", output)):
            sys.exit(f"{output}\nFAILED: this is not in the output: {line}")


def follow(page: str) -> None:
    output = None
    for file, language, body in BLOCK.findall(page):
        if language == "sh":
            output = run(body)
        elif language == "text":
            expect(body, output or "")
        elif file:
            Path(file).write_text(body, encoding="utf-8")
    if output is None:
        sys.exit("FAILED: the page has no commands")


follow(Path(sys.argv[1]).read_text(encoding="utf-8"))
