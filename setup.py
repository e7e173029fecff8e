"""Lets pip build thermovem with CMake. Options for CMake may be given in CMAKE_ARGS."""
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError

ROOT = Path(__file__).resolve().parent
# Beside build/, so that ccache takes the two for the same.
BUILD = ROOT / "build-wheel"
BYTES_FOR_A_COMPILER = 1_500_000_000


def version() -> str:
    text = (ROOT / "CMakeLists.txt").read_text(encoding="utf-8")
    return str(re.findall(r"project\(thermovem VERSION (\S+)", text)[0])


def job_count() -> str:
    room = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // BYTES_FOR_A_COMPILER
    return os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL",
                          str(max(1, min(room, len(os.sched_getaffinity(0))))))


def cmake(*arguments: str | Path) -> None:
    environment = {"CCACHE_BASEDIR": str(ROOT), "CCACHE_NOHASHDIR": "1", **os.environ}
    if shutil.which("ninja"):
        environment.setdefault("CMAKE_GENERATOR", "Ninja")
    try:
        subprocess.run(["cmake", *arguments], env=environment, check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        raise CompileError(f"{error}\nthermovem needs the packages of the groups 'run' and "
                           "'python' in setup/packages.txt. On Debian, './quickstart build "
                           "--python' installs them.") from error


def pybind11_options() -> list[str]:
    """Without build isolation, CMake looks for the system's pybind11."""
    try:
        import pybind11
        return [f"-Dpybind11_DIR={pybind11.get_cmake_dir()}"]
    except ImportError:
        return []


class BuildWithCMake(build_ext):
    def run(self) -> None:
        if self.inplace or self.editable_mode:
            raise CompileError("thermovem has no editable installation. './quickstart build "
                               "--python' leaves a package in build/python that follows edits.")
        # An earlier build may have had another Python, or a temporary environment.
        (BUILD / "CMakeCache.txt").unlink(missing_ok=True)
        cmake("-S", ROOT, "-B", BUILD, "-DTHERMOVEM_PYTHON_MODULE=ON", "-DTHERMOVEM_WHEEL=ON",
              "-DTHERMOVEM_TESTS=OFF", "-DCMAKE_INSTALL_LIBDIR=lib",
              f"-DTHERMOVEM_PYTHON={sys.executable}", *pybind11_options(),
              *shlex.split(os.environ.get("CMAKE_ARGS", "")))
        cmake("--build", BUILD, "--parallel", job_count())
        package = Path(self.build_lib).resolve() / "thermovem"
        cmake("--install", BUILD, "--prefix", package, "--strip")
        (package / "lib" / "libthermovem.so").unlink()  # A link, which would be packed as a copy.


# Files of an earlier build would otherwise be packed too.
shutil.rmtree(BUILD / "setuptools", ignore_errors=True)
setup(version=version(),
      ext_modules=[Extension("thermovem._native", sources=[])],
      cmdclass={"build_ext": BuildWithCMake},
      options={"build": {"build_base": f"{BUILD.name}/setuptools"}})
