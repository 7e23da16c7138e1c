"""The front door of each analysis of a lattice tower. A new one is a module here and its name in ANALYSES.

The module has `SPEC`, an `AnalysisSpec` for its [analysis] table; `headline(results, units)`, the answer in
sentences; `sections(results, units)` of the report; and, if --json should hold more than the summary,
`details(results)`. Its name is the `type` in a study file, and the `name` of the analysis that `SPEC` builds.
"""

from importlib import import_module
from typing import Any

from coupling import Results
from linerisk.errors import InputError

ANALYSES: tuple[str, ...] = (
    "linear",
    "nonlinear",
    "buckling",
    "checks",
    "pushover",
    "envelope",
)


def analysis_named(name: str) -> Any:
    if name not in ANALYSES:
        raise InputError(f"this linerisk knows no {name!r} analysis of a lattice: upgrade it")
    return import_module(f"{__name__}.{name}")


def analysis_of(results: Results) -> Any:
    """The module for these results, or None if they are not a lattice's."""
    return analysis_named(results.summary["analysis"].value) if "structure" in results.summary else None
