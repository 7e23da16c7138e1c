"""The ways in which a lattice can move without straining a member. Stiffnesses play no part."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csr_array, eye_array, vstack
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import SuperLU, splu

from fe_models.lattice.tower import Lattice
from fe_models.lattice.twist import with_twists_held

# A movement is free if it stretches members by under 1e-5 of itself. These are the squares of such ratios.
_FREE = 1e-10
_FLAT = 1e-6  # at one joint, where coordinates rounded to a millimetre must still count as a plane
_STILL = 1e-4  # of the greatest movement


@dataclass(frozen=True)
class Mechanisms:
    """`count` independent movements shift the `moving` joints, most mobile first, and only turn the `turning` ones.

    `planar` joints are among the moving: they are pinned, and their members lie in one plane or on one line.
    """

    count: int
    moving: tuple[str, ...] = ()
    turning: tuple[str, ...] = ()
    planar: tuple[str, ...] = ()


def _rows(joints: NDArray, values: NDArray, count: int) -> csr_array:
    """A row for each of `joints`, with its six `values` at that joint's freedoms, of `count` joints."""
    places = (np.repeat(np.arange(len(joints)), 6), (6 * joints[:, None] + np.arange(6)).ravel())
    return coo_array((values.ravel(), places), shape=(len(joints), 6 * count)).tocsr()


def _rigid_bodies(points: NDArray, welded: NDArray, turns: NDArray) -> tuple[csr_array, NDArray]:
    """The joints' freedoms in terms of those of the rigid parts, and the size of each joint's part.

    A part's rotation is counted as the movement that it causes at that size, so that all freedoms are alike.
    """
    count = len(points)
    parts, part = connected_components(coo_array((np.ones(len(welded)), welded.T), (count, count)), directed=False)
    centres, sizes = np.zeros((parts, 3)), np.zeros(parts)
    np.add.at(centres, part, points / np.bincount(part)[part, None])
    arms = points - centres[part]
    np.maximum.at(sizes, part, np.linalg.norm(arms, axis=1))
    size = np.where(sizes > 0, sizes, 1.0)[part]
    blocks = np.tile(np.eye(6), (count, 1, 1))
    blocks[:, :3, 3:] = np.cross(arms[:, None], np.eye(3))
    blocks[:, :, 3:] /= size[:, None, None]
    kept = np.ones((parts, 6), dtype=bool)
    kept[part, 3:] = turns[:, None]
    return _rows(np.repeat(part, 6), blocks, parts)[:, kept.ravel()], size


def _hinged(points: NDArray, ends: NDArray, size: NDArray) -> list[csr_array]:
    """A beam that is rigid at its first end carries its second end along, and passes its twist through the pin."""
    (rigid, pinned), count = ends.T, len(points)
    chords = points[pinned] - points[rigid]
    none, rows = np.zeros_like(chords), []
    for axis in np.eye(3):
        carried = np.hstack([none + axis, np.cross(chords, axis)])
        rows.append(_rows(pinned, np.hstack([none + axis, none]), count) - _rows(rigid, carried, count))
    twist = np.hstack([none, chords * (size[ends].min(axis=1) / np.linalg.norm(chords, axis=1))[:, None]])
    return [*rows, _rows(pinned, twist, count) - _rows(rigid, twist, count)]


def _factorised(matrix: csr_array, shift: float) -> SuperLU:
    shifted = (matrix + shift * eye_array(matrix.shape[0])).tocsc()
    return splu(shifted, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})


def _planar(ends: NDArray, axes: NDArray, held: NDArray) -> NDArray:
    """The joints that can move alone, each once for every direction in which it can."""
    blocks = held[:, :3, None] * np.eye(3)
    np.add.at(blocks, ends, (axes[:, :, None] * axes[:, None, :])[:, None])
    return np.nonzero(np.linalg.eigvalsh(blocks) < _FLAT)[0]


def mechanisms(lattice: Lattice) -> Mechanisms:
    """A guy counts as a bar, since it is installed taut. A straight leg's twist is held. No member has zero length."""
    names, points = np.array(list(lattice.joints), dtype=object), np.array(list(lattice.joints.values()), dtype=float)
    row, count = {name: number for number, name in enumerate(names)}, len(names)
    pairs = [(m.start, m.end) for m in lattice.members] + [(guy.anchor, guy.joint) for guy in lattice.guys]
    ends = np.array([(row[start], row[end]) for start, end in pairs])
    pins = np.array([lattice.pins(member) for member in lattice.members] + [(True, True)] * len(lattice.guys))
    held, turns = np.zeros((count, 6), dtype=bool), np.zeros(count, dtype=bool)
    for name, fixity in with_twists_held(lattice.supports, lattice.free_twists()).items():
        held[row[name]] = fixity
    bars, one_pin = ends[pins.all(axis=1)], pins.sum(axis=1) == 1
    turns[ends[~pins.all(axis=1)]] = True
    bodies, size = _rigid_bodies(points, ends[~pins.any(axis=1)], turns)

    chords = points[bars[:, 1]] - points[bars[:, 0]]
    axes = chords / np.linalg.norm(chords, axis=1, keepdims=True)
    stretch, (joints, freedoms) = np.hstack([axes, 0 * axes]), np.nonzero(held)
    conditions = [
        _rows(bars[:, 1], stretch, count) - _rows(bars[:, 0], stretch, count),
        _rows(joints, np.eye(6)[freedoms] * np.where(freedoms < 3, 1.0, size[joints])[:, None], count),
        *_hinged(points, np.where(pins[:, :1], ends[:, ::-1], ends)[one_pin], size),
    ]
    strains = vstack(conditions) @ bodies
    normal = strains.T @ strains

    # By Sylvester's law of inertia, there are as many eigenvalues under the shift as negative pivots.
    free = int((_factorised(normal, -_FREE).U.diagonal() < 0).sum())
    flat = _planar(bars, axes, held | turns[:, None])
    shifts, spins = np.zeros(count), np.zeros(count)
    if free:
        factors, mixed = _factorised(normal, _FREE), np.random.default_rng(0).standard_normal((normal.shape[0], 4))
        for _ in range(8):  # each pass all but removes the movements that strain a member
            mixed = _FREE * factors.solve(mixed)
        motion = (bodies @ mixed).reshape(count, 2, -1) / np.abs(mixed).max()
        shifts, spins = np.linalg.norm(motion[:, 0], axis=1), np.linalg.norm(motion[:, 1], axis=1) * size
    shifts[flat] = np.maximum(shifts[flat], 2 * _STILL)
    order = np.argsort(-shifts, kind="stable")
    return Mechanisms(
        max(free, len(flat)),
        tuple(names[order[shifts[order] > _STILL]]),
        tuple(names[(spins > _STILL) & (shifts <= _STILL)]),
        tuple(names[np.unique(flat)]),
    )
