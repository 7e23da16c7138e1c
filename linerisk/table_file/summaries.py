"""Rows of totals, averages and extremes, which sum up a table's data and are no part of it.

A label alone seldom decides, since a tower may be named Max and a load case Total. The row's figures are
compared with those of the rows that it would sum up.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from itertools import pairwise

import numpy as np

from .cells import Row, as_text
from .header import NO_UNIT
from .summary_figures import Figures, Places, numeral_of
from .summary_labels import Label, Statistic, is_summary_formula, label_of, words_of

_EXTREMES = (Statistic.MINIMUM, Statistic.MAXIMUM)
_LOAD_CASE = re.compile(r"case|comb|^lc$|^load$|^cas\b|^caso|lastfall", re.IGNORECASE)
# A word that has labelled so many true rows is a class of the table's own.
_MOST_REFUTED = 50
_MOST_LISTED = 10


class Verdict(Enum):
    DATA = auto()
    DOUBTFUL = auto()
    SUMMARY = auto()


def without_summaries(headers: Sequence[str], body: list[Row], source: str) -> tuple[list[Row], list[str]]:
    """The rows of data, and warnings that name each row that was left out or is in doubt."""
    verdicts = dict(_Search(headers, body).verdicts())
    summaries = [body[place] for place, verdict in verdicts.items() if verdict is Verdict.SUMMARY]
    doubtful = [body[place] for place, verdict in verdicts.items() if verdict is Verdict.DOUBTFUL]
    warnings = []
    if len(summaries) == 1:
        warnings.append(
            f"{source}: row {_listed(summaries)} is a summary of other rows, and was left out. "
            "If it is data, rename it or move it among the others"
        )
    elif summaries:
        warnings.append(
            f"{source}: rows {_listed(summaries)} are summaries of other rows, and were left out. "
            "If one is data, rename it or move it among the others"
        )
    if len(doubtful) == 1:
        warnings.append(
            f"{source}: row {_listed(doubtful)} looks like a summary, but was read as data. If it is one, remove it"
        )
    elif doubtful:
        warnings.append(
            f"{source}: rows {_listed(doubtful)} look like summaries, but were read as data. If they are, remove them"
        )
    left_out = {row.number for row in summaries}
    return [row for row in body if row.number not in left_out], warnings


def _listed(rows: Sequence[Row]) -> str:
    """Every row's number, and the labels of the first few."""
    named = []
    for row in rows[:_MOST_LISTED]:
        label = next((cell for cell in map(as_text, row.cells) if label_of(cell)), None)
        named.append(f"{row.number} ({label!r})" if label else str(row.number))
    return ", ".join([*named, *(str(row.number) for row in rows[_MOST_LISTED:])])


class _Search:
    """Goes down the table once. A place is an index into its body."""

    def __init__(self, headers: Sequence[str], body: list[Row]) -> None:
        self.headers = headers
        self.count = len(body)
        self.columns = [
            Figures([row.cells[at] if at < len(row.cells) else "" for row in body]) for at in range(len(headers))
        ]
        self.labels: dict[int, tuple[int, Label]] = {}
        self.formulas: set[int] = set()
        for at, column in enumerate(self.columns):
            self._find_labels(at, column)
        self.nameless = self._find_nameless()
        self.suspects = self.labels.keys() | self.formulas | self.nameless
        self.plain = np.ones(self.count, dtype=bool)
        self.plain[list(self.suspects)] = False
        self.plain_places = np.flatnonzero(self.plain)
        self.kept = np.ones(self.count, dtype=bool)
        self._groups: dict[int, set[str]] = {}
        self._always_filled: dict[int, bool] = {}

    def _find_labels(self, at: int, column: Figures) -> None:
        texts = [cell for cell in set(column.cells) if isinstance(cell, str)]
        labels = {text: label for text in texts if (label := label_of(text))}
        formulas = {text for text in texts if is_summary_formula(text)}
        if not labels and not formulas:
            return
        # A word that runs down the column, or that begins most of its names, is the table's own.
        repeated = {cell for cell, following in pairwise(column.cells) if cell == following and cell in labels}
        names = {text for text, label in labels.items() if label.rest}
        own = repeated | names if 2 * sum(cell in names for cell in column.cells) > self.count else repeated
        labels = {text: label for text, label in labels.items() if text not in own}
        for place, cell in enumerate(column.cells):
            if isinstance(cell, str) and cell in labels:
                self.labels.setdefault(place, (at, labels[cell]))
            elif cell in formulas:
                self.formulas.add(place)

    def _find_nameless(self) -> set[int]:
        """Rows of nothing but numbers, with a gap in the first column that most rows fill."""
        for column in self.columns:
            gaps = [place for place, cell in enumerate(column.cells) if cell in NO_UNIT]
            if 2 * len(gaps) < self.count:
                return {place for place in gaps if not self._texts(place)}
        return set()

    def verdicts(self) -> Iterator[tuple[int, Verdict]]:
        if not len(self.plain_places):
            return
        # With no label, a row of sums stands first or last, or just above other summaries.
        ends = {0, self.count - 1, max(self.count - 2, 0), int(self.plain_places[-1])}
        refuted = Counter[Statistic | None]()
        for place in sorted(self.suspects | ends):
            kind = self.labels[place][1].statistic if place in self.labels else None
            if refuted[kind] > _MOST_REFUTED and place < self.count - _MOST_REFUTED:
                continue
            verdict = self._verdict(place)
            if verdict is Verdict.SUMMARY:
                self.kept[place] = False
            else:
                refuted[kind] += 1
            yield place, verdict

    def _verdict(self, place: int) -> Verdict:
        if place in self.formulas:
            return Verdict.SUMMARY
        if place in self.labels:
            return self._labelled(place, *self.labels[place])
        if place in self.nameless or (self._follows_summary(place) and not self._texts(place)):
            return self._nameless(place)
        return self._unmarked(place)

    def _labelled(self, place: int, at: int, label: Label) -> Verdict:
        bare = not label.rest or self._names_group(at, label.rest)
        agreeing, compared = self._agreement(place, [label.statistic], of_group=bare and bool(label.rest))
        if self._is_load_case(place, at, label.statistic):
            return Verdict.DOUBTFUL if bare and agreeing == compared > 0 else Verdict.DATA
        leads = not any(column.cells[place] != "" for column in self.columns[:at])
        marked = self._has_gaps(place) or self._is_among_figures(at)
        if not bare:
            if not agreeing or agreeing < compared:
                return Verdict.DOUBTFUL if leads and self._at_foot(place) and self._has_gaps(place) else Verdict.DATA
            telling = agreeing > 1 and label.statistic not in _EXTREMES
            return Verdict.SUMMARY if marked or telling else Verdict.DOUBTFUL
        if not leads and not marked and not label.certain:  # such as a soil that is "average"
            return Verdict.SUMMARY if agreeing == compared > 1 and self._at_foot(place) else Verdict.DATA
        # A true structure has its type beside its name, even where it has no span.
        alone = all(label_of(as_text(self.columns[each].cells[place])) for each in self._texts(place))
        if label.statistic in _EXTREMES:
            confirmed = agreeing == compared > 0
        else:
            # A row of totals may hold an average where a sum would make no sense.
            confirmed = agreeing > 0 and 2 * agreeing >= compared
            confirmed = confirmed or (alone and marked and self._at_foot(place))
        if confirmed or (label.certain and (alone or agreeing > 0)):
            return Verdict.SUMMARY
        if leads and self._at_foot(place) and self._follows_summary(place):
            return Verdict.SUMMARY
        return Verdict.DOUBTFUL if leads or label.certain else Verdict.DATA

    def _nameless(self, place: int) -> Verdict:
        statistics = [Statistic.SUM]
        if self._at_foot(place) or place == self.count - 1:
            statistics += [Statistic.MEAN, Statistic.MEDIAN, Statistic.DEVIATION, *_EXTREMES]
        agreeing, compared = self._agreement(place, statistics)
        return Verdict.SUMMARY if agreeing == compared > 0 else Verdict.DATA

    def _unmarked(self, place: int) -> Verdict:
        """A row like any other, unless it holds the sums of so many different figures that chance is ruled out."""
        texts = self._texts(place)
        if len(texts) > 1:
            return Verdict.DATA
        others = self.kept & self.plain if place == 0 else self.kept & (np.arange(self.count) < place)
        others[place] = False
        rows = np.flatnonzero(others)
        variety = []
        one_signed = True
        for at in self._figures(place):
            column = self.columns[at]
            if column.is_statistic(place, Statistic.SUM, rows):
                terms = np.unique(column.terms(rows))
                variety.append(len(terms))
                one_signed = one_signed and len(np.unique(np.sign(terms))) < 2
            elif at > 0 or not column.counts_rows():
                return Verdict.DATA
        if sum(count >= 4 for count in variety) >= 2:
            return Verdict.SUMMARY
        # Figures of both signs may add up to one of their own size by chance.
        if not texts and one_signed and (sum(count >= 3 for count in variety) >= 3 or max(variety, default=0) >= 6):
            return Verdict.SUMMARY
        return Verdict.DOUBTFUL if sum(count for count in variety if count >= 3) >= 5 else Verdict.DATA

    def _agreement(self, place: int, statistics: Sequence[Statistic], of_group: bool = False) -> tuple[int, int]:
        """How many of the row's figures are such statistics of a likely block of rows, and of how many figures."""
        best = (0, len(self._figures(place)))
        for rows in self._blocks(place):
            # The middle one of three cases is often their mean.
            possible = [each for each in statistics if len(rows) >= (2 if of_group or each is Statistic.SUM else 3)]
            columns = [self.columns[at] for at in self._figures(place) if len(self.columns[at].terms(rows))]
            agreeing = sum(any(column.is_statistic(place, each, rows) for each in possible) for column in columns)
            if agreeing > best[0]:
                best = (agreeing, len(columns))
            if agreeing == len(columns) > 0:
                return agreeing, len(columns)
        return best

    def _blocks(self, place: int) -> Iterator[Places]:
        """The rows that a summary here might cover: its group, all above it, or those below a heading."""
        above = np.flatnonzero(self.kept[:place])
        if len(above):
            earlier = np.flatnonzero(~self.kept[: above[-1]])
            yield above[above > earlier[-1]] if len(earlier) else above
            yield above
            yield above[self.plain[above]]
        below = self.plain_places[self.plain_places > place]
        if len(below):
            breaks = np.flatnonzero(np.diff(below) > 1)
            yield below[: breaks[0] + 1] if len(breaks) else below
            yield below

    def _figures(self, place: int) -> list[int]:
        return [at for at, column in enumerate(self.columns) if numeral_of(column.cells[place]) is not None]

    def _texts(self, place: int) -> list[int]:
        cells = (column.cells[place] for column in self.columns)
        return [at for at, cell in enumerate(cells) if cell not in NO_UNIT and numeral_of(cell) is None]

    def _at_foot(self, place: int) -> bool:
        return place > self.plain_places[-1]

    def _follows_summary(self, place: int) -> bool:
        return place > 0 and not self.kept[place - 1]

    def _has_gaps(self, place: int) -> bool:
        """Whether the row leaves empty a column that all plain rows fill."""
        for at, column in enumerate(self.columns):
            if column.cells[place] in NO_UNIT:
                if at not in self._always_filled:
                    self._always_filled[at] = all(
                        column.cells[row] not in NO_UNIT for row in self.plain_places.tolist()
                    )
                if self._always_filled[at]:
                    return True
        return False

    def _is_among_figures(self, at: int) -> bool:
        """Whether the column holds numbers or dates, to judge by its first rows."""
        cells = (as_text(self.columns[at].cells[row]) for row in self.plain_places[:100])
        return all(re.match(r"[-+.,]?\d", cell) for cell in cells)

    def _names_group(self, at: int, words: str) -> bool:
        """Whether plain rows have these words in that column, as "North" stands above "North total"."""
        if at not in self._groups:
            cells = {self.columns[at].cells[row] for row in self.plain_places.tolist()}
            self._groups[at] = {" ".join(words_of(as_text(cell))) for cell in cells}
        return words in self._groups[at]

    def _is_load_case(self, place: int, at: int, statistic: Statistic) -> bool:
        """A case named Total is a true one if, like the others, it names the joint that it loads."""
        if not _LOAD_CASE.search(self.headers[at]) or self._has_gaps(place):
            return False
        if len(self._texts(place)) > 1:
            return True
        joints = (each for each in self._figures(place) if re.search("node|joint", self.headers[each], re.IGNORECASE))
        return any(not self.columns[each].is_statistic(place, statistic, self.plain_places) for each in joints)
