"""examples/fit_viscosity.py, whose pressure drops come from the theory of developed flow."""
import runpy

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq

from harness import ROOT, ModuleTest

LIQUID = {"mu0": 12, "relaxation": 0.8, "index": 0.45}
RADIUS, LENGTH = 1e-3, 4e-3


def stress(rate):
    mu0, relaxation, index = LIQUID.values()
    return mu0 * rate * (1 + (relaxation * rate)**2)**((index - 1) / 2)


def pressure_drop(flow_rate):
    """The stress grows in proportion to r, and the flow is pi times the integral of rate r^2 dr."""
    def flow(wall_rate):
        cubes = quad(lambda rate: (stress(rate) / stress(wall_rate))**3, 0, wall_rate)[0]
        return np.pi * RADIUS**3 / 3 * (wall_rate - cubes)
    return 2 * LENGTH / RADIUS * stress(brentq(lambda rate: flow(rate) / flow_rate - 1, 1e-6, 1e4))


class Example(ModuleTest):
    def test_the_fit_finds_the_liquid(self):
        example = runpy.run_path(ROOT / "examples/fit_viscosity.py")
        for flow_rate, drop in example["PRESSURE_DROPS"].items():
            self.assertAlmostEqual(drop / pressure_drop(flow_rate), 1, delta=1e-5)
        fitted = example["fit"]()
        for name, value in LIQUID.items():
            self.assertAlmostEqual(fitted[name] / value, 1, delta=2e-3)
