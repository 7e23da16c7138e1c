"""The directions in which each joint along a run holds it sideways.

A member that meets a run holds it only if its own far end is held. So the question is put to the whole tower, as
a pin-jointed truss of bars of unit stiffness: bending holds nothing, and no section matters.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

from fe_models.lattice.runs import Run, Skeleton, bare_joints, straight_parts, unit

_HELD = 0.02  # the stiffness of one bar that meets the run at 8 degrees
_SLACK = 1e-7  # a spring at every joint, so that a mechanism has a flexibility
_SWAY = 1e-3  # the weight of a run's flexibility as a whole: a mechanism's counts, and the tower's bending does not
_SUPPORT = 1e3
_BATCH = 32  # joints solved for at a time


def _truss(skeleton: Skeleton, runs: Sequence[Run], points: NDArray, bare: set[int]) -> sparse.csc_array:
    bars = [(*guy, *guy) for guy in skeleton.guys]
    for run in runs:
        for part in straight_parts(run, points):
            stops = [part[0], *(joint for joint in part[1:-1] if joint not in bare), part[-1]]
            # All along the one chord: with the least kink, a chain of pinned bars could carry nothing.
            bars += [(*pair, part[0], part[-1]) for pair in pairwise(stops)]
    table, size = np.array(bars), 3 * len(points)
    along = unit(points[table[:, 3]] - points[table[:, 2]])
    columns = (3 * table[:, :2, None] + np.arange(3)).ravel()
    rows = np.repeat(np.arange(len(bars)), 6)
    stretch = sparse.csr_array((np.hstack([-along, along]).ravel(), (rows, columns)), shape=(len(bars), size))
    springs = np.full((len(points), 3), _SLACK)
    for joint, fixity in skeleton.supports:
        springs[joint] += _SUPPORT * np.array(fixity[:3])
    return sparse.csc_array(stretch.T @ stretch + sparse.diags(springs.ravel()))


def _flexibilities(stiffness: sparse.csc_array, stops: Sequence[list[int]]) -> list[NDArray]:
    """For each list of joints, their movements under unit forces on them: (joints, 3, joints, 3)."""
    factors = splu(stiffness, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
    found = [np.empty((len(each), 3, len(each), 3)) for each in stops]
    wanted: dict[int, list[tuple[int, int]]] = {}
    for number, each in enumerate(stops):
        for place, joint in enumerate(each):
            wanted.setdefault(joint, []).append((number, place))
    joints = list(wanted)
    for first in range(0, len(joints), _BATCH):
        batch = joints[first : first + _BATCH]
        forces = np.zeros((stiffness.shape[0], 3 * len(batch)), order="F")
        forces[(3 * np.array(batch)[:, None] + np.arange(3)).ravel(), np.arange(3 * len(batch))] = 1.0
        moved = factors.solve(forces).T.reshape(len(batch), 3, -1, 3)
        for column, joint in enumerate(batch):
            for number, place in wanted[joint]:
                found[number][place] = moved[column][:, stops[number]]
    return found


def _held(flexibility: NDArray, points: NDArray) -> list[NDArray]:
    """For each inner joint, the directions that are stiff both with the run's other joints held and with only its
    ends held. Its neighbours in the run are no help to it, being what would buckle."""
    count = len(points)
    along = unit(np.diff(points, axis=0))
    tangents = unit(np.vstack([along[:1], along[:-1] + along[1:], along[-1:]]))
    sideways = np.linalg.svd(tangents[:, None, :])[2][:, 1:]
    lateral = np.einsum("iap,ipjq->iajq", sideways, flexibility)
    lateral = np.einsum("iajq,jbq->iajb", lateral, sideways).reshape(2 * count, -1)
    stiffness = np.linalg.inv((lateral + lateral.T) / 2)[2:-2, 2:-2]

    def own(matrix: NDArray) -> NDArray:
        return np.einsum("iaib->iab", matrix.reshape(count - 2, 2, count - 2, 2))

    values, vectors = np.linalg.eigh(np.linalg.inv(own(stiffness)) + _SWAY * own(np.linalg.inv(stiffness)))
    directions = vectors.transpose(0, 2, 1) @ sideways[1:-1]
    return [each[np.abs(soft) < 1 / _HELD] for each, soft in zip(directions, values, strict=True)]


def find_holds(skeleton: Skeleton, runs: Sequence[Run]) -> list[dict[int, NDArray]]:
    """For each run, its inner joints that are not bare, each with the 0, 1 or 2 directions in which it holds."""
    points, bare = np.array(skeleton.points), bare_joints(skeleton)
    stops = {
        number: [run.joints[0], *inner, run.joints[-1]]
        for number, run in enumerate(runs)
        if (inner := [joint for joint in run.joints[1:-1] if joint not in bare])
    }
    holds: list[dict[int, NDArray]] = [{} for _ in runs]
    # A run that comes back to a joint, as a ring does, has no two ends to be held between.
    stops = {number: joints for number, joints in stops.items() if len(set(joints)) == len(joints)}
    if stops:
        found = _flexibilities(_truss(skeleton, runs, points, bare), list(stops.values()))
        for (number, joints), flexibility in zip(stops.items(), found, strict=True):
            holds[number] = dict(zip(joints[1:-1], _held(flexibility, points[joints]), strict=True))
    return holds
