"""Lets pip build the Python module with CMake. docs/python.md lists what that needs."""
import importlib
import os
import re
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent


class WithCMake(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        build = Path(self.build_temp).resolve()
        options = ["-DLRPCSIM_PYTHON=ON", "-DLRPCSIM_MPI=OFF", f"-DPython_EXECUTABLE={sys.executable}",
                   "-DLRPCSIM_PYTHON_DIR=."]
        try:
            options.append(f"-Dpybind11_DIR={importlib.import_module('pybind11').get_cmake_dir()}")
        except ImportError:
            pass  # CMake finds the system's
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(len(os.sched_getaffinity(0))))
        prefix = Path(self.get_ext_fullpath(extension.name)).resolve().parents[1]
        for words in (["-S", str(ROOT), "-B", str(build), "-G", "Ninja", *options],
                      ["--build", str(build), "--target", "lrpcsim_python", "--parallel", jobs],
                      ["--install", str(build), "--component", "python", "--strip", "--prefix", str(prefix)]):
            subprocess.run(["cmake", *words], check=True)


setup(version=re.findall(r"project\(lrpcsim VERSION ([\d.]+)", (ROOT / "CMakeLists.txt").read_text())[0],
      ext_modules=[Extension("lrpcsim._core", [])], cmdclass={"build_ext": WithCMake})
