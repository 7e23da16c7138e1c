"""The one place where OpenSeesPy is imported."""

import ctypes
import importlib.util
import sys
from functools import cache
from pathlib import Path
from typing import Any

from fe_models.opensees.platforms import refusal


class PlatformError(RuntimeError):
    """OpenSeesPy cannot run with this Python on this machine."""


class _BlasFirst:
    """The Linux wheel of 3.7 carries a BLAS that its own LAPACK cannot find, unless it is loaded first."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> None:
        wheel = importlib.util.find_spec("openseespylinux") if name == "openseespy" else None
        if wheel and wheel.origin:
            blas = Path(wheel.origin).parent / "lib" / "libblas.so.3"
            if blas.exists():
                ctypes.CDLL(str(blas), mode=ctypes.RTLD_GLOBAL)


@cache
def prepare_import() -> None:
    """Make a later `import openseespy.opensees` work, in a user's code too, where the system has no BLAS."""
    sys.meta_path.insert(0, _BlasFirst())


@cache
def opensees() -> Any:
    """The `openseespy.opensees` module."""
    prepare_import()
    import openseespy.opensees

    return openseespy.opensees


def require_platform() -> None:
    """Raise PlatformError where OpenSeesPy has no wheel, unless a build of the user's own imports all the same."""
    if reason := refusal():
        try:
            opensees()
        except (ImportError, RuntimeError):
            raise PlatformError(reason) from None
