"""Straight lengths of steel that nothing keeps from spinning about their own axis, such as a leg between pins."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fe_models.model import Fixity, Point

_STRAIGHT = 2e-3  # m off the line, which coordinates rounded to a millimetre stay within
_SQUARE = 1e-5  # a held rotation with less of the axis in it does not hold the twist


class FreeTwist(NamedTuple):
    """`joints` turn together about the unit `axis`. The first is a support, if any is."""

    joints: tuple[str, ...]
    axis: NDArray[np.float64]


def _chains(beams: Sequence[tuple[str, str]]) -> Iterator[list[str]]:
    neighbours = defaultdict(list)
    for start, end in beams:
        neighbours[start].append(end)
        neighbours[end].append(start)
    while neighbours:
        chain, reached = [], [next(iter(neighbours))]
        while reached:
            if (joint := reached.pop()) in neighbours:
                chain.append(joint)
                reached += neighbours.pop(joint)
        yield chain


def free_twists(
    joints: Mapping[str, Point], beams: Sequence[tuple[str, str]], supports: Mapping[str, Fixity]
) -> Iterator[FreeTwist]:
    """`beams` are the ends of the members that carry bending."""
    for chain in _chains(beams):
        offsets = np.array([joints[joint] for joint in chain], float) - joints[chain[0]]
        distances = np.linalg.norm(offsets, axis=1)
        if not _STRAIGHT < distances.max() < np.inf:
            continue
        axis = offsets[distances.argmax()] / distances.max()
        held = any(np.abs(axis) @ supports[joint][3:] > _SQUARE for joint in chain if joint in supports)
        if not held and np.linalg.norm(np.cross(offsets, axis), axis=1).max() < _STRAIGHT:
            yield FreeTwist(tuple(sorted(chain, key=lambda joint: joint not in supports)), axis)


def with_twists_held(supports: Mapping[str, Fixity], twists: Sequence[FreeTwist]) -> dict[str, Fixity]:
    """One more rotation is held for each. The twist takes up whatever that prevents, so no force changes."""
    held = dict(supports)
    for (joint, *_), axis in twists:
        flags = np.array(held.get(joint, (False,) * 6), bool)
        flags[3 + np.abs(axis).argmax()] = True
        held[joint] = tuple(flags.tolist())
    return held
