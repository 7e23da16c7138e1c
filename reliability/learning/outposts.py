"""Runs that would show a jump which no run has crossed yet, and which could still matter to pf.

Such a jump lies beyond a plane that has every run on its near side. The outposts are the points that leave least
probability behind such planes.
"""

import numpy as np
from scipy import special

from .._values import Array
from .belief import Belief
from .integration import Bounds
from .space import FARTHEST, REACH

_HIDDEN = 0.01  # the share of pf that may lie beyond an outpost, along one variable
_STILL_SAFE = 0.7  # an outpost is foreseen to be safe for this share of the way to it
_PLANES, _POINTS, _EXCHANGES = 600, 200, 3
_MOST_INVOLVED = 3  # a rule of a design code turns on a few of the variables
_OBLIQUE = 1.15  # an outpost that moves a few variables goes this much farther, but none goes farther on its own
_CORNER, _FARTHEST_CORNER = 0.85, 6.5  # one that moves them all: its share of the radius in each, and its distance


def _normals(size: int, rng: np.random.Generator) -> Array:
    involved = rng.random((_PLANES, size)).argsort(axis=1) < rng.integers(1, _MOST_INVOLVED + 1, (_PLANES, 1))
    normals = rng.standard_normal((_PLANES, size)) * involved
    return normals / np.linalg.norm(normals, axis=1, keepdims=True)


def _pool(normals: Array, radius: float, rng: np.random.Generator) -> Array:
    size = normals.shape[1]
    directions = normals[:_POINTS]
    stretch = np.minimum(_OBLIQUE, 1 / np.abs(directions).max(axis=1, keepdims=True))
    corners = rng.choice([-1.0, 1.0], (_POINTS, size)) * min(_CORNER * radius, _FARTHEST_CORNER / np.sqrt(size))
    return np.vstack([radius * stretch * directions, corners])


def _best_cover(hidden: Array, left: Array, count: int, least_gain: float) -> list[int]:
    """The rows of `left` that lower `hidden` most together: one by one, and then each again given the others."""

    def gains(others: list[int]) -> Array:
        return np.maximum(np.vstack([hidden, left[others]]).min(axis=0) - left, 0).mean(axis=1)

    chosen: list[int] = []
    while len(chosen) < count and (gain := gains(chosen)).max(initial=0) >= least_gain:
        chosen.append(int(gain.argmax()))
    for _ in range(_EXCHANGES * len(chosen)):
        chosen = [*chosen[1:], int(gains(chosen[1:]).argmax())]
    return list(dict.fromkeys(chosen))


def outposts(belief: Belief, bounds: Bounds, rng: np.random.Generator, count: int) -> Array:
    """The scores of up to `count` runs. There are fewer if the runs so far leave little hidden."""
    space = belief.space
    if np.isnan(bounds.beta) or not count:
        return np.zeros((0, space.size))
    negligible = _HIDDEN * min(bounds.pf, 1 - bounds.pf)
    normals = _normals(space.size, rng)
    points = _pool(normals, np.clip(-special.ndtri(negligible), REACH, FARTHEST), rng)
    if bounds.pf < 0.5:
        # Deep in failure a drop changes nothing, and the model may well give no answer.
        nearer = space.correlated(np.pad(_STILL_SAFE * points, ((0, 0), (0, space.dimension - space.size))))
        points = points[belief.margins(nearer, None).min(axis=0) > 0]
    pool = space.spread(points)
    pool = pool[belief.clearance(pool) > 1]
    # The planes are among independent variables, and the runs are scores.
    across = np.linalg.solve(space.cholesky[: space.size, : space.size].T, normals.T)
    hidden = special.ndtr(-(belief.scores @ across).max(axis=0))
    return pool[_best_cover(hidden, special.ndtr(-pool @ across), count, negligible / 10)]
