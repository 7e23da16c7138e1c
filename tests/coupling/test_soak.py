"""The real command is killed, interrupted and starved of disk. What is expected is what an undisturbed run gives."""

import os
import random
import runpy
import signal
import sys
from pathlib import Path

import pytest

from coupling import read_results

if sys.platform != "linux":
    pytest.skip("it needs Linux's signals and prlimit", allow_module_level=True)
import resource

pytestmark = pytest.mark.slow

SOAK = runpy.run_path(str(Path(__file__).resolve().parents[2] / "benchmarks" / "campaign_soak.py"))
Trial, until, family = SOAK["Trial"], SOAK["until"], SOAK["family"]
LIMIT = ("--time-limit", "1.5 s")
# Job 9 crashes, and job 10 hangs with the interpreter's lock held, as OpenSees does. Files hold back the others.
MISHAPS = """import ctypes, os, time
    while os.path.exists(f"wait {number:.0f}"): time.sleep(0.01)
    if number == 10 or os.path.exists(f"hang {number:.0f}"): ctypes.PyDLL(None).sleep(600)
    if number == 9: os.abort()"""


@pytest.fixture(scope="module")
def usual(tmp_path_factory):
    trial = Trial(tmp_path_factory.mktemp("soak") / "usual", 10, MISHAPS)
    return *trial.run(*LIMIT), read_results(trial.out / "results.h5").tables["jobs"]


def hold(trial, how, *numbers):
    """Two jobs that are held occupy both workers, so that the run gets no further."""
    for path in [*trial.folder.glob("wait *"), *trial.folder.glob("hang *")]:
        path.unlink()
    for number in numbers:
        (trial.folder / f"{how} {number}").touch()


def test_a_crash_and_a_hang_cost_one_job_each(usual):
    status, answer, jobs = usual
    assert (status, answer["jobs"]) == (1, {"computed": 8, "reused": 0, "errors": 2})
    assert jobs["status"].tolist() == ["done"] * 8 + ["crashed", "timed out"]
    assert jobs["number"].tolist() == list(range(1, 11))


def test_a_kill_then_a_failing_write_then_ctrl_c_lose_no_job_and_leave_no_process(usual, tmp_path):
    trial, digest = Trial(tmp_path / "trial", 10, MISHAPS), usual[1]["digest"]

    hold(trial, "hang", 3, 4)
    # The main process alone, a moment after the second job, which is what this seed draws.
    pace = SOAK["Undisturbed"](digest, start_up=0, job=0.5, writing=0)
    assert SOAK["kill"](trial, "jobs", False, random.Random(1), pace) == ({1, 2}, True, [])

    hold(trial, "wait", 5, 6)
    with trial.started() as run:
        assert until(lambda: trial.finished() == {1, 2, 3, 4})
        resource.prlimit(run.pid, resource.RLIMIT_FSIZE, (1024, 1024))
        hold(trial, "wait")
        _, messages = run.communicate(timeout=60)
        assert (run.returncode, "could not be written" in messages, "Traceback" in messages) == (1, True, False)
        assert until(lambda: not family(run.pid), 30)
    assert trial.finished() == {1, 2, 3, 4}

    hold(trial, "hang", 7, 8)
    with trial.started() as run:
        assert until(lambda: len(trial.finished()) == 6)
        status, second = trial.run()
        assert (status, "another run" in second["error"]) == (2, True)
        os.killpg(run.pid, signal.SIGINT)  # as a terminal does
        _, messages = run.communicate(timeout=60)
        assert (run.returncode, "Traceback" in messages) == (130, False)
        assert until(lambda: not family(run.pid), 30)
    assert not (trial.out / "results.h5").exists()

    hold(trial, "hang")
    assert list(trial.faults_of_resuming({1, 2, 3, 4, 5, 6}, digest, *LIMIT)) == []
