"""On PYTHONPATH, this takes MUMPS away from the real OpenSees in every process.

MUMPS_ABSENT says how. "unknown": the name is refused, as by the Windows wheel. "empty": it is taken and no solver
is set, which the macOS wheel may do. Each process that asks for it leaves a file in the folder MUMPS_ASKED.
"""

import os
import sys
from importlib.machinery import PathFinder
from pathlib import Path


def take_away(ops):
    system = ops.system
    size = ops.systemSize
    chosen = []

    def choose(name, *options):
        chosen[:] = [name]
        if name != "Mumps":
            return system(name, *options)
        Path(os.environ["MUMPS_ASKED"], str(os.getpid())).touch()
        return system("NoSuchSolver" if os.environ["MUMPS_ABSENT"] == "unknown" else "Diagonal")

    ops.system = choose
    ops.systemSize = lambda: system("NoSuchSolver") if chosen == ["Mumps"] else size()


class Finder:
    def find_spec(self, name, path=None, target=None):
        if name != "openseespy.opensees":
            return None
        spec = PathFinder.find_spec(name, path)
        load = spec.loader.exec_module
        spec.loader.exec_module = lambda module: load(module) or take_away(module)
        return spec


sys.meta_path.insert(0, Finder())
