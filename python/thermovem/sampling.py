"""The statistics of a case whose parameters are random."""
import json
import operator
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

from . import _native
from .case import LOG, Case, FilePath, absolute
from .errors import ResultWarning


def uncertainty(case: FilePath | Mapping[str, Any], overrides: Mapping[str, Any] | None = None, *,
                output: FilePath | None = None, restart: FilePath | None = None, threads: int = 0,
                plugin_path: FilePath | Sequence[FilePath] = ()) -> dict[str, Any]:
    """Does what `thermovem uncertainty` does, and returns the summary with its "statistics".

    After Ctrl-C, the folder `output` holds the samples so far, and `restart` goes on from them.
    """
    given = Case(case, overrides, plugin_path)
    folder, earlier = (b"" if path is None else absolute(path) for path in (output, restart))

    def log(notes: list[str]) -> None:
        for note in notes:
            LOG.info("%s", given.plain(note))

    try:
        with given.plain_errors():
            text = _native.uncertainty(given.source, operator.index(threads), folder, earlier, log)
    finally:
        if folder:
            given.keep_mesh(folder)
    summary: dict[str, Any] = json.loads(text)
    for entry in summary["warnings"]:
        warnings.warn(ResultWarning(entry["kind"], entry["text"]), stacklevel=2)
    return summary
