"""Small structures for the benchmarks' --toy runs, which show that a script works and measure nothing."""

from fe_models import (
    PINNED,
    Attachment,
    Insulator,
    Lattice,
    Member,
    Steel,
    StrungWire,
    Support,
    WholeLine,
    angle_named,
    self_supporting,
    wire_named,
)


def tripod() -> Lattice:
    """Three angles that carry one phase."""
    feet = {"left": (0.0, -1.5, 0.0), "ahead": (1.5, 1.2, 0.0), "back": (-1.5, 1.2, 0.0)}
    legs = tuple(Member(foot, foot, "top", angle_named("L100x100x8"), Steel(345e6), "leg") for foot in feet)
    joints = feet | {"top": (0.0, 0.0, 2.0)}
    return Lattice(joints, legs, dict.fromkeys(feet, PINNED), {"phase": Attachment(("top",))}, connections="pinned")


def two_spans() -> WholeLine:
    """On small towers, which need no sizing."""
    tower = self_supporting(circuits=1, arm_height=22.0, panels=2, redundants=False)
    string = Insulator(2.0, 600.0, 120e3)
    supports = (
        Support("1", tower, string, "strain"),
        Support("2", tower, string),
        Support("3", tower, string, "strain"),
    )
    conductor = StrungWire(wire_named("Drake"), 20e3)
    shield_wire = StrungWire(wire_named("1/2 EHS"), 10e3)
    return WholeLine(supports, (150.0, 150.0), conductor, shield_wire)
