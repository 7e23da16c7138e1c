"""jobs.sqlite: every job's answer, safe from the moment that it arrives.

HDF5 does not survive a kill in mid-write, and SQLite does. Its rollback journal is used, not its write-ahead
log, which cannot be shared over a network file system.
"""

import json
import os
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

from coupling.store import StoreError
from coupling.store.locks import has_locks

JOURNAL = "jobs.sqlite"
JOURNAL_VERSION = 1
_APPLICATION = 0x4C52534B  # "LRSK"
_PAGE = 5000  # rows read at a time, so that a reader never holds up the run for long
_SCHEMA = f"""
BEGIN;
CREATE TABLE about (name TEXT PRIMARY KEY, value TEXT);
CREATE TABLE answers (
    id INTEGER PRIMARY KEY, key BLOB UNIQUE, status TEXT, message TEXT, seconds REAL, time_limit REAL, answer BLOB
);
CREATE TABLE jobs (number INTEGER PRIMARY KEY, name TEXT, inputs BLOB, reused INTEGER, answer_id INTEGER);
PRAGMA application_id = {_APPLICATION};
PRAGMA user_version = {JOURNAL_VERSION};
COMMIT;
"""
_ROWS = """
SELECT number, name, status, message, seconds, reused, inputs, answer
FROM jobs JOIN answers ON answers.id = answer_id WHERE number > ? ORDER BY number LIMIT ?
"""


class Row(NamedTuple):
    number: int
    name: str
    status: str
    message: str
    seconds: float
    reused: int
    inputs: bytes
    answer: bytes


def _clean(text: str) -> str:
    return text.encode(errors="replace").decode()


def _connect(folder: Path | None) -> sqlite3.Connection:
    if folder is None or has_locks(folder):
        return sqlite3.connect(folder / JOURNAL if folder else "", timeout=600, check_same_thread=False)
    # Every slash is quoted, or SQLite would take the server of a Windows share for the address's host.
    path = quote(os.fsencode(folder.absolute() / JOURNAL), safe="")
    return sqlite3.connect(f"file:{path}?nolock=1", uri=True, check_same_thread=False)


class Journal:
    """`answers` holds all that was ever computed in the folder, and `jobs` the latest run's. With no folder it is
    a temporary file. Nothing counts until `commit`. On a disk with no locks, even a reader must claim the folder."""

    def __init__(self, folder: Path | None, *, create: bool = True) -> None:
        self._name = str(folder / JOURNAL) if folder else ""
        with self._guarded():
            self._base = _connect(folder)
            marks = [self._base.execute(f"PRAGMA {mark}").fetchone()[0] for mark in ("application_id", "user_version")]
            self.empty = not self._base.execute("SELECT 1 FROM sqlite_master").fetchone()
            if not self.empty and (marks[0] != _APPLICATION or marks[1] > JOURNAL_VERSION):
                self._base.close()
                cause = "a newer linerisk: upgrade" if marks[0] == _APPLICATION else "another program: move it away"
                raise StoreError(f"{self._name} was written by {cause}")
            if self.empty and create:
                self._base.executescript(_SCHEMA)

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.OperationalError as error:
            raise OSError(
                f"{self._name or 'a temporary file'}: {error}. The jobs stored before this are kept, and the same "
                "command resumes once there is room"
            ) from error
        except sqlite3.DatabaseError as error:
            raise StoreError(f"{self._name} is damaged ({error}). Move it away to compute its jobs anew") from error

    def _do(self, statement: str, *values: Any) -> list[Any]:
        with self._guarded():
            return self._base.execute(statement, values).fetchall()

    def about(self) -> dict[str, Any]:
        return {name: json.loads(value) for name, value in self._do("SELECT name, value FROM about")}

    def note(self, facts: Mapping[str, Any]) -> None:
        for name, value in facts.items():
            self._do("INSERT OR REPLACE INTO about VALUES (?, ?)", name, json.dumps(value))

    def begin_run(self) -> None:
        self._do("DELETE FROM jobs")

    def find(self, key: bytes) -> tuple[int, str, float | None] | None:
        """A stored answer's id, status and time limit."""
        return next(iter(self._do("SELECT id, status, time_limit FROM answers WHERE key = ?", key)), None)

    def keep(self, key: bytes, status: str, message: str, seconds: float, limit: float | None, answer: bytes) -> int:
        """Store an answer, in place of any of the same key, and give its id."""
        found = self.find(key)
        values = (found and found[0], key, status, _clean(message), seconds, limit, answer)
        with self._guarded():
            return self._base.execute("REPLACE INTO answers VALUES (?, ?, ?, ?, ?, ?, ?)", values).lastrowid or 0

    def enter(self, number: int, name: str, inputs: bytes, reused: bool, answer_id: int) -> None:
        self._do("INSERT INTO jobs VALUES (?, ?, ?, ?, ?)", number, _clean(name), inputs, reused, answer_id)

    def row(self, number: int) -> Row:
        return Row(*self._do(_ROWS, number - 1, 1)[0])

    def rows(self) -> Iterator[Row]:
        """The latest run's finished jobs, in their order."""
        last, size = 0, 1
        while page := self._do(_ROWS, last, size):
            yield from map(Row._make, page)
            # About a megabyte at a time, since one answer can hold a whole pushover.
            last, size = page[-1][0], max(1, min(_PAGE, 2**20 * len(page) // (1 + sum(len(row[-1]) for row in page))))

    def commit(self) -> None:
        with self._guarded():
            self._base.commit()

    def close(self) -> None:
        self._base.close()
