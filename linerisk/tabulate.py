"""Stored tables in the reader's units: as text for people, and as CSV."""

import csv
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from coupling import Table
from linerisk.display import Units


@dataclass(frozen=True)
class Sheet:
    """Cells ready to show. `numeric` says which columns are set flush right."""

    title: str
    headers: list[str]
    rows: list[list[str]]
    numeric: list[bool]


def _visible(table: Table) -> list[str]:
    helpers = {quantity[1:] for quantity in table.quantities.values() if quantity.startswith("@")}
    return [name for name in table.columns if name not in helpers]


def sheet(table: Table, units: Units, columns: Iterable[str] | dict[str, str] = ()) -> Sheet:
    """Some or all of a table's columns; a dict gives them other headings."""
    names = columns if isinstance(columns, dict) else {n: n.replace("_", " ") for n in columns or _visible(table)}
    headers, cells = [], []
    for name, heading in names.items():
        quantities = table.row_quantities(name)
        uniform = len(set(quantities)) == 1
        headers.append(units.label(heading, quantities[0]) if uniform else heading)
        write = units.bare if uniform else units.show
        cells.append([write(*pair) for pair in zip(table[name].tolist(), quantities, strict=True)])
    numeric = [table.quantities[name] != "text" for name in names]
    return Sheet(table.title, headers, [list(row) for row in zip(*cells, strict=True)], numeric)


def checks_sheet(table: Table, units: Units) -> Sheet:
    """A case's checks, which keep the paper's units and one digit more."""
    shown = sheet(table, units, ("id", "published", "computed", "unit", "basis", "note"))
    for cells, row in zip(shown.rows, table.rows(), strict=True):
        cells[1:3] = (
            units.bare(row[name], "number", 5 if abs(row[name]) >= 10 else 4) for name in ("published", "computed")
        )
    return shown


def _csv_cell(value: Any, quantity: str, units: Units) -> Any:
    if quantity == "text":
        # A spreadsheet would run text that starts like a formula.
        return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else units.sentence(value)
    if isinstance(value, float):
        return "" if value != value else f"{units.convert(value, quantity):.10g}"
    return int(value)


def write_csv(table: Table, units: Units, path: Path) -> None:
    """A unit stands in its column's header or, where it differs by row, in a column beside it."""
    columns: dict[str, list[Any]] = {}
    for name in _visible(table):
        quantity, quantities = table.quantities[name], table.row_quantities(name)
        cells = [_csv_cell(*pair, units) for pair in zip(table[name].tolist(), quantities, strict=True)]
        if quantity.startswith("@"):
            columns |= {name: cells, f"{name}_unit": [units.unit(each) for each in quantities]}
        else:
            columns[units.label(name, quantity)] = cells
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([list(columns), *zip(*columns.values(), strict=True)])
