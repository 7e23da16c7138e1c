"""Whether a cell is a statistic of other cells of its column, as far as rounding lets one tell."""

import math
import re
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .cells import Cell, as_text
from .numerals import is_number, number_and_unit, read_as
from .summary_labels import Statistic

Places = NDArray[np.intp]

_FORMULAS: dict[Statistic, tuple[Callable[[NDArray], float], ...]] = {
    Statistic.SUM: (np.sum,),
    Statistic.MEAN: (np.mean,),
    Statistic.MEDIAN: (np.median,),
    Statistic.MINIMUM: (np.min,),
    Statistic.MAXIMUM: (np.max,),
    Statistic.DEVIATION: (np.std, lambda values: values.std(ddof=1)),
    Statistic.VARIANCE: (np.var, lambda values: values.var(ddof=1)),
    Statistic.COV: (
        lambda values: values.std(ddof=1) / values.mean(),
        lambda values: 100 * values.std(ddof=1) / values.mean(),
    ),
    Statistic.COUNT: (len,),
}
# A spreadsheet adds the exact values and saves the rounded ones. This caps what that may explain, as a share.
_ROUNDING_OF_TERMS = 0.005


def numeral_of(cell: Cell) -> Cell | None:
    """The number in a cell, less any unit, or None if the cell is text."""
    if is_number(cell):
        return cell
    parts = number_and_unit(as_text(cell))
    return parts[0] if parts else None


def _value(numeral: Cell | None, mark: str) -> float:
    value = read_as(numeral, mark) if isinstance(numeral, str) else numeral
    return math.nan if value is None else value


def _last_digit(numeral: Cell, mark: str) -> float:
    """The size of the last decimal that is written."""
    text = as_text(numeral)
    decimals = re.search(rf"[{mark if isinstance(numeral, str) else '.'}](\d+)", text)
    exponent = re.search(r"[eEdD]([+-]?\d{1,2})$", text)
    return 10.0 ** ((int(exponent[1]) if exponent else 0) - (len(decimals[1]) if decimals else 0))


class Figures:
    """One column. Its decimal mark is not settled yet, so both are tried."""

    def __init__(self, cells: Sequence[Cell]) -> None:
        self.cells = cells

    @cached_property
    def _readings(self) -> dict[str, NDArray[np.float64]]:
        numerals = {cell: numeral_of(cell) for cell in set(self.cells)}
        readings = {}
        for mark in ".,":
            values = {cell: _value(numeral, mark) for cell, numeral in numerals.items()}
            readings[mark] = np.array([values[cell] for cell in self.cells])
        # A mark that fails to read some numbers is not the column's.
        counts = {mark: np.isfinite(values).sum() for mark, values in readings.items()}
        return {mark: values for mark, values in readings.items() if counts[mark] == max(counts.values())}

    def terms(self, rows: Places) -> NDArray[np.float64]:
        """The numbers in these rows, other than zero."""
        values = next(iter(self._readings.values()))[rows]
        return values[np.isfinite(values) & (values != 0)]

    def counts_rows(self) -> bool:
        """Whether the column rises by one from row to row, as a row's number does."""
        return any((values[1:] == values[:-1] + 1).all() for values in self._readings.values())

    def is_statistic(self, place: int, statistic: Statistic, rows: Places) -> bool:
        """Whether the cell at `place` is that statistic of the cells in `rows`."""
        numeral = numeral_of(self.cells[place])
        for mark, column in self._readings.items():
            values = column[rows]
            values = values[np.isfinite(values)]
            if numeral is None or not len(values):
                continue
            if len(values) == 1 and statistic is not Statistic.SUM:
                continue
            written = column[place]
            slack = _last_digit(numeral, mark) / 2
            if statistic is Statistic.SUM:
                slack += min(2 * slack * math.sqrt(len(values)), _ROUNDING_OF_TERMS * abs(written))
            with np.errstate(all="ignore"):
                misses = [abs(formula(values) - written) for formula in _FORMULAS[statistic]]
            if min(misses) <= slack + 1e-9 * abs(written):
                return True
        return False
