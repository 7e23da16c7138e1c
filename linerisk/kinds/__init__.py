"""The front door of each kind of study. A new kind is a package here and a name in KINDS.

Its modules are `spec`, with the study file's schema as `SPEC`; `answer`, with `headline` and `details`
for the terminal and --json; and `report`, with its `sections`. Each is imported only when it is needed.
"""

from importlib import import_module
from typing import Any, Literal

from linerisk.errors import InputError

KINDS = ("fragility", "structure")


def module_of(kind: str, name: Literal["spec", "answer", "report"]) -> Any:
    if kind not in KINDS:
        raise InputError(f"this linerisk knows no study of kind {kind!r}: upgrade it")
    return import_module(f"{__name__}.{kind}.{name}")
