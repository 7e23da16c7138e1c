"""Worker processes that OpenSees may kill without taking the user's program along."""

import atexit
import faulthandler
import os
import queue
import signal
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial, wraps
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, ParamSpec, TextIO, TypeVar

from loky import BrokenProcessPool, ProcessPoolExecutor
from loky.backend.context import LokyContext

from coupling.errors import CrashError, TimeLimitError
from fe_models.opensees.runtime import require_platform

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")

_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_IDLE_SECONDS = 300
_LOG_TAIL = 2**16
_is_worker = False


def in_worker() -> bool:
    return _is_worker


def _leave_with_parent(lifeline: Any) -> None:
    """End this process, and any that it starts, once the other end of the pipe closes."""

    def watch() -> None:
        with suppress(OSError):
            lifeline.poll(None)
        if sys.platform != "win32":
            os.killpg(0, signal.SIGKILL)
        os._exit(1)

    if sys.platform != "win32":
        os.setpgid(0, 0)
    if sys.platform == "linux":
        import fcntl

        # OpenSees keeps the interpreter's lock while it works, so only the kernel can end a call that hangs.
        fcntl.fcntl(lifeline.fileno(), fcntl.F_SETOWN, -os.getpid())
        fcntl.fcntl(lifeline.fileno(), fcntl.F_SETFL, os.O_ASYNC)
    threading.Thread(target=watch, daemon=True).start()


def _new_log() -> tuple[int, str | Connection]:
    """The open file, and what a worker finds it by. It has no name where it can do without, so a kill leaves none."""
    descriptor, path = tempfile.mkstemp(prefix="linerisk-", suffix=".log")
    if sys.platform == "win32":
        return descriptor, path
    # A Connection is the kind of open file that can be handed to a new process.
    shared = Connection(os.open(path, os.O_RDWR | os.O_APPEND))
    Path(path).unlink()
    return descriptor, shared


def _text_stream(descriptor: int) -> TextIO:
    return open(descriptor, "w", buffering=1, encoding="utf-8", errors="backslashreplace", closefd=False)


def _start(log: str | Connection, lifeline: Any) -> None:
    global _is_worker
    _is_worker = True
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    descriptor = os.open(log, os.O_RDWR | os.O_APPEND | os.O_CREAT) if isinstance(log, str) else log.fileno()
    os.dup2(descriptor, 1)
    os.dup2(descriptor, 2)
    # Streams that were opened on a Windows console cannot write to a file.
    sys.stdout = _text_stream(1)
    sys.stderr = _text_stream(2)
    _leave_with_parent(lifeline)


def _tail(descriptor: int) -> str:
    try:
        with open(descriptor, "rb", buffering=0, closefd=False) as file:
            file.seek(max(0, file.seek(0, os.SEEK_END) - _LOG_TAIL))
            return file.read().decode(errors="replace")
    except OSError:
        return ""


def _last_words(text: str) -> str:
    # After a segmentation fault or a timeout Python lists its own stack, which tells the user nothing.
    text = text.split("Fatal Python error")[0].split("Timeout (")[0]
    lines = [line.strip() for line in text.splitlines() if line.strip() and "Terminating" not in line]
    return f" Its last message was: {' '.join(lines[-3:])[-600:]}" if lines else ""


def last_words() -> str:
    """In a worker: a sentence with what was last printed during this call, if anything was."""
    sys.stdout.flush()
    return _last_words(_tail(2)) if _is_worker else ""


@contextmanager
def refusals() -> Iterator[None]:
    """Turn OpenSees's own exception, which cannot be imported or pickled and has no text, into ours."""
    try:
        yield
    except Exception as error:
        if type(error).__name__ == "OpenSeesError":
            raise CrashError(f"OpenSees refused the model.{last_words()}") from None
        raise


def _call(call: Callable[[], Answer], time_limit: float | None) -> Answer:
    sys.stdout.flush()
    os.ftruncate(2, 0)
    if time_limit:
        # A timer in C, which needs no interpreter lock, and which starts once the call's modules are imported.
        faulthandler.dump_traceback_later(time_limit, file=2, exit=True)
    try:
        with refusals():
            return call()
    finally:
        if time_limit:
            faulthandler.cancel_dump_traceback_later()


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """A process started in here inherits the mask, so Ctrl-C cannot reach it while it starts."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class Worker:
    """One process, so that its death costs one analysis only. OpenSees's messages go to its log."""

    def __init__(self) -> None:
        require_platform()
        self._descriptor, self._log = _new_log()
        atexit.register(self._tidy)
        # Not looked up by name: scikit-learn brings in joblib, whose own copy of loky takes that name over.
        context = LokyContext()
        theirs, self._lifeline = context.Pipe(duplex=False)
        self._executor = ProcessPoolExecutor(
            1, context=context, timeout=_IDLE_SECONDS, initializer=_start, initargs=(self._log, theirs), env=_ONE_THREAD
        )
        self.alive = True

    def _tidy(self) -> None:
        descriptor, self._descriptor = self._descriptor, -1
        with suppress(OSError):
            os.close(descriptor)
            if isinstance(self._log, str):
                Path(self._log).unlink()

    def kill(self) -> None:
        if self.alive:
            self.alive = False
            self._executor.shutdown(wait=False, kill_workers=True)
            self._lifeline.close()
            self._tidy()
            atexit.unregister(self._tidy)

    def run(self, call: Callable[[], Answer], time_limit: float | None = None) -> Answer:
        try:
            with _deaf_to_ctrl_c():
                future = self._executor.submit(_call, call, time_limit)
            return future.result()
        except BrokenProcessPool as error:
            text = _tail(self._descriptor) if self.alive else ""
            self.kill()
            if time_limit and "Timeout (" in text:
                raise TimeLimitError(
                    f"it was stopped at the time limit of {time_limit:g} s.{_last_words(text)}"
                ) from None
            if "un-serialize" in str(error):
                cause = str(error.__cause__).strip('"\n').splitlines()[-1]
                raise CrashError(f"a worker process could not load the analysis: {cause}") from None
            raise CrashError(f"OpenSees ended its process during the analysis.{_last_words(text)}") from None
        except KeyboardInterrupt:
            self.kill()
            raise


_idle: queue.LifoQueue[Worker] = queue.LifoQueue()


@contextmanager
def warm_worker() -> Iterator[Worker]:
    """An idle worker, or a new one. It is kept for the next caller if it survives."""
    try:
        worker = _idle.get_nowait()
    except queue.Empty:
        worker = Worker()
    try:
        yield worker
    finally:
        if worker.alive:
            _idle.put(worker)


def _dispatch(call: Callable[..., Answer], function: Callable[..., Answer], args: tuple, kwargs: dict) -> Answer:
    if in_worker():
        with refusals():
            return function(*args, **kwargs)
    with warm_worker() as worker:
        # The wrapper is sent, not the function, since it is the wrapper that its module knows by that name.
        return worker.run(partial(call, *args, **kwargs))


def expendable(function: Callable[Arguments, Answer]) -> Callable[Arguments, Answer]:
    """Make a function run in a worker process, and raise CrashError if that process dies."""

    @wraps(function)
    def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Answer:
        return _dispatch(call, function, args, kwargs)

    return call
