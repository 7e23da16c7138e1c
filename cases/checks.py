"""Published figures beside computed ones."""

import math
from collections.abc import Iterable
from typing import Literal, NamedTuple

from coupling import FailureSurface, Table

NOT_PRINTED = math.nan


class Check(NamedTuple):
    """Both figures are in the paper's own `unit`.

    `basis` is "recomputed" from the paper's tables and equations, "predicted" by our model, or a "fit":
    a figure that was used to choose one of the model's inputs, and so proves little.
    """

    id: str
    published: float
    computed: float
    unit: str
    basis: Literal["recomputed", "predicted", "fit"]
    note: str = ""


def checks_table(checks: Iterable[Check]) -> Table:
    columns = dict.fromkeys(Check._fields, "text") | {"published": "number", "computed": "number"}
    rows = (check._replace(published=float(check.published), computed=float(check.computed)) for check in checks)
    return Table.of("Published beside computed", columns, rows)


def surfaces_table(surfaces: Iterable[tuple[str, FailureSurface]]) -> Table:
    """Limit states that were regressed from FE points, each with the method that gave it."""
    columns = dict.fromkeys(("method", "places", "limit_state"), "text") | {"points": "number", "note": "text"}
    rows = [
        (method, each.mechanism.name, each.mechanism.equation, len(each.fit.residuals), " ".join(each.warnings))
        for method, each in surfaces
    ]
    return Table.of("Limit states regressed from FE points", columns, rows)
