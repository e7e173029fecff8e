"""Incompressible flow and heat on polygonal and polyhedral meshes.

    cavity = thermovem.Simulation("heated_cavity.toml", {"mesh.cells": [8, 8]})
    cavity.set_parameter("Ra", 1e5)
    cavity.solve()
    cavity.quantity("Nu"), cavity.probe("T", [[0.1, 0.5], [0.9, 0.5]])

docs/python.md is the manual.
"""
from . import _native
from .case import read_mesh
from .errors import Error, InputError, Interrupted, NotConverged, ResultWarning, SystemFailure
from .mesh import Mesh
from .sampling import uncertainty
from .simulation import Iteration, Simulation, Step

__version__ = _native.version()
__all__ = ["Error", "InputError", "Interrupted", "Iteration", "Mesh", "NotConverged",
           "ResultWarning", "Simulation", "Step", "SystemFailure", "read_mesh", "uncertainty"]
