"""The rules for unbraced length against elastic theory, and the time that member checks take.

python benchmarks/member_checks.py [--toy]
"""

import argparse
import time
from dataclasses import replace
from itertools import pairwise, product

import numpy as np
from scipy import linalg
from toys import tripod

from coupling.lattice.checks import MemberChecks
from coupling.lattice.study import LatticeStudy
from fe_models import FIXED, Lattice, Loads, Member, Steel, angle_named
from fe_models.lattice.capacity import member_capacities
from fe_models.lattice.self_supporting import self_supporting

ANGLE, STEEL = angle_named("L100x100x8"), Steel(345e6)
SIDEWAYS = {"x": (1.0, 0.0), "y": (0.0, 1.0)}


def by_the_rules(holds: tuple[str, ...]) -> float:
    """The Euler load over E of a leg with joints a metre apart, each tied to the ground in "", "x", "y" or "xy"."""
    joints = {str(z): (0.0, 0.0, float(z)) for z in range(len(holds) + 2)}
    legs = [Member(start, start, end, ANGLE, STEEL, "leg") for start, end in pairwise(joints)]
    ground = {f"{z}{way}": (*SIDEWAYS[way], float(z)) for z, ways in enumerate(["xy", *holds, "xy"]) for way in ways}
    ties = [Member(name, name[:-1], name, ANGLE, STEEL) for name in ground]
    found = member_capacities(Lattice(joints | ground, (*legs, *ties), dict.fromkeys(["0", *ground], FIXED)))
    return np.pi**2 * ANGLE.area / max(each.slenderness for each in found[: len(legs)]) ** 2


def by_theory(holds: tuple[str, ...]) -> float:
    """By Rayleigh and Ritz, with sine waves in x and y. The principal axes lie at 45 degrees to those."""
    waves, (major, minor) = np.arange(1, 41) * np.pi / (len(holds) + 1), ANGLE.inertias
    bending = np.array([[major + minor, major - minor], [major - minor, major + minor]]) / 2
    free = linalg.null_space(
        [np.kron(SIDEWAYS[way], np.sin(waves * z)) for z, ways in enumerate(holds, 1) for way in ways]
    )
    stiffness, shortening = np.kron(bending, np.diag(waves**4)), np.kron(np.eye(2), np.diag(waves**2))
    return float(linalg.eigvalsh(free.T @ stiffness @ free, free.T @ shortening @ free)[0])


def timings(tower: Lattice) -> None:
    tips = [joint for each in tower.attachments.values() for joint in each.joints]
    cases = {str(n): Loads(dict.fromkeys(tips, (200.0 * n, 5e3, -2e4))) for n in range(20)}
    resized = replace(tower, members=tuple(replace(member, section=ANGLE) for member in tower.members))
    for label, work in {
        "capacities": lambda: member_capacities(tower),
        "again with other sections": lambda: member_capacities(resized),
        "checks in 20 cases": lambda: LatticeStudy(tower, MemberChecks(), cases).run(),
    }.items():
        start = time.perf_counter()
        work()
        print(f"{len(tower.members):,} members, {label}: {time.perf_counter() - start:.2f} s")


def main(toy: bool) -> None:
    counts = range(1, 3 if toy else 7)
    layouts = [each for count in counts for each in product(("", "x", "y", "xy"), repeat=count) if any(each)]
    ratios = np.array([by_the_rules(each) / by_theory(each) for each in layouts])
    print(f"{len(layouts):,} layouts, rules over theory: least {ratios.min():.2f}, median {np.median(ratios):.2f},")
    print(f"greatest {ratios.max():.3f} for {layouts[ratios.argmax()]}")
    if toy:
        timings(tripod())
    else:
        timings(self_supporting())
        timings(self_supporting(arm_height=100.0, base_width=4.0, bracing="X", panels=235))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--toy", action="store_true", help="run at a toy size, to see that it works")
    main(parser.parse_args().toy)
