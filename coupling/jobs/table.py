"""The jobs of a run as a table, and as one hash."""

import hashlib
import math
from array import array
from collections.abc import Iterable
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from coupling.jobs.encoding import figures_in
from coupling.jobs.folder import FolderInUseError, claim, is_claimed
from coupling.jobs.job import DONE
from coupling.results import Figure, Results, Table
from coupling.store import StoreError
from coupling.store.journal import JOURNAL, Journal, Row
from coupling.store.locks import has_locks

JOB_COLUMNS = {
    "job": "number",
    "name": "text",
    "status": "text",
    "message": "text",
    "seconds": "time",
    "reused": "number",
}


class _Column:
    """Numbers packed as they come, so that a long campaign costs eight bytes a cell."""

    def __init__(self, quantity: str) -> None:
        self.quantity = quantity
        self.cells: Any = [] if quantity == "text" else array("d")
        self._words: dict[str, str] = {}

    def _pad(self, length: int) -> None:
        self.cells.extend(["" if self.quantity == "text" else math.nan] * (length - len(self.cells)))

    def put(self, row: int, value: Any) -> None:
        if value is None:
            return
        if isinstance(value, str) and self.quantity != "text":
            self.quantity, self.cells = "text", ["" if math.isnan(cell) else repr(cell) for cell in self.cells]
        if len(self.cells) < row:
            self._pad(row)
        self.cells.append(self._words.setdefault(text := str(value), text) if self.quantity == "text" else value)

    def finished(self, length: int) -> NDArray:
        self._pad(length)
        return np.array(self.cells, dtype=object if self.quantity == "text" else float)


def jobs_table(rows: Iterable[Row]) -> Table:
    """A name that an earlier column has taken gets "input " or "output " before it."""
    own = {name: _Column(quantity) for name, quantity in JOB_COLUMNS.items()}
    inputs: dict[str, _Column] = {}
    outputs: dict[str, _Column] = {}
    count = 0
    for row in rows:
        for column, value in zip(own.values(), row, strict=False):
            column.put(count, value)
        for group, encoded in ((inputs, row.inputs), (outputs, row.answer)):
            for name, (value, quantity) in figures_in(encoded).items():
                if name not in group:
                    group[name] = _Column(quantity)
                group[name].put(count, value)
        count += 1
    for prefix, group in (("input ", inputs), ("output ", outputs)):
        for name, column in group.items():
            while name in own:
                name = prefix + name
            own[name] = column
    columns = {name: column.finished(count) for name, column in own.items()}
    columns |= {"job": columns["job"].astype(np.int64), "reused": columns["reused"].astype(bool)}
    return Table("Jobs", {name: column.quantity for name, column in own.items()}, columns)


def digest(rows: Iterable[Row]) -> str:
    """A hash of each job's status and answer, in job order. Times and messages have no part in it."""
    whole = hashlib.sha256()
    for row in rows:
        whole.update(hashlib.sha256(row.status.encode() + b"\0" + row.answer).digest())
    return whole.hexdigest()


def tally(jobs: Table) -> dict[str, int]:
    """Each job counts once: as computed by this run, as reused from the store, or as having no answer."""
    done, reused = jobs["status"] == DONE, jobs["reused"].astype(bool)
    return {"computed": int((done & ~reused).sum()), "reused": int((done & reused).sum()), "errors": int((~done).sum())}


def _keep_writers_out(folder: Path, held: ExitStack) -> None:
    """Without locks, SQLite would take a write that is under way for one that was cut short, and undo it."""
    try:
        held.callback(claim(folder).release)
    except FolderInUseError:
        raise StoreError(
            f"a run is writing to {folder}, on a disk with no file locks. "
            "Its jobs can be read once it ends or is stopped"
        ) from None
    except OSError:
        pass  # a reader who cannot write here can undo nothing


def unfinished(folder: Path) -> Results | None:
    """The jobs so far of a run that is going on in the folder, or that was stopped."""
    if not (folder / JOURNAL).is_file():
        return None
    can_share = has_locks(folder)
    with ExitStack() as held:
        if not can_share:
            _keep_writers_out(folder, held)
        journal = held.enter_context(closing(Journal(folder, create=False)))
        about = {} if journal.empty else journal.about()
        if about.get("finished", True):
            return None
        jobs = jobs_table(journal.rows())
    state = "running" if can_share and is_claimed(folder) else "stopped"
    summary = {"planned": Figure(max(about["planned"], len(jobs))), "state": Figure(state, "text")}
    known = {name: about[name] for name in ("study", "units", "seed", "created") if name in about}
    return Results(about.get("kind", "campaign"), about.get("title", folder.name), summary, {"jobs": jobs}, **known)
