"""A disk with no file locks, simulated below Python, so that SQLite and HDF5 meet it too."""

import errno
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux" or not shutil.which("cc"), reason="it needs Linux and cc")

SCRIPT = """
import os, signal, subprocess, sys
from pathlib import Path

from coupling import Job, Results, Runner, StoreError, read_results, write_results
from coupling.jobs.table import unfinished

folder = Path("a folder? 100% #1")
jobs = [Job(f"side {side}", lambda side=side: side**2) for side in range(4)]

if sys.argv[1:] == ["killed"]:
    with Runner(1, folder=folder) as runner:
        list(runner.run(jobs[:2], total=4))
        os.kill(os.getpid(), signal.SIGKILL)

subprocess.run([sys.executable, __file__, "killed"])
print("after the kill:", unfinished(folder).summary["state"].value, len(unfinished(folder).tables["jobs"]))
with Runner(1, folder=folder) as runner:
    print("resumed:", sorted(outcome.answer for outcome in runner.run(jobs)), runner.reused)
    for second in (Runner(1, folder=folder).__enter__, lambda: unfinished(folder)):
        try:
            second()
        except StoreError as error:
            print(error)
    write_results(runner.signed(Results("campaign", "Squares", {}, {})), folder / "results.h5")
print("stored:", len(read_results(folder / "results.h5").tables["jobs"]), unfinished(folder))
"""


@pytest.mark.parametrize(
    "number", [errno.ENOLCK, *(pytest.param(each, marks=pytest.mark.slow) for each in (errno.ENOSYS, errno.ENOTSUP))]
)
def test_a_run_is_stored_guarded_and_resumed_after_a_kill(number, tmp_path):
    library = tmp_path / "no_locks.so"
    subprocess.run(["cc", "-shared", "-fPIC", "-o", library, Path(__file__).with_name("no_locks.c")], check=True)
    (tmp_path / "script.py").write_text(SCRIPT)
    environment = os.environ | {"LD_PRELOAD": str(library), "NO_LOCKS_ERRNO": str(number)}
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    killed, resumed, second_run, reader, stored = done.stdout.splitlines()
    assert killed == "after the kill: stopped 2"
    assert resumed == "resumed: [0, 1, 4, 9] 2"
    assert second_run.startswith("another run is writing")
    assert "Its jobs can be read once it ends" in reader
    assert stored == "stored: 4 None"
