"""What a pushover of a lattice finds, whichever model it used."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Ending = Literal["load fell", "instability", "rupture", "no convergence", "step limit", "displacement limit"]
Mode = Literal["buckling", "yield", "bending", "rupture"]

DUCTILITY = 20.0  # a member tears at this multiple of the stretch at which it yields
FARTHEST = 0.25  # of the tower's size


@dataclass(frozen=True)
class MemberFailure:
    """A member or guy giving way, at a `step` of the path. `force` is its axial force then."""

    member: str
    mode: Mode
    factor: float
    force: float
    step: int


@dataclass(frozen=True, eq=False)
class LatticePushover:
    """The path through collapse. `factors` are multiples of the pushed loads, and `peak` is the greatest's index.

    If `peaked` is false no peak was found, and `factor` is only a lower bound. `displacements` are the loaded
    joints' mean along their loads, from where the held loads left them. `shape` and `final_shape` (joints, 3) are
    the displacements at the peak and at the end, and `forces` the members' axial forces at the peak. `failures` are
    in order. `solves` counts factorisations.
    """

    model: str
    factors: NDArray[np.float64]
    displacements: NDArray[np.float64]
    peak: int
    peaked: bool
    ending: Ending
    failures: tuple[MemberFailure, ...]
    shape: NDArray[np.float64]
    final_shape: NDArray[np.float64]
    forces: NDArray[np.float64]
    solves: int
    method: str
    warnings: tuple[str, ...] = ()

    @property
    def factor(self) -> float:
        """The greatest multiple of the loads that was carried: the collapse load if `peaked`."""
        return float(self.factors[self.peak])


class Problem(NamedTuple):
    """Loads as (joints, 6), and capacities as positive forces for the members and then the guys.

    The loads `on_guys`, (guys, 3), are among those at the joints, and only say how far each guy sags.
    """

    held: NDArray[np.float64]
    pushed: NDArray[np.float64]
    compression: NDArray[np.float64]
    tension: NDArray[np.float64]
    names: tuple[str, ...]
    size: float
    held_on_guys: NDArray[np.float64]
    pushed_on_guys: NDArray[np.float64]

    def on_guys(self, factor: float) -> NDArray[np.float64]:
        return self.held_on_guys + factor * self.pushed_on_guys


class Point(NamedTuple):
    """One equilibrium: the joints' displacements (joints, 3), and the axial forces of members and guys."""

    factor: float
    shape: NDArray[np.float64]
    forces: NDArray[np.float64]


@dataclass
class Trail:
    """The path so far."""

    problem: Problem
    points: list[Point] = field(default_factory=list)
    failures: list[MemberFailure] = field(default_factory=list)
    solves: int = 0

    @property
    def greatest(self) -> float:
        return max(point.factor for point in self.points)

    @property
    def too_far(self) -> bool:
        return bool(np.abs(self.points[-1].shape).max() > FARTHEST * self.problem.size)

    def fail(self, row: int, mode: Mode, back: int = 0) -> None:
        """Note that a member gives way, `back` points before the last, unless it has already in this way."""
        name, step = self.problem.names[row], len(self.points) - 1 - back
        if not any((each.member, each.mode) == (name, mode) for each in self.failures):
            point = self.points[step]
            self.failures.append(MemberFailure(name, mode, point.factor, float(point.forces[row]), step))

    def back_to(self, count: int) -> None:
        del self.points[count:]
        self.failures = [each for each in self.failures if each.step < count]
