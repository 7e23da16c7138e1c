"""Rows as a file holds them, and the limits on their number."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from linerisk.errors import InputError

MOST_BYTES = 50 * 2**20
MOST_ROWS = 500_000
MOST_COLUMNS = 2000
MOST_CELLS = 10_000_000

# Text, unless a workbook stores a number. An empty cell is "".
Cell: TypeAlias = str | float


class Row(NamedTuple):
    """`number` counts from 1, as an editor or a spreadsheet shows it."""

    number: int
    cells: list[Cell]


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def filled(rows: Iterable[Row], source: str) -> list[Row]:
    """The rows that are not blank, refused as soon as they pass a limit."""
    kept: list[Row] = []
    widest = 0
    for row in rows:
        if all(cell == "" for cell in row.cells):
            continue
        kept.append(row)
        widest = max(widest, len(row.cells))
        if len(kept) > MOST_ROWS or widest > MOST_COLUMNS or widest * len(kept) > MOST_CELLS:
            raise InputError(
                f"{source}, row {row.number}: the table passes the limit of {MOST_ROWS:,} rows, "
                f"{MOST_COLUMNS:,} columns or {MOST_CELLS:,} cells"
            )
    return kept
