"""Worker processes that OpenSees may kill without taking the user's program along."""

import atexit
import os
import queue
import tempfile
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from loky import BrokenProcessPool, ProcessPoolExecutor, cpu_count

from coupling.errors import AnalysisError, CrashError

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")
Key = TypeVar("Key")

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_IDLE_SECONDS = 60  # after which a worker leaves, so that none outlives a killed program for long
_in_worker = False


def _start(log: str) -> None:
    global _in_worker
    _in_worker = True
    descriptor = os.open(log, os.O_WRONLY | os.O_APPEND | os.O_CREAT)
    os.dup2(descriptor, 1)
    os.dup2(descriptor, 2)


def _call(function: Callable[..., Answer], args: tuple, kwargs: dict[str, Any]) -> Answer:
    os.ftruncate(2, 0)
    try:
        return function(*args, **kwargs)
    except Exception as error:
        # It can be neither imported by name nor pickled, and its text is only "See stderr output".
        if type(error).__name__ == "OpenSeesError":
            raise CrashError("OpenSees refused the model") from None
        raise


class _Worker:
    """One process, so that its death costs one analysis only. OpenSees's messages go to its log."""

    def __init__(self) -> None:
        descriptor, name = tempfile.mkstemp(prefix="linerisk-", suffix=".log")
        os.close(descriptor)
        self.log = Path(name)
        atexit.register(self.log.unlink, missing_ok=True)
        self.executor = ProcessPoolExecutor(
            1, timeout=_IDLE_SECONDS, initializer=_start, initargs=(name,), env=_ONE_THREAD
        )

    def last_words(self) -> str:
        # After a segmentation fault Python lists its own stack, which tells the user nothing.
        text = self.log.read_text(errors="replace").split("Fatal Python error")[0]
        lines = [line.strip() for line in text.splitlines() if line.strip() and "Terminating" not in line]
        return f" Its last message was: {' '.join(lines[-3:])}" if lines else ""

    def run(self, function: Callable[..., Answer], args: tuple, kwargs: dict[str, Any]) -> Answer:
        alive = True
        try:
            return self.executor.submit(_call, function, args, kwargs).result()
        except CrashError as error:
            raise CrashError(f"{error}.{self.last_words()}") from None
        except BrokenProcessPool:
            alive = False
            raise CrashError(f"OpenSees ended its process during the analysis.{self.last_words()}") from None
        except KeyboardInterrupt:
            alive = False
            raise
        finally:
            if alive:
                _idle.put(self)
            else:
                self.executor.shutdown(wait=False, kill_workers=True)


_idle: queue.LifoQueue[_Worker] = queue.LifoQueue()


def _dispatch(call: Callable[..., Answer], function: Callable[..., Answer], args: tuple, kwargs: dict) -> Answer:
    if _in_worker:
        return function(*args, **kwargs)
    try:
        worker = _idle.get_nowait()
    except queue.Empty:
        worker = _Worker()
    # The wrapper is sent, not the function, since it is the wrapper that its module knows by that name.
    return worker.run(call, args, kwargs)


def expendable(function: Callable[Arguments, Answer]) -> Callable[Arguments, Answer]:
    """Make a function run in a worker process, and raise CrashError if that process dies."""

    @wraps(function)
    def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Answer:
        return _dispatch(call, function, args, kwargs)

    return call


def side_by_side(
    analyses: Mapping[Key, Callable[[], Answer]], workers: int | None = None
) -> Iterator[tuple[Key, Answer | AnalysisError]]:
    """Run expendable analyses at once, and yield each one's answer, or its error, as it ends."""
    threads = ThreadPoolExecutor(workers or cpu_count())
    try:
        futures = {threads.submit(analysis): key for key, analysis in analyses.items()}
        for future in as_completed(futures):
            error = future.exception()
            yield futures[future], error if isinstance(error, AnalysisError) else future.result()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
