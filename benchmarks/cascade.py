"""The Lehigh-Sycamore line: how its cascades depend on the assumptions, and what the window changes and saves.

Run it with:  python benchmarks/cascade.py [FOLDER for the stored jobs] [--toy]
"""

import argparse
import tempfile
import time
from dataclasses import replace

import numpy as np

from cases.lehigh_cascade import STUDY
from coupling import CascadeStudy, InitialFailure, Runner
from coupling.cascade.sampling import Trial, run_storms
from fe_models.units import INCH

STORMS = 20
VARIANTS = {
    "dynamic factor 1": {"dynamic_factor": 1.0},
    "dynamic factor 2": {},
    "given: a conductor": {"start": InitialFailure("conductor"), "ice": (1.25 * INCH,)},
    "given: a conductor, factor 1": {
        "start": InitialFailure("conductor"),
        "ice": (1.25 * INCH,),
        "dynamic_factor": 1.0,
    },
    "fallen wires drop": {"fallen_wires": "drop", "ice": (1.5 * INCH,)},
}


def shortened(study: CascadeStudy, frames: int) -> CascadeStudy:
    """With only this many frames between the dead ends, and a coarse mesh."""
    first, *inner, last = study.line.supports
    coarse = replace(inner[0].structure, elements=4)
    kept = [replace(support, structure=coarse) for support in inner[:frames]]
    line = replace(study.line, supports=(first, *kept, last), spans=study.line.spans[: frames + 1])
    return replace(study, line=line, types=(*study.types[: frames + 1], study.types[-1]))


def main(runner: Runner, toy: bool) -> None:
    base = replace(STUDY, ice=(1.5 * INCH, 1.75 * INCH), storms=STORMS)
    if toy:
        base = replace(shortened(base, frames=3), ice=(1.75 * INCH,), storms=2)
    for name, changes in list(VARIANTS.items())[: 2 if toy else None]:
        study = replace(base, **changes)
        cells = [
            f"{row['ice'] / INCH:g} in: {row['p_start']:.0%} start, length {row['mean_length']:.1f}, "
            f"lost {row['mean_lost']:.1f}, {row['unsolved']} unsolved"
            for row in study.run(runner).tables["losses"].rows()
        ]
        print(name, *cells, sep=" | ", flush=True)

    found, weather, answers = base._capacities(runner), replace(base.weather, ice=base.ice[0]), []
    for window in (None, len(base.line.spans)):
        trial = Trial(
            base.line, base.exposure, weather, found.capacities, base.uncertainty, None, (), 2.0, True, window, 0
        )
        began = time.process_time()
        answers.append(run_storms(trial, 0, 2).failures)
        print(f"window {window}: {len(answers[-1])} failures in {time.process_time() - began:.1f} CPU-s", flush=True)
    print("the same failures in the same order:", np.array_equal(*answers))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", help="for the stored jobs")
    parser.add_argument("--toy", action="store_true", help="run at a toy size, to see that it works")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, Runner(folder=options.folder or scratch) as runner:
        main(runner, options.toy)
