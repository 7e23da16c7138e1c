"""The one place where OpenSeesPy is imported."""

import ctypes
import importlib.util
from functools import cache
from pathlib import Path
from typing import Any


@cache
def opensees() -> Any:
    """The `openseespy.opensees` module."""
    # The Linux wheel of 3.7 carries a BLAS that its own LAPACK cannot find, unless it is loaded first.
    wheel = importlib.util.find_spec("openseespylinux")
    if wheel and wheel.origin:
        blas = Path(wheel.origin).parent / "lib" / "libblas.so.3"
        if blas.exists():
            ctypes.CDLL(str(blas), mode=ctypes.RTLD_GLOBAL)
    import openseespy.opensees

    return openseespy.opensees
