"""Pushover of a lattice of bowed, inelastic angles.

The path is followed by arc length in the maximum norm: each step prescribes the freedom that moved most in the last.
That is the end rotation of whichever member is buckling, which keeps growing when the tower as a whole snaps back.
"""

import numpy as np

from coupling.errors import AnalysisError, NotConvergedError, UnstableError
from coupling.lattice.collapse_path import DUCTILITY, Ending, Mode, Point, Problem, Trail
from coupling.lattice.fast_pushover import first_failure, push_fast
from fe_models import ModelError
from fe_models.angle import Angle
from fe_models.lattice.guy_tension import at_their_ends
from fe_models.lattice.tower import Lattice
from fe_models.opensees.fibre_lattice import FibreLattice

METHOD = (
    "inelastic fibre angles, {elements} elements to a member, bowed by L/{bow:.0f}, with large displacements, "
    "followed by arc length"
)
_ARC = 0.002  # rad; a bow's end slope is 0.003
_ARC_GROWTH = 0.15  # of the rotation so far, by which the arc may be longer
_RISING_STEPS = 5  # to the first code capacity
_SMALLEST = 2.0**-9  # of a full step
_BRACKET = 1.02  # within which a loss of stability is located
_FALLEN = 0.9
_MOST_STEPS = 300
_MOST_REPLAYS = 8
_CAREFUL_STEPS = 2  # after a replay, before the steps grow again
_JUMP = 8.0  # times a full step
_GIVING = 3.0  # a member gives way when it has lost three quarters of its axial stiffness
_NOTICEABLE = 0.01
_LOADED = 0.3  # of its code capacity, below which a member is only being bent by its neighbours


def require_angles(lattice: Lattice) -> None:
    for member in lattice.members:
        if not isinstance(member.section, Angle):
            raise ModelError(
                f"the refined model needs the shape of every member, and {member.name} is not an angle: "
                'give it a designation, or use model = "fast"',
                "model",
            )


def _on_guys_at_collapse(lattice: Lattice, problem: Problem) -> np.ndarray:
    """A guy's law cannot change along the path, so it sags throughout as it does at the fast model's peak."""
    if not problem.pushed_on_guys.any():
        return problem.held_on_guys
    trail = Trail(problem)
    try:
        push_fast(lattice, trail)
    except AnalysisError:
        return problem.held_on_guys
    return problem.on_guys(trail.greatest)


class _Follower:
    def __init__(self, lattice: Lattice, trail: Trail, elements: int) -> None:
        self.lattice, self.trail, self.elements = lattice, trail, elements
        members = lattice.members
        self.stiffness = np.array([m.steel.modulus * m.area / lattice.length(m) for m in members])
        self.squash = np.array([m.steel.yield_strength * m.area for m in members])
        self.rise = first_failure(lattice, trail.problem) / _RISING_STEPS
        self.scale = np.repeat([1 / trail.problem.size, 1.0], 3)
        self.steps: list[tuple[int | None, float, str]] = []
        self.on_guys = _on_guys_at_collapse(lattice, trail.problem)
        self.stand()

    def stand(self) -> None:
        self.tower = tower = FibreLattice(self.lattice, self.elements, self.on_guys)
        held, start = self.trail.problem.held, np.zeros_like(self.trail.problem.held)
        start[:, :3] = -tower.unbalanced(tower.pulls())
        done, step = 0.0, 0.5 if held.any() else 1.0
        while done < 1:
            goal = min(1.0, done + step)
            done, step = (goal, step) if tower.hold(start + goal * (held - start)) else (done, step / 2)
            if step < _SMALLEST:
                raise NotConvergedError(f"no equilibrium was found beyond {done:.1%} of the weight and the held loads")
        if not tower.is_stable():
            raise UnstableError("the tower is unstable under its weight and the held loads alone")
        tower.start_pushing(self.trail.problem.pushed)
        self.trail.back_to(0)
        self.moved = tower.displacements()
        if not self.keep():
            raise NotConvergedError("no sound equilibrium was found under the weight and the held loads")
        if self.torn():
            raise UnstableError("a member or guy breaks under the tower's weight and the held loads alone")

    def chords(self, point: Point) -> np.ndarray:
        ends = (self.tower.joints + point.shape)[self.tower.ends]
        return ends[:, 1] - ends[:, 0]

    def stretch(self, point: Point) -> np.ndarray:
        return np.linalg.norm(self.chords(point), axis=1)[: len(self.squash)]

    def keep(self) -> bool:
        """Add the tower's state to the path, if it is finite and in equilibrium."""
        tower = self.tower
        moved, pulls = tower.displacements(), tower.pulls()
        if not (np.isfinite(moved).all() and tower.is_balanced(pulls)):
            return False
        self.moved, self.increment = moved, moved - self.moved
        point = Point(tower.factor, moved[: len(tower.joints), :3], pulls)
        chords = self.chords(point)
        axial = (pulls * chords).sum(axis=1) / np.linalg.norm(chords, axis=1)
        forces = at_their_ends(tower.model, axial, self.trail.problem.on_guys(tower.factor))
        self.trail.points.append(point._replace(forces=forces))
        if len(self.trail.points) > 1:
            self.note_failures(*self.trail.points[-2:])
        return True

    def note_failures(self, before: Point, now: Point) -> None:
        members = len(self.squash)
        forces, elastic = now.forces[:members], self.stiffness * (self.stretch(now) - self.stretch(before))
        gained, sense = forces - before.forces[:members], np.sign(forces)
        given = sense * (elastic - gained)  # the change of length that bowing and yielding account for, as a force
        giving = given > np.maximum(_GIVING * sense * gained, _NOTICEABLE * np.abs(forces))
        loaded = (forces < -_LOADED * self.trail.problem.compression[:members]) | (forces > 0.9 * self.squash)
        for row in sorted(np.flatnonzero(giving & loaded).tolist(), key=lambda row: -given[row] / abs(forces[row])):
            mode: Mode = "yield" if forces[row] > 0 else "buckling"
            self.trail.fail(row, mode, back=int(now.factor < before.factor))

    def guy_usage(self, step: int = -1) -> np.ndarray:
        return (self.trail.points[step].forces / self.trail.problem.tension)[len(self.squash) :]

    def torn(self) -> bool:
        first, last = self.trail.points[0], self.trail.points[-1]
        stretched = self.stiffness * (self.stretch(last) - self.stretch(first)) > DUCTILITY * self.squash
        rows = np.flatnonzero(np.concatenate([stretched, self.guy_usage() >= 0.998])).tolist()
        for row in rows:
            self.trail.fail(row, "rupture")
        return bool(rows)

    def next_step(self, share: float, stretching: bool) -> tuple[int | None, float]:
        """The freedom to prescribe, and by how much. A member that is `stretching` turns nothing."""
        if not self.steps:
            return None, share * self.rise
        freedom = int(np.abs(self.increment * self.scale).argmax())
        last, so_far = (float((each * self.scale).flat[freedom]) for each in (self.increment, self.moved))
        before, now = (point.factor for point in self.trail.points[-2:])
        rise = max(self.rise, now / _RISING_STEPS) if now > before else self.trail.greatest / 20
        growth = share * min((_ARC + _ARC_GROWTH * abs(so_far)) / abs(last), rise / max(abs(now - before), 1e-300))
        # A guy breaks without warning, so aim to land on its strength.
        usage, gain = self.guy_usage(), self.guy_usage() - self.guy_usage(-2)
        growth = min(growth, 2.0, *((1 - usage[gain > 0]) / gain[gain > 0]).tolist())
        if stretching:
            freedom = int(np.abs(self.increment * self.scale * (1, 1, 1, 0, 0, 0))[: len(self.tower.joints)].argmax())
        return freedom, growth * float(self.increment.flat[freedom])

    def advance(self, share: float) -> bool:
        # Newton's method can circle where fibres yield and unload by turns.
        tries = [("Newton", False), ("KrylovNewton", False), ("Newton", True)]
        for algorithm, stretching in tries[: 1 if share > 0.3 else 3]:
            step = (*self.next_step(share, stretching), algorithm)
            if self.tower.advance(*step):
                self.steps.append(step)
                return True
        return False

    def jumped(self) -> bool:
        """Whether the last step went so much further than it was meant to that it may have left the path."""
        before, now = (point.factor for point in self.trail.points[-2:])
        allowed = _ARC + _ARC_GROWTH * np.abs((self.moved - self.increment) * self.scale).max()
        far = np.abs(self.increment * self.scale).max() > _JUMP * allowed
        return bool(far or abs(now - before) > _JUMP * max(self.rise, before / _RISING_STEPS))

    def replay(self, steps: int) -> bool:
        """Go back to the end of this many steps. OpenSees cannot take back a step that converged."""
        self.trail.solves += self.tower.solves
        del self.steps[steps:]
        known = self.trail.points[:], self.trail.failures[:]
        self.stand()
        if all(self.tower.advance(*step) and self.keep() for step in self.steps):
            return True
        self.trail.points, self.trail.failures = known
        return False

    def follow(self) -> Ending:
        trail, share, replays, stable, careful = self.trail, 1.0, 0, 0, 0
        while len(trail.points) < _MOST_STEPS:
            if share < _SMALLEST:
                return "no convergence"
            greatest = trail.greatest
            if not self.advance(share):
                share /= 2
                continue
            factor, back = self.tower.factor, None
            if not self.keep() or self.jumped():
                back = len(self.steps) - 1
            elif factor > greatest and self.tower.is_stable():
                stable = len(self.steps)
            elif factor > max(greatest, _BRACKET * trail.points[stable].factor):
                # The load rose on an unstable branch: the tower bifurcated, or the step passed a member's buckling.
                back = len(self.steps) - 1
                if trail.points[back].factor > trail.points[stable].factor:
                    trail.back_to(stable + 1)
                    return "instability"
            if back is not None:
                trail.back_to(back + 1)
                replays, careful, share = replays + 1, back + _CAREFUL_STEPS, share / 4
                if replays > _MOST_REPLAYS or not self.replay(back):
                    return "no convergence"
                continue
            if len(self.steps) > careful:
                share = min(1.0, 2 * share)
            if self.torn():
                return "rupture"
            if factor < _FALLEN * greatest:
                return "load fell"
            if trail.too_far:
                return "displacement limit"
        return "step limit"


def push_refined(lattice: Lattice, trail: Trail, elements: int) -> Ending:
    follower = _Follower(lattice, trail, elements)
    ending = follower.follow()
    trail.solves += follower.tower.solves
    return ending
