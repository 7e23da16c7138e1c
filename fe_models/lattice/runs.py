"""A tower's members strung together into the runs of steel that they are cut from."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

STRAIGHT = math.cos(math.radians(3))  # a smaller kink is rounding in the coordinates
CRANKED = math.cos(math.radians(20))  # a larger one is a corner between two members


class Skeleton(NamedTuple):
    """All that unbraced lengths depend on. Joints go by their number."""

    points: tuple[tuple[float, ...], ...]
    ends: tuple[tuple[int, int], ...]
    roles: tuple[str, ...]
    groups: tuple[str, ...]
    supports: tuple[tuple[int, tuple[bool, ...]], ...]
    guys: tuple[tuple[int, int], ...]


class Run(NamedTuple):
    """Members end to end, with the `joints` along them: one more than there are `members`."""

    members: list[int]
    joints: list[int]


def unit(vectors: NDArray) -> NDArray:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)


def members_at(skeleton: Skeleton) -> dict[int, list[int]]:
    meeting = defaultdict(list)
    for member, ends in enumerate(skeleton.ends):
        for joint in ends:
            meeting[joint].append(member)
    return meeting


def bare_joints(skeleton: Skeleton) -> set[int]:
    """Those at which two members meet, and nothing else."""
    tied = {joint for joint, _ in skeleton.supports} | {joint for guy in skeleton.guys for joint in guy}
    return {joint for joint, members in members_at(skeleton).items() if len(members) == 2} - tied


def find_runs(skeleton: Skeleton) -> list[Run]:
    """Every member is in one run. Two go on as one at a bare joint, in a straight line, or cranked in one role."""
    points, bare, roles = np.array(skeleton.points), bare_joints(skeleton), skeleton.roles
    onward: dict[tuple[int, int], int] = {}
    for joint, members in members_at(skeleton).items():
        away = unit(points[[sum(skeleton.ends[member]) - joint for member in members]] - points[joint])
        straightness = (-away @ away.T).tolist()
        pairs = [(straightness[i][j], members[i], members[j]) for i, j in combinations(range(len(members)), 2)]
        for cosine, one, other in sorted(pairs, reverse=True):
            joined = joint in bare or cosine > (CRANKED if roles[one] == roles[other] else STRAIGHT)
            if joined and (one, joint) not in onward and (other, joint) not in onward:
                onward[one, joint], onward[other, joint] = other, one
    return list(_followed(skeleton.ends, onward))


def _followed(ends: Sequence[tuple[int, int]], onward: Mapping[tuple[int, int], int]) -> Iterator[Run]:
    starts = [(member, joint) for member, pair in enumerate(ends) for joint in pair]
    seen: set[int] = set()
    # True ends come first. What is left after them is closed rings, which are opened anywhere.
    for member, joint in sorted(starts, key=onward.__contains__):
        run = Run([], [joint])
        while member not in seen:
            seen.add(member)
            joint = sum(ends[member]) - joint
            run.members.append(member)
            run.joints.append(joint)
            member = onward.get((member, joint), member)
        if run.members:
            yield run


def straight_parts(run: Run, points: NDArray) -> list[list[int]]:
    """The run's joints, cut at each kink."""
    if len(run.members) == 1:
        return [run.joints]
    along = unit(np.diff(points[run.joints], axis=0))
    kinks = np.flatnonzero(np.sum(along[:-1] * along[1:], axis=1) <= STRAIGHT) + 1
    return [run.joints[first : last + 1] for first, last in pairwise([0, *kinks.tolist(), len(run.members)])]
