"""The axes that a tower was drawn in, and the turn from them to linerisk's."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fe_models.errors import ModelError

_DIRECTIONS = {
    sign + name: scale * np.eye(3)[row] for row, name in enumerate("xyz") for sign, scale in (("", 1), ("-", -1))
}


@dataclass(frozen=True)
class Axes:
    """Which of a drawing's right-handed axes points `up`, and which runs `along` the line, such as "y" or "-z"."""

    up: str = "z"
    along: str = "x"

    def __post_init__(self) -> None:
        for key, name in vars(self).items():
            if name not in _DIRECTIONS:
                raise ModelError(f"an axis is one of {', '.join(_DIRECTIONS)}, not {name!r}", key)
        if self.up[-1] == self.along[-1]:
            raise ModelError(f"{self.up} is up, so the line runs along one of the other two axes", "along")

    @property
    def rotation(self) -> NDArray[np.float64]:
        """Its rows are linerisk's x, y and z in the drawing's axes. It is proper, so nothing is mirrored."""
        up, along = _DIRECTIONS[self.up], _DIRECTIONS[self.along]
        return np.array([along, np.cross(up, along), up])

    def from_drawing(self, vectors: ArrayLike) -> NDArray[np.float64]:
        """(..., 3), or (..., 6) for forces with moments, in linerisk's axes."""
        return _turned(vectors, self.rotation)

    def to_drawing(self, vectors: ArrayLike) -> NDArray[np.float64]:
        return _turned(vectors, self.rotation.T)


def _turned(vectors: ArrayLike, rotation: NDArray[np.float64]) -> NDArray[np.float64]:
    given = np.asarray(vectors, dtype=float)
    return (given.reshape(-1, 3) @ rotation.T).reshape(given.shape) + 0.0  # never a negative zero
