"""What the tests of the Python module share."""
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import thermovem

ROOT = Path(__file__).resolve().parents[2]
CASES = ROOT / "tests/results/cases"
COMMAND = Path(thermovem.__file__).parent / "bin/thermovem"


def load(case, overrides=None):
    return thermovem.Simulation(CASES / f"{case}.toml" if isinstance(case, str) else case,
                                overrides, threads=1)


def conduction(mesh, temperature, source=0):
    """A case whose exact solution is the temperature."""
    return {"mesh": mesh,
            "physics": {"heat": {"plugin": "heat", "conductivity": 1, "source": source,
                                 "boundary": [{"on": "all", "temperature": temperature}]}}}


class ModuleTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.scratch = Path(scratch.name)

    def command(self, *words):
        return subprocess.run([COMMAND, *words], capture_output=True, text=True, timeout=120)

    def script(self, text, **how):
        """Runs in a process of its own, and returns what it printed."""
        done = subprocess.run([sys.executable, "-B", "-c", text], cwd=CASES, capture_output=True,
                              text=True, timeout=120, **how)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return done.stdout
