"""The axes that a tower was drawn in, and the turn from them to linerisk's."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fe_models.errors import ModelError
from fe_models.lattice.tower import Lattice
from fe_models.model import Fixity, Point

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

    @property
    def across(self) -> str:
        return next(name for name, direction in _DIRECTIONS.items() if direction @ self.rotation[1] > 0.5)

    def upright(self, drawn: Lattice) -> Lattice:
        """A tower that is given in the drawing's axes, in linerisk's."""
        rotation = self.rotation

        def point(given: Point) -> Point:
            x, y, z = _turned(given, rotation).tolist()
            return x, y, z

        def fixity(given: Fixity) -> Fixity:
            x, y, z, about_x, about_y, about_z = (_turned(given, rotation) != 0).tolist()
            return x, y, z, about_x, about_y, about_z

        return replace(
            drawn,
            joints={name: point(each) for name, each in drawn.joints.items()},
            members=tuple(replace(m, orientation=point(m.orientation)) if m.orientation else m for m in drawn.members),
            supports={name: fixity(each) for name, each in drawn.supports.items()},
        )


def _turned(vectors: ArrayLike, rotation: NDArray[np.float64]) -> NDArray[np.float64]:
    given = np.asarray(vectors, dtype=float)
    return (given.reshape(-1, 3) @ rotation.T).reshape(given.shape) + 0.0  # never a negative zero
