"""Runs the built command on the cases beside this file."""
import csv
import json
import os
import resource
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

PROGRAM = os.path.abspath(os.environ.get("THERMOVEM", "build/bin/thermovem"))
CASES = Path(__file__).resolve().parent / "cases"


def refuse_constant(name):
    raise ValueError(f"{name} is not JSON")


def summary(folder):
    return json.loads((folder / "summary.json").read_text(), parse_constant=refuse_constant)


def rows(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def contents(folder):
    """The visible files below a folder."""
    found = {str(path.relative_to(folder)): path for path in folder.rglob("*") if path.is_file()}
    return {name: path.read_bytes() for name, path in found.items() if ".thermovem" not in name}


def file_size_limit(size):
    """Makes writes fail as on a full disk; for subprocess's preexec_fn."""
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


class CommandTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.scratch = Path(scratch.name)
        self.out = self.scratch / "out"

    def words(self, case, *settings, options=(), command="run", out=None):
        path = case if isinstance(case, Path) else CASES / f"{case}.toml"
        sets = [word for setting in settings for word in ("--set", setting)]
        return [PROGRAM, command, path, "--threads", "1", "--output", out or self.out, *sets,
                *options]

    def call(self, words, status=0, **how):
        done = subprocess.run(words, capture_output=True, text=True, timeout=120, **how)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def solve(self, *case, status=0, **where):
        return self.call(self.words(*case, **where), status)

    def start(self, words):
        process = subprocess.Popen(words, stderr=subprocess.PIPE, text=True)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def wait_until(self, condition, process):
        while not condition():
            self.assertIsNone(process.poll(), "the run ended too soon")
            time.sleep(0.002)
