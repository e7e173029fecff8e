"""Cases, overrides and meshes on their way from Python's values to the library."""
import hashlib
import json
import logging
import numbers
import os
import shutil
import tempfile
import weakref
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Union

import numpy as np

from . import _native, foreign
from .errors import InputError
from .mesh import Mesh, mesh_of_arrays

FilePath = Union[str, "os.PathLike[str]"]
LOG = logging.getLogger("thermovem")
# As in a case file. It also ends a dict that holds itself.
DEEPEST_NESTING = 32


def quoted(text: str) -> str:
    """As a TOML string, whose escapes are JSON's but for one control character."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def encoded(toml: str) -> bytes:
    return toml.encode(errors="replace")


def absolute(path: FilePath) -> bytes:
    name = os.fsencode(path)
    if not name or b"\0" in name:
        raise InputError(f"{os.fspath(path)!r} cannot be the name of a file or a folder")
    return os.path.abspath(name)


def remove_folder(folder: str, owner: int) -> None:
    if os.getpid() == owner:  # A forked process leaves its parent's files alone.
        shutil.rmtree(folder, ignore_errors=True)


class Case:
    """A mesh object becomes a temporary VTU file, and so is repaired and named as any file is."""

    def __init__(self, case: FilePath | Mapping[str, Any], overrides: Mapping[str, Any] | None,
                 plugin_path: FilePath | Sequence[FilePath]) -> None:
        self.mesh_files: list[Path] = []
        if overrides is not None and not isinstance(overrides, Mapping):
            raise TypeError('overrides must be a dict, such as {"mesh.cells": [8, 8]}')
        if isinstance(plugin_path, (str, os.PathLike)):
            plugin_path = [plugin_path]
        if isinstance(case, Mapping):
            file, table = b"", encoded(self.spell(case, ""))
        else:
            absolute(case)
            file, table = os.fsencode(case), b""
        settings = [encoded(f"{key}={self.spell(value, key)}")
                    for key, value in (overrides or {}).items()]
        self.source = _native.CaseSource(file, table, settings, list(map(absolute, plugin_path)))

    def spell(self, value: Any, key: str, depth: int = 0) -> str:
        """The value as TOML, on one line."""
        if depth > DEEPEST_NESTING:
            raise InputError(f"{key}: tables and lists are nested more than {DEEPEST_NESTING} deep")
        if isinstance(value, (np.ndarray, np.generic)):
            value = value.tolist()
        if isinstance(value, bool):
            return "true" if value else "false"
        if isinstance(value, numbers.Real):
            return repr(float(value))
        if isinstance(value, (str, os.PathLike)):
            return quoted(os.fsdecode(value))
        if isinstance(value, (list, tuple, range)):
            return "[" + ", ".join(self.spell(item, f"{key}[{index}]", depth + 1)
                                   for index, item in enumerate(value)) + "]"
        if isinstance(value, Mapping):
            prefix = key + "." if key else ""
            return "{" + ", ".join(
                f"{quoted(str(name))} = {self.spell(entry, f'{prefix}{name}', depth + 1)}"
                for name, entry in value.items()) + "}"
        if isinstance(value, Mesh) or foreign.is_mesh(value):
            file = quoted(str(self.store(value)))
            return f"{{file = {file}}}" if key == "mesh" else file
        advice = "; write it as a formula, in a string" if callable(value) else ""
        raise InputError(f"{key}: a case holds numbers, strings, lists, dicts and meshes, but "
                         f"this is of type {type(value).__name__}{advice}")

    def store(self, mesh: Any) -> Path:
        folder = tempfile.mkdtemp(prefix="thermovem-")
        weakref.finalize(self, remove_folder, folder, os.getpid())
        file = Path(folder).absolute() / "mesh.vtu"
        if isinstance(mesh, Mesh):
            mesh.write(file)
        else:
            foreign.write(mesh, file)
        # With this name, its copy among the results replaces no other file.
        digest = hashlib.sha256(file.read_bytes()).hexdigest()[:12]
        self.mesh_files.append(file.rename(file.with_name(f"mesh-{digest}.vtu")))
        return self.mesh_files[-1]

    def plain(self, message: str) -> str:
        """Without the names of temporary files."""
        for file in self.mesh_files:
            message = message.replace(str(file), "the given mesh")
        return message

    @contextmanager
    def plain_errors(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            error.args = (self.plain(str(error)),)
            raise

    def keep_mesh(self, folder: bytes) -> None:
        """Puts a mesh that was given as arrays beside the results, so that they can be rerun."""
        resolved = Path(os.fsdecode(folder)) / "resolved.toml"
        for file in self.mesh_files if os.path.isfile(resolved) else []:
            text, name = resolved.read_bytes(), encoded(quoted(str(file)))
            if name in text:
                shutil.copyfile(file, resolved.with_name(file.name))
                partial = resolved.with_name(f".resolved.{os.getpid()}.partial")
                partial.write_bytes(text.replace(name, encoded(quoted(file.name))))
                partial.replace(resolved)


def read_mesh(source: Any, *, plugin_path: FilePath | Sequence[FilePath] = ()) -> Mesh:
    """Reads or generates a mesh, and repairs it as a simulation would.

    The source is a mesh file, a case file (.toml), a dict of the keys of [mesh], a Mesh, or a mesh
    of meshio, PyVista or VTK.
    """
    if not isinstance(source, (str, os.PathLike)):
        case = Case({"mesh": source}, None, plugin_path)
    elif os.fspath(source).endswith(".toml"):
        case = Case(source, None, plugin_path)
    else:
        case = Case({"mesh": {"file": source}}, None, plugin_path)
    with case.plain_errors():
        arrays, notes = _native.read_mesh(case.source)
    for note in notes:
        LOG.info("%s", case.plain(note))
    return mesh_of_arrays(arrays)
