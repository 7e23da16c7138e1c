"""One run at a time in a folder.

The operating system frees a lock when its holder dies. On a disk with no locks a marker file names the holder
instead, and is taken over once that process has ended, which only its own machine can tell.
"""

from pathlib import Path

from filelock import BaseFileLock, FileLock, SoftFileLock, Timeout

from coupling.store import StoreError
from coupling.store.locks import LOCK, has_locks

_MARKER = ".running"


class FolderInUseError(StoreError):
    """Another run is writing to the folder."""


def claim(folder: Path) -> BaseFileLock:
    folder.mkdir(parents=True, exist_ok=True)
    advice = "Wait for it, stop it, or choose another folder with --out"
    lock: BaseFileLock
    if has_locks(folder):
        lock = FileLock(folder / LOCK, thread_local=False)
    else:
        lock = SoftFileLock(folder / _MARKER, thread_local=False)
        advice += (
            f". This disk has no file locks, so if that run was killed on another machine, delete {lock.lock_file}"
        )
    try:
        lock.acquire(timeout=0.5)  # long enough for `is_claimed` to let go
    except Timeout:
        raise FolderInUseError(f"another run is writing to {folder}. {advice}") from None
    return lock


def is_claimed(folder: Path) -> bool:
    """On a disk with locks."""
    try:
        with FileLock(folder / LOCK, timeout=0):
            return False
    except Timeout:
        return True
    except OSError:
        return False
