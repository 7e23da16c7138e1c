"""The entries of an [uncertainty] table."""

from dataclasses import replace
from typing import Any, Literal

from linerisk.study_file.fields import Spec, under


class ScatterSpec(Spec):
    distribution: Literal["normal", "lognormal", "gumbel", "weibull", "gamma"] | None = None
    cov: float | None = None
    bias: float | None = None


def scattered(table: Spec, defaults: Any) -> Any:
    """The `defaults`, a value made of Scatters, with whatever the table sets."""
    scatters = {}
    for name, spec in table.given().items():
        with under(f"uncertainty.{name}"):
            scatters[name] = replace(getattr(defaults, name), **spec.given())
    with under("uncertainty"):
        return replace(defaults, **scatters)
