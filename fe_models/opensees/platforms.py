"""Where OpenSeesPy's wheels run. The `run` script reads this before anything is installed, on any Python."""

from __future__ import annotations

import platform
import sys

# The Windows wheel links to python312.dll. The last one for Intel Macs, 3.4, is older than linerisk needs.
_PYTHONS = {
    ("Linux", "x86-64"): ("3.11", "3.12", "3.13"),
    ("Windows", "x86-64"): ("3.12",),
    ("macOS", "arm64"): ("3.11", "3.12", "3.13"),
}
_SUPPORTED = (
    "Python 3.12 on 64-bit Windows, and Python 3.11 to 3.13 on Linux (x86-64) or on macOS 13 or later (Apple silicon)"
)
_CURES = {
    "Windows": "Install the 64-bit Python 3.12, and start linerisk with: py -3.12 run linerisk ...",
    "macOS": "On Apple silicon, use a native arm64 Python, not one that runs under Rosetta.",
}
_SYSTEMS = {"linux": "Linux", "win32": "Windows", "darwin": "macOS"}
_PROCESSORS = {"x86_64": "x86-64", "amd64": "x86-64", "aarch64": "arm64"}


def refusal() -> str:
    """Why OpenSeesPy has no wheel for this Python on this machine, and what to use. Empty if it has one."""
    system = _SYSTEMS.get(sys.platform, sys.platform)
    machine = platform.machine().lower()
    processor = _PROCESSORS.get(machine, machine) if sys.maxsize > 2**32 else "32-bit"
    python = f"{sys.version_info[0]}.{sys.version_info[1]}"
    if python in _PYTHONS.get((system, processor), ()):
        return ""
    finding = f"linerisk cannot run with Python {python} on {system} ({processor})."
    return f"{finding} OpenSeesPy, which it needs, works with {_SUPPORTED}. {_CURES.get(system, '')}".strip()
