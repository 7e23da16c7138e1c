"""Published figures beside computed ones."""

import math
from collections.abc import Iterable
from typing import Literal, NamedTuple

from coupling import Table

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
