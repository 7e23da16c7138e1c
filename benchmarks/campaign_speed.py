"""What a campaign costs over bare processes, and how its memory and `inspect` grow with its size.

Usage: python benchmarks/campaign_speed.py [--jobs 30] [--rounds 5] [--seconds 0.2] [--trivial 100000] [--toy]

Both sides have warm processes with one BLAS thread, and take turns to go first. The campaign's time includes
drawing its design, storing each job, its tables and digest, and writing results.h5, but not the report.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

import psutil
from campaign_model import push
from loky import ProcessPoolExecutor

from coupling import Campaign, Grid, Runner, write_results

LINERISK = Path(sys.executable).with_name("linerisk")
TRIVIAL = """
kind = "campaign"
[inputs]
x = {{ distribution = "normal", mean = 1.0, std = 0.1 }}
[campaign]
function = "model.py:square"
samples = {samples}
design = "monte_carlo"
"""


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def loop(strengths: list[float], steps: int) -> list[float]:
    return [push(strength, steps)["peak"] for strength in strengths]


def bare(pools: list[ProcessPoolExecutor], strengths: list[float], steps: int) -> list[float]:
    """Each process loops over its share."""
    shares = [pool.submit(loop, strengths[place :: len(pools)], steps) for place, pool in enumerate(pools)]
    return sorted(peak for share in shares for peak in share.result())


def campaign(workers: int, strengths: list[float], steps: int) -> list[float]:
    with tempfile.TemporaryDirectory() as folder, Runner(workers, folder=folder) as runner:
        results = runner.signed(Campaign(partial(push, steps=steps), Grid(strength=strengths)).run(runner))
        write_results(results, Path(folder, "results.h5"))
    return sorted(results.tables["jobs"]["peak"].tolist())


def overhead(jobs: int, rounds: int, seconds: float) -> None:
    pools = [ProcessPoolExecutor(1, env={"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}) for _ in range(2)]
    strengths = [350e6 + 1e6 * number for number in range(jobs)]
    if bare(pools, strengths[:6], 100) != campaign(2, strengths[:6], 100):
        sys.exit("The campaign's answers differ from the bare processes'.")
    steps = max(40, round(3 * 300 * seconds / timed(partial(bare, pools[:1], strengths[:3], 300))))
    for workers in (1, 2):
        sides = [partial(campaign, workers, strengths, steps), partial(bare, pools[:workers], strengths, steps)]
        times: list[list[float]] = [[], []]
        for turn in range(rounds):
            for side in (turn % 2, 1 - turn % 2):
                times[side].append(timed(sides[side]))
        ratios = [ours / theirs for ours, theirs in zip(*times, strict=True)]
        if workers == 1:
            shown, what = [ratio - 1 for ratio in ratios], "more than a bare loop (target: at most 5 %)"
        else:
            shown, what = [1 / ratio for ratio in ratios], "of the rate of two bare processes (target: 90 %)"
        print(
            f"{workers} worker(s), {jobs} jobs of {median(times[1]) * workers / jobs:.3f} s: {median(times[0]):.2f} s "
            f"against {median(times[1]):.2f} s, {median(shown):.1%} {what}; "
            f"from {min(shown):.1%} to {max(shown):.1%} in {rounds} rounds",
            flush=True,
        )
    for pool in pools:
        pool.shutdown()


def trivial(count: int, repeats: int) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "model.py").write_text("def square(x):\n    return x * x\n")
        (folder / "study.toml").write_text(TRIVIAL.format(samples=count))
        start, running, workers = time.perf_counter(), 0, 0
        command = [LINERISK, "run", "study.toml", "--workers", "2", "--json"]
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as run:
            process, lines = psutil.Process(run.pid), []
            for line in run.stderr or ():
                lines.append(line)
                if line.startswith("["):  # a line of progress, the last of which follows the last job
                    running = max(running, process.memory_info().rss)
                    workers = max([workers, *(child.memory_info().rss for child in process.children())])
            _, status, usage = os.wait4(run.pid, 0)
        if status:
            sys.exit("".join(lines))
        seconds = time.perf_counter() - start
        print(
            f"{count:,} trivial jobs in {seconds:.1f} s: {running / 2**20:.0f} MB while they run, "
            f"{usage.ru_maxrss / 1024:.0f} MB at the peak with the report, {workers / 2**20:.0f} MB in a worker"
        )
        for words in ([], ["--job", str(count // 2)], ["--errors"], ["--where", "x > 1.3"]):
            command = [LINERISK, "inspect", "study-results/results.h5", *words]
            inspect = partial(subprocess.run, command, cwd=folder, capture_output=True, check=True)
            print(
                f"  {' '.join(['inspect', *words])}: {median(timed(inspect) for _ in range(repeats)):.2f} s", flush=True
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=30, help="FE jobs in a round")
    parser.add_argument("--rounds", type=int, default=5, help="0 leaves the FE jobs out")
    parser.add_argument("--seconds", type=float, default=0.2, help="of one FE job")
    parser.add_argument("--trivial", type=int, default=100_000, help="compared with a tenth as many; 0 for none")
    parser.add_argument("--toy", action="store_true", help="run at a toy size, to see that it works")
    options = parser.parse_args()
    if options.toy:
        vars(options).update(jobs=4, rounds=1, seconds=0.01, trivial=200)
    if options.rounds:
        overhead(options.jobs, options.rounds, options.seconds)
    if options.toy:
        trivial(options.trivial, repeats=1)
    elif options.trivial:
        trivial(options.trivial // 10, repeats=3)
        trivial(options.trivial, repeats=3)


if __name__ == "__main__":
    main()
