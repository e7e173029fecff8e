"""Fits Carreau's viscosity law to the pressure drops in a capillary, with SciPy."""
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

import thermovem

# The pressure drop in Pa at each flow rate in m^3/s. Put your measurements here. These come from
# the theory of developed pipe flow, for mu0 = 12 Pa s, relaxation = 0.8 s and index = 0.45.
PRESSURE_DROPS = {2e-10: 24.2633, 1e-9: 105.680, 5e-9: 275.641, 2.5e-8: 580.035}
NAMES = ["mu0", "relaxation", "index"]
Array = NDArray[np.float64]


def fit() -> dict[str, float]:
    # One simulation for each flow rate, so that each solve starts from a nearby solution.
    case = Path(__file__).with_name("capillary.toml")
    runs = [thermovem.Simulation(case, {"parameters.flow_rate": rate}) for rate in PRESSURE_DROPS]

    def solved(values: Array) -> list[tuple[thermovem.Simulation, float]]:
        """Each simulation with its measurement. SciPy asks twice for the same values."""
        for run in runs:
            for name, value in zip(NAMES, values):
                if run.parameters[name] != value:
                    run.set_parameter(name, value)
            if not run.summary["converged"]:
                run.solve()
        return list(zip(runs, PRESSURE_DROPS.values()))

    def misfit(values: Array) -> Array:
        return np.array([run.quantity("pressure_drop") / drop - 1 for run, drop in solved(values)])

    def jacobian(values: Array) -> Array:
        return np.array([[run.sensitivities["pressure_drop"][name] / drop for name in NAMES]
                         for run, drop in solved(values)])

    guess = [runs[0].parameters[name] for name in NAMES]
    result = least_squares(misfit, guess, jacobian, bounds=([0.1, 0.01, 0.2], [1e3, 10, 1]),
                           x_scale=guess, xtol=1e-6)
    if not result.success:
        raise RuntimeError(result.message)
    return dict(zip(NAMES, result.x))


if __name__ == "__main__":
    for name, value in fit().items():
        print(f"{name} = {value:.3g}")
