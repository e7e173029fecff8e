"""Load a case, set its parameters, solve it and read the results."""
import atexit
import html
import json
import operator
import threading
import warnings
import weakref
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from .case import LOG, Case, FilePath, absolute
from .errors import InputError, Interrupted, ResultWarning
from .grid import Floats
from .mesh import Mesh, mesh_of_arrays


class Iteration(NamedTuple):
    stage: str  # Such as "order 2, Ra = 1e+05", or empty.
    method: str
    number: int  # From 1, within its stage.
    updates: dict[str, float]  # The relative change of each field.


class Step(NamedTuple):
    number: int  # 0 for the initial state.
    time: float
    step: float
    quantities: dict[str, float]


def asked_for(values: dict[str, Any], what: str, override: str) -> dict[str, Any]:
    if not values:
        raise InputError(f"the case asks for no {what}; it needs [quantities], and the override "
                         f"{override}")
    return values


class Simulation:
    """A case and its present solution. All that it returns are copies.

    The case is a TOML file, or a dict of the same tables. Each override is a dotted key with a
    value, as for --set. With 0 threads, all cores are used.
    """

    def __init__(self, case: FilePath | Mapping[str, Any],
                 overrides: Mapping[str, Any] | None = None, *, threads: int = 0,
                 plugin_path: FilePath | Sequence[FilePath] = ()) -> None:
        self._case = Case(case, overrides, plugin_path)
        self._notes: dict[str, None] = {}
        self._lock = threading.RLock()
        self._stopping = False
        self._solving = False
        self._between_steps = False
        with self._case.plain_errors():
            self._session = _native.Session(self._case.source, operator.index(threads))
        self._take_notes()

    def set_parameter(self, name: str, value: float) -> None:
        """Changes an entry of [parameters]. A steady solve then starts from the last solution."""
        with self._using(changes=True) as session:
            session.set_parameter(name, float(value))

    def restart(self, path: FilePath) -> None:
        """Starts from a results folder or its state file, on any mesh and order."""
        with self._using(changes=True) as session:
            session.restart(absolute(path))

    def start_from(self, other: "Simulation") -> None:
        """Starts from another simulation's solution, on any mesh and order."""
        first, second = sorted([self, other], key=id)  # One order of locks cannot deadlock.
        with first._lock, second._lock, self._using(changes=True), other._using(fields=True):
            self._session.start_from(other._session)

    def solve(self, output: FilePath | None = None, *,
              on_iteration: Callable[[Iteration], object] | None = None,
              on_step: Callable[[Step], object] | None = None) -> "Simulation":
        """Solves the case, and writes the results to the folder `output` if there is one.

        Other Python threads run meanwhile. Ctrl-C, stop() or an exception in a callback ends the
        solve after the present iteration, and leaves the last good state. `on_step` may probe.
        """
        def iteration(*values: Any) -> None:
            if on_iteration is not None:
                on_iteration(Iteration(*values))

        def step(*values: Any) -> None:
            self._between_steps = True
            try:
                if on_step is not None:
                    on_step(Step(*values))
            finally:
                self._between_steps = False

        folder = b"" if output is None else absolute(output)
        with self._using(changes=True) as session:
            try:
                self._stopping, self._solving = False, True
                SOLVING.add(self)
                session.solve(folder, iteration if on_iteration else None,
                              step if on_step else None, self._poll)
            finally:
                self._solving = False
                SOLVING.discard(self)
                if folder:
                    self._case.keep_mesh(folder)
            doubts = self.warnings
        for doubt in doubts:
            warnings.warn(doubt, stacklevel=2)
        return self

    def stop(self) -> None:
        """Makes a running solve() raise Interrupted. Any thread or callback may call this."""
        self._stopping = True

    def write(self, output: FilePath) -> None:
        """Writes the results of a steady case to a folder, after it has been solved."""
        with self._using(changes=True) as session:
            self._require_solved("write()")
            if "time" in self.summary:
                raise InputError("a run in time writes its results as it goes; give the folder "
                                 "to solve()")
            session.write(absolute(output))
            self._case.keep_mesh(absolute(output))

    def quantity(self, name: str) -> float:
        """An entry of [quantities]. A vector's components are NAME_x, NAME_y and NAME_z."""
        with self._using() as session:
            self._require_solved(f"quantity '{name}'")
            return session.quantity(name)

    @property
    def quantities(self) -> dict[str, Any]:
        """All entries of [quantities]: floats, and arrays for vectors."""
        with self._using():
            self._require_solved("quantities")
            return {name: np.array(value) if isinstance(value, list) else value
                    for name, value in self.summary["quantities"].items()}

    @property
    def estimates(self) -> dict[str, float]:
        """Each quantity's absolute error. If one is infinite, a warning says why."""
        with self._using() as session:
            self._require_solved("estimates")
            return asked_for(session.estimates(), "estimates", '{"accuracy.estimate": True}')

    @property
    def sensitivities(self) -> dict[str, dict[str, float]]:
        """The derivatives, as sensitivities[quantity][parameter]."""
        with self._using() as session:
            self._require_solved("sensitivities")
            return asked_for(session.sensitivities(), "sensitivities",
                             '{"sensitivities.parameters": ["NAME"]}')

    @property
    def summary(self) -> dict[str, Any]:
        """What summary.json would hold."""
        with self._using() as session:
            return dict(json.loads(session.summary_json()))

    @property
    def warnings(self) -> list[ResultWarning]:
        """The reasons to doubt the present result."""
        return [ResultWarning(entry["kind"], entry["text"]) for entry in self.summary["warnings"]]

    @property
    def notes(self) -> list[str]:
        """The repairs, defaults and changes of strategy so far, each once."""
        with self._lock:
            return list(self._notes)

    @property
    def parameters(self) -> dict[str, float]:
        """The entries of [parameters] that are one number."""
        with self._using() as session:
            return session.parameters()

    @property
    def history(self) -> dict[str, Floats]:
        """Of a run in time: the times `t`, and each quantity at those times."""
        with self._using() as session:
            return {name: np.frombuffer(data) for name, data in session.history().items()}

    @property
    def resolved_case(self) -> str:
        """The case as TOML, with its overrides and defaults."""
        with self._using() as session:
            return session.resolved_case()

    @property
    def mesh(self) -> Mesh:
        """The mesh of the present solution, after repairs and adaptation. It is made anew."""
        with self._using() as session:
            return mesh_of_arrays(session.mesh())

    def probe(self, formula: str | Sequence[str], points: ArrayLike, *,
              fill: float | None = None) -> Any:
        """A formula's values at points, whose last axis holds the coordinates.

        One point gives a float. A vector field, or a list of formulas, adds a last axis. A point
        outside the mesh, or outside the region of a field, is an error unless `fill` is given.
        """
        with self._using(fields=True) as session:
            places, dimension = np.asarray(points, float), session.dimension()
            if places.shape[-1:] == (3,) and dimension == 2 and not places[..., 2].any():
                places = places[..., :2]  # As meshio and VTK keep a plane mesh.
            if places.shape[-1:] != (dimension,) or not np.isfinite(places).all():
                raise InputError(f"each point needs {dimension} finite coordinates, along the last "
                                 f"axis; these points have the shape {places.shape}")
            if isinstance(formula, str) and len(session.fields().get(formula, [])) > 1:
                formula = session.fields()[formula]
            rows = np.pad(places.reshape(-1, dimension), [(0, 0), (0, 3 - dimension)]).tobytes()

            def values(scalar: str) -> Floats:
                return np.frombuffer(session.probe(scalar, rows, fill)).reshape(places.shape[:-1])

            if not isinstance(formula, str):
                return np.stack([values(scalar) for scalar in formula], axis=-1)
            return values(formula) if places.ndim > 1 else float(values(formula))

    def fields(self, points: ArrayLike | None = None) -> dict[str, Any]:
        """All that the results show, at the points or the mesh's; NaN where it does not exist."""
        with self._using(fields=True) as session:
            if points is None:
                arrays = session.mesh()
                points = np.frombuffer(arrays["points"]).reshape(-1, arrays["dimension"])
            return {name: self.probe(formulas if len(formulas) > 1 else formulas[0], points,
                                     fill=np.nan)
                    for name, formulas in session.fields().items()}

    def report(self) -> str:
        """The page report.html, which needs no other file."""
        with self._using(fields=True) as session:
            return session.report()

    def _repr_html_(self) -> str | None:
        """A notebook shows the report in a frame, so that its style stays its own."""
        if self._solving:
            return None
        with self._using() as session:
            if not session.has_fields():
                return None
            page = html.escape(session.report())
        return (f'<div><iframe sandbox srcdoc="{page}" '
                'style="width: 100%; height: 45em; border: 0"></iframe></div>')

    def __repr__(self) -> str:
        if self._solving:
            return "<Simulation: solving>"
        summary = self.summary
        state = summary["quantities"] if summary["converged"] else "not solved"
        return f"<Simulation: {summary['mesh']['cells']} cells, order {summary['order']}, {state}>"

    def __reduce__(self) -> Any:
        raise TypeError("a Simulation cannot be copied or sent to another process; send its case")

    @contextmanager
    def _using(self, changes: bool = False, fields: bool = False) -> Iterator[_native.Session]:
        """Admits one thread at a time. Only a callback can get here during a solve."""
        with self._lock, self._case.plain_errors():
            if self._solving and (changes or not self._between_steps):
                raise InputError("the simulation is being solved; on_step may read it, and no "
                                 "callback may change it")
            if fields and not self._session.has_fields():
                raise InputError("these parameters have no solution yet; call solve() first")
            try:
                yield self._session
            finally:
                self._take_notes()

    def _take_notes(self) -> None:
        for note in map(self._case.plain, self._session.take_notes()):
            self._notes[note] = None
            LOG.info("%s", note)

    def _poll(self) -> None:
        self._take_notes()
        if self._stopping:
            raise Interrupted("the solve was stopped")

    def _require_solved(self, what: str) -> None:
        if not self._session.is_solved():
            raise InputError(f"{what}: there is no converged solution yet; call solve() first")


SOLVING: "weakref.WeakSet[Simulation]" = weakref.WeakSet()


@atexit.register
def stop_all() -> None:
    """A daemon thread must not go on solving while the process unloads the library."""
    for simulation in list(SOLVING):
        simulation.stop()
        with simulation._lock:
            pass
