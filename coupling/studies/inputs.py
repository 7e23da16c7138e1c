"""Every value that a study holds, as a table, so that the report shows what was really analysed."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields, is_dataclass
from fnmatch import fnmatchcase
from typing import Any, Literal, NamedTuple

from coupling.results import Table

_BY_FIELD = {
    "length": "length spans elevations position bottom top mast_offset stations",
    "size": "diameter base_diameter top_diameter thickness step bend_radius maximum design",
    "area": "area",
    "stress": "modulus yield_strength",
    "force": "strength rated_strength horizontal_tension Insulator.weight vertical longitudinal transverse",
    "weight": "Wire.weight",
    "density": "density",
    "temperature": "temperature",
    "expansion": "expansion",
}
_QUANTITIES = {name: quantity for quantity, names in _BY_FIELD.items() for name in names.split()}
_NOT_INPUTS = {"title", "seed", "sources"}


class Source(NamedTuple):
    """Where an input comes from."""

    mark: Literal["published", "derived", "assumed"]
    note: str = ""


def _leaves(value: Any, key: str, quantity: str) -> Iterator[tuple[str, Any, str]]:
    if is_dataclass(value):
        for name in (field.name for field in fields(value) if field.name not in _NOT_INPUTS):
            kind = _QUANTITIES.get(f"{type(value).__name__}.{name}") or _QUANTITIES.get(name, "number")
            yield from _leaves(getattr(value, name), f"{key}.{name}".lstrip("."), kind)
    elif isinstance(value, tuple):
        for number, item in enumerate(value, start=1):
            yield from _leaves(item, f"{key}.{number}", quantity)
    elif value is not None and value != "":
        yield key, value, quantity


def inputs_table(study: Any, sources: Mapping[str, Source] | None = None) -> Table:
    return marked_table(_leaves(study, "", "number"), sources)


def marked_table(inputs: Iterable[tuple[str, Any, str]], sources: Mapping[str, Source] | None) -> Table:
    """`sources` maps patterns such as "*.pole.*" to where those inputs come from; the first match holds."""
    rows = []
    for key, value, quantity in inputs:
        source = next((s for pattern, s in (sources or {}).items() if fnmatchcase(key, pattern)), ("", ""))
        if isinstance(value, str | bool):
            rows.append((key, math.nan, "number", str(value), *source))
        else:
            rows.append((key, float(value), quantity, "", *source))
    columns = dict.fromkeys(("input", "value", "quantity", "choice", "source", "note"), "text")
    return Table.of("Inputs", columns | {"value": "@quantity"}, rows)
