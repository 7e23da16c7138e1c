"""Pushover of a lattice whose members are capped at their code capacities.

It is sequentially linear analysis (Rots), with second-order effects: find the load at which the most used member is
at its cap, lower that member's secant stiffness, and repeat. Each step is elastic, so a snap-back is no obstacle.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import LinAlgError

from coupling.errors import NotConvergedError, UnstableError
from coupling.lattice.collapse_path import DUCTILITY, Ending, Point, Problem, Trail
from fe_models.lattice.secant import Response, SecantLattice
from fe_models.lattice.tower import Lattice

Array = NDArray[np.float64]

METHOD = (
    "members capped at their {code} capacities, with second-order effects; a buckled member's force falls as the "
    "inverse square root of its shortening, a yielded one's stays level, and end moments are capped at the plastic "
    "moment"
)
_TOOTH = 1.1  # the most by which one step divides a secant stiffness
_AT_CAP = 0.999
_TOLERANCE = 1e-7  # of the loads' sum
_PRECISION = 1e-3  # of the load at which stability is lost
_FALLEN = 0.8
_MOST_STEPS = 600
_RISING_STEPS = 4
_NUDGE = 0.01  # N more on a guy, for the rate at which its sag adds to its tension


class _Capped:
    def __init__(self, lattice: Lattice, trail: Trail) -> None:
        self.tower, self.trail, self.members = SecantLattice(lattice), trail, len(lattice.members)
        self.held, self.pushed = self.tower.vector(trail.problem.held), self.tower.vector(trail.problem.pushed)
        self.secants = np.ones((len(trail.problem.names), 2))
        self.moved, self.factor = np.zeros_like(self.held), 0.0
        self.forces = self.respond(self.moved, self.factor).forces[:, :5]

    def respond(self, moved: Array, factor: float) -> Response:
        return self.tower.respond(moved, self.secants, self.trail.problem.on_guys(factor))

    def sagging(self, moved: Array, factor: float, response: Response) -> tuple[Array | float, Array | float]:
        """What a unit more of the factor adds to the resistance and the forces, by making the guys sag."""
        if not (greatest := np.abs(self.trail.problem.pushed_on_guys).max(initial=0.0)):
            return 0.0, 0.0
        step = _NUDGE / greatest
        nudged = self.respond(moved, factor + step)
        return (nudged.resisting - response.resisting) / step, (nudged.forces - response.forces)[:, :5] / step

    def caps(self) -> tuple[Array, Array]:
        """The least and the greatest that the axial force and the end moments may be."""
        problem, moments = self.trail.problem, self.tower.plastic_moments
        # With force as shortening to the power -1/2, force goes as the secant stiffness to the power 1/3.
        compression = problem.compression * np.cbrt(self.secants[:, 0])
        return -np.column_stack([compression, moments]), np.column_stack([problem.tension, moments])

    def usage(self) -> Array:
        """(elements, 2): of the axial cap and of the bending cap."""
        least, greatest = self.caps()
        shares = np.maximum(self.forces / least, self.forces / greatest)
        return np.column_stack([shares[:, 0], shares[:, 1:].max(axis=1)])

    def room(self, forces: Array, rates: Array) -> float:
        """The greatest change of the load factor that leaves within their caps the forces that it raises."""
        least, greatest = self.caps()
        moving = np.abs(rates) > 1e-12 * np.abs(rates).max()
        return float(((np.where(rates > 0, greatest, least) - forces)[moving] / rates[moving]).min(initial=np.inf))

    def settle(self, held: Array, ceiling: float, capped: bool = True) -> Ending | None:
        """Go to the `ceiling` factor, or to the first cap below it. If that fails, stay put and say why."""
        tower, moved, factor = self.tower, self.moved, self.factor
        for _ in range(15):
            response = self.respond(moved, factor)
            loads = held + factor * self.pushed
            unbalanced, forces = loads - response.resisting, response.forces[:, :5]
            if not np.isfinite(unbalanced).all():
                break
            self.trail.solves += 1
            resisted, tightened = self.sagging(moved, factor, response)
            try:
                righting, per_factor = tower.solve(response, unbalanced, self.pushed - resisted)
            except LinAlgError:
                return "instability"
            change = ceiling - factor
            if capped:
                righted = forces + tower.change(response, righting)[:, :5]
                change = min(change, self.room(righted, tower.change(response, per_factor)[:, :5] + tightened))
            limit = _TOLERANCE * (np.abs(loads).sum() + np.abs(forces[:, 0]).max()) + 1e-6
            if np.abs(unbalanced).max() <= limit and abs(change) <= 1e-5 * abs(factor):
                self.moved, self.factor, self.forces = moved, factor, forces
                return None
            moved, factor = moved + righting + change * per_factor, factor + change
        return "no convergence"

    def keep(self) -> None:
        self.trail.points.append(Point(self.factor, self.moved[self.tower.equations[:, :3]], self.forces[:, 0]))

    def stand(self) -> None:
        """Apply the held loads. They start as those that balance the guys' pull on the tower as drawn."""
        start, done, step = self.respond(self.moved, 0.0).resisting, 0.0, 1.0
        while done < 1:
            goal = min(1.0, done + step)
            fault = self.settle(start + goal * (self.held - start), 0.0, capped=False)
            done, step = (done, step / 2) if fault else (goal, step)
            if step < _PRECISION:
                error = UnstableError if fault == "instability" else NotConvergedError
                raise error(f"the tower cannot stand under more than {done:.1%} of its weight and the held loads")
        usage = self.usage().max(axis=1)
        if usage.max() > 1:
            name = self.trail.problem.names[int(usage.argmax())]
            raise UnstableError(f"member {name} fails under the tower's weight and the held loads alone")
        self.keep()

    def first_failure(self) -> float:
        """The load factor at which a member would reach its cap, if all were linear."""
        response = self.respond(self.moved, self.factor)
        resisted, tightened = self.sagging(self.moved, self.factor, response)
        [per_factor] = self.tower.solve(response, self.pushed - resisted)
        return self.room(self.forces, self.tower.change(response, per_factor)[:, :5] + tightened)

    def soften(self) -> bool:
        """Note the members that are at their caps, and let them give a little. True if one tears."""
        usage = self.usage()
        at_cap, torn = usage >= _AT_CAP, False
        for row, bending in sorted(np.argwhere(at_cap).tolist(), key=lambda place: -usage[tuple(place)]):
            pulled = self.forces[row, 0] > 0
            if bending:
                self.trail.fail(row, "bending")
            elif row >= self.members or (pulled and self.secants[row, 0] < 1 / DUCTILITY):
                self.trail.fail(row, "rupture")
                torn = True
            else:
                self.trail.fail(row, "yield" if pulled else "buckling")
        if at_cap.any():
            # Those that failed before and are near their caps give too, so that they share the steps.
            self.secants /= np.where(at_cap | (self.secants < 1), np.maximum(_TOOTH * usage, 1.0), 1.0)
        return torn


def first_failure(lattice: Lattice, problem: Problem) -> float:
    """The load factor at which the first member would reach its code capacity, if the tower were linear."""
    capped = _Capped(lattice, Trail(problem))
    capped.held = capped.respond(capped.moved, 0.0).resisting
    capped.forces = np.zeros_like(capped.forces)
    try:
        return capped.first_failure()
    except LinAlgError:
        raise UnstableError("the tower is unstable as it stands") from None


def push_fast(lattice: Lattice, trail: Trail) -> Ending:
    capped = _Capped(lattice, trail)
    capped.stand()
    step = full_step = capped.first_failure() / _RISING_STEPS
    while len(trail.points) < _MOST_STEPS:
        fault = capped.settle(capped.held, capped.factor + step)
        if fault:
            if step < _PRECISION * (capped.factor or _PRECISION * full_step):
                return fault
            step /= 2
            continue
        if capped.factor < 0:
            return "load fell"
        capped.keep()
        step = min(full_step, 1.25 * step)
        if capped.soften():
            return "rupture"
        if capped.factor < _FALLEN * trail.greatest:
            return "load fell"
        if trail.too_far:
            return "displacement limit"
    return "step limit"
