"""Kills `linerisk run` at seeded random moments, and checks that each run resumes as if nothing had happened.

Usage: python benchmarks/campaign_soak.py [--trials 50] [--jobs 30] [--seed 0] [--toy]

The exit status is 1 if any trial fails. It needs POSIX signals.
"""

import argparse
import json
import os
import random
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from coupling import StoreError, read_results
from coupling.jobs.table import unfinished

PHASES = ("start-up", "jobs", "a commit", "results.h5", "the report")
STUDY = """
kind = "campaign"
[inputs]
number = {{ values = {numbers} }}
[campaign]
function = "model.py:job"
"""
# The log says, apart from the store, which jobs were begun.
MODEL = """
from campaign_model import push

def job(number):
    with open("begun.log", "a") as log:
        log.write(f"{{number:.0f}}\\n")
    {mishap}
    return push(350e6 + 1e6 * number, 40)
"""


class Undisturbed(NamedTuple):
    """The digest, and the seconds before the first job, of each job, and after the last."""

    digest: str
    start_up: float
    job: float
    writing: float


def until(condition: Callable[[], Any], seconds: float = 120, pause: float = 0.02) -> bool:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(pause)
    return True


def family(leader: int) -> list[int]:
    """The living processes of a run. Its workers have groups of their own, but stay in its session."""
    found = []
    for pid in psutil.pids():
        with suppress(OSError, psutil.Error):
            if os.getsid(pid) == leader and psutil.Process(pid).status() != psutil.STATUS_ZOMBIE:
                found.append(pid)
    return found


class Trial:
    """A campaign in a folder of its own. `mishap` is a line of Python that each job runs first."""

    def __init__(self, folder: Path, jobs: int, mishap: str = "") -> None:
        self.folder, self.jobs, self.out = folder, jobs, folder / "study-results"
        folder.mkdir()
        shutil.copy(Path(__file__).with_name("campaign_model.py"), folder)
        (folder / "model.py").write_text(MODEL.format(mishap=mishap))
        (folder / "study.toml").write_text(STUDY.format(numbers=list(range(1, jobs + 1))))

    @contextmanager
    def started(self, *words: str, **options: Any) -> Iterator[subprocess.Popen]:
        command = [Path(sys.executable).with_name("linerisk"), "run", "study.toml", "--workers", "2", "--json", *words]
        options |= {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "start_new_session": True}
        with subprocess.Popen(
            command, cwd=self.folder, env=os.environ | {"TMPDIR": str(self.folder)}, **options
        ) as run:
            try:
                yield run
            except BaseException:
                for pid in family(run.pid):
                    with suppress(ProcessLookupError):
                        os.kill(pid, signal.SIGKILL)
                raise

    def run(self, *words: str, **options: Any) -> tuple[int, dict[str, Any]]:
        with self.started(*words, **options) as run:
            answer, messages = run.communicate(timeout=300)
        return run.returncode, json.loads(answer) if answer else {"error": messages}

    def finished(self) -> set[int]:
        """The jobs that `linerisk inspect` would show now."""
        so_far = unfinished(self.out)
        return set(so_far.tables["jobs"]["job"].tolist()) if so_far else set()

    def faults_of_resuming(self, seen: set[int], digest: str, *words: str) -> Iterator[str]:
        log = self.folder / "begun.log"
        log.write_text("")
        status, answer = self.run(*words)
        if "digest" not in answer:
            yield f"it did not resume: status {status}, {answer}"
            return
        jobs = read_results(self.out / "results.h5").tables["jobs"]
        if answer["digest"] != digest:
            yield "the digest differs"
        if jobs["job"].tolist() != list(range(1, self.jobs + 1)) or sum(answer["jobs"].values()) != self.jobs:
            yield f"the jobs are not each counted once: {answer['jobs']}"
        if lost := seen - set(jobs.where(reused=True)["job"].tolist()):
            yield f"jobs {sorted(lost)} had finished, and were not reused"
        if again := sorted(seen & set(map(int, log.read_text().split()))):
            yield f"jobs {again} had finished, and were run again"
        if left := [path.name for path in self.out.glob("*.partial")]:
            yield f"{left} were left behind"
        if "</html>" not in (self.out / "report.html").read_text(encoding="utf-8")[-100:]:
            yield "the report is cut short"


def undisturbed(trial: Trial) -> Undisturbed:
    start = time.monotonic()
    with trial.started() as run:
        until(lambda: run.poll() is not None or trial.finished())
        first = time.monotonic()
        until(lambda: run.poll() is not None or len(trial.finished()) == trial.jobs)
        last = time.monotonic()
        answer, messages = run.communicate()
    if run.returncode:
        raise RuntimeError(messages)
    return Undisturbed(
        json.loads(answer)["digest"], first - start, (last - first) / trial.jobs, time.monotonic() - last
    )


def kill(trial: Trial, phase: str, group: bool, draw: random.Random, usual: Undisturbed) -> tuple[set[int], bool, list]:
    """The jobs seen as finished before the kill, whether the run was still alive, and what was wrong after it."""
    share, count, seen = draw.random(), draw.randrange(1, trial.jobs), set[int]()
    with trial.started() as run:

        def reached(number: int) -> bool:
            seen.update(trial.finished())
            return run.poll() is not None or len(seen) >= number

        if phase == "start-up":
            time.sleep(share * usual.start_up)
        elif phase == "jobs":
            until(lambda: reached(count))
            time.sleep(share * usual.job)
            reached(0)
        elif phase == "a commit":
            until(lambda: reached(count))
            until((trial.out / "jobs.sqlite-journal").exists, 1, 0)
        elif phase == "results.h5":
            until(lambda: reached(trial.jobs))
            until(lambda: any(trial.out.glob("*results.h5*")), 10, 0)
        else:
            until(lambda: reached(trial.jobs))
            time.sleep(share * usual.writing)
        if run.poll() is None:
            (os.killpg if group else os.kill)(run.pid, signal.SIGKILL)
        hit, faults = run.wait() == -signal.SIGKILL, []
        if not until(lambda: not family(run.pid), 15, 0.05):
            faults.append(f"processes {family(run.pid)} were left")
            for pid in family(run.pid):
                os.kill(pid, signal.SIGKILL)
    if (trial.out / "results.h5").exists():
        try:
            stored = read_results(trial.out / "results.h5")
            if (stored.summary["digest"].value, len(stored.tables["jobs"])) != (usual.digest, trial.jobs):
                faults.append("results.h5 holds other results")
        except StoreError as error:
            faults.append(f"results.h5 is not whole: {error}")
    return seen, hit, faults


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in (("trials", 50), ("jobs", 30), ("seed", 0)):
        parser.add_argument(f"--{name}", type=int, default=default)
    parser.add_argument("--toy", action="store_true", help="run at a toy size, to see that it works")
    options = parser.parse_args()
    if options.toy:
        vars(options).update(trials=1, jobs=6)
    phases = ("jobs",) if options.toy else PHASES
    draw, kills, failed, kept, number = random.Random(options.seed), 0, 0, 0, 0
    with tempfile.TemporaryDirectory() as home:
        usual = undisturbed(Trial(Path(home, "undisturbed"), options.jobs))
        print(f"Undisturbed: {usual.start_up:.1f} s to start, {usual.writing:.1f} s to write; digest {usual.digest}")
        while kills < options.trials:
            number += 1
            trial = Trial(Path(home, str(number)), options.jobs)
            phase, group = phases[kills % len(phases)], kills % 2 == 1
            seen, hit, faults = kill(trial, phase, group, draw, usual)
            faults += trial.faults_of_resuming(seen, usual.digest)
            kills, failed, kept = kills + hit, failed + bool(faults), kept + len(seen)
            what = f"{'the group' if group else 'the main process'} killed in {phase}" if hit else "ended too soon"
            print(f"{kills}: {what}, {len(seen)} jobs finished: {'; '.join(faults) or 'resumed'}", flush=True)
            shutil.rmtree(trial.folder)
    print(f"{kills} kills, after {kept} finished jobs in all; {failed} trials failed")
    sys.exit(bool(failed))


if __name__ == "__main__":
    main()
