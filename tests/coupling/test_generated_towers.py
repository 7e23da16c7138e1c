"""Expected values are from hand statics, and from Euler's load with the slenderness limits of ASCE 10."""

import math
from dataclasses import replace

import numpy as np
import pytest

from coupling import AnalysisError, equilibrium, member_forces
from coupling.lattice.guys import tensioned
from coupling.lattice.sizing import size_members
from fe_models import PINNED, Lattice, Loads, Member, ModelError, Steel, angle_named
from fe_models.lattice.capacity import member_capacities
from fe_models.lattice.design_loads import WireDesign, WireLoad
from fe_models.lattice.guyed_v import guyed_v
from fe_models.lattice.self_supporting import self_supporting
from fe_models.lattice.stock import stock_angles, with_sections

HEIGHT, OFFSET, WIDTH, ALONG, ACROSS, PRETENSION = 16.0, 4.0, 0.8, 10.0, 12.0, 20e3
GUY = math.hypot(ALONG - WIDTH / 2, ACROSS - OFFSET, HEIGHT)


def small_v(connections):
    shape = {"mast_offset": OFFSET, "width": WIDTH, "anchor_along": ALONG, "anchor_across": ACROSS, "panels": 6}
    return guyed_v(height=HEIGHT, phase_spacing=6.0, pretension=PRETENSION, connections=connections, **shape)


def tensions(state):
    return np.linalg.norm(state.cable_forces, axis=2).mean(axis=1)


def test_the_lowest_k_panel_by_the_method_of_sections():
    tower = self_supporting(base_width=2.0, cage_width=2.0, bracing="K", connections="pinned")
    [forces] = member_forces(tower, [Loads({"peak": (0, 1e3, 0)})], self_weight=False)
    force, panel = dict(zip((m.name for m in tower.members), forces, strict=True)), tower.joints["A1"][2]
    assert force["A0-A1"] == pytest.approx(-1e3 * (tower.joints["peak"][2] - panel) / 4)
    assert force["A0-AD1k"] == pytest.approx(-1e3 / 4 * math.hypot(1, panel))


def test_guys_have_their_pretension_as_the_tower_stands():
    tower = tensioned(small_v("pinned"))
    state = equilibrium(tower.model(), Loads())
    assert tensions(state) == pytest.approx([PRETENSION] * 4, rel=2e-3)
    steel = sum(m.steel.unit_weight * m.area * tower.length(m) for m in tower.members)
    guys = 4 * PRETENSION * HEIGHT / GUY + 2 * GUY * tower.guys[0].wire.wire.weight
    assert state.reaction("footing")[2] == pytest.approx(steel + guys, rel=2e-3)


@pytest.mark.parametrize("connections", ["rigid", "pinned"])
def test_guys_take_the_moment_about_the_footing(connections):
    tower, load = small_v(connections), 10e3
    pushed = Loads(dict.fromkeys(tower.attachments["phase centre"].joints, (0, load / 2, 0)))
    left, _, right, _ = tensions(equilibrium(tower.model(), pushed))
    # Each guy's vertical pull acts at its anchor. The rest, under 1 %, is the tower's weight leaning over.
    assert 2 * (right - left) * HEIGHT / GUY * ACROSS == pytest.approx(load * HEIGHT, rel=0.01)


def test_masts_past_their_euler_load_do_not_stand():
    # Four L75x6 at 0.3 m centres buckle over 40 m at 96 kN. Two guys at 80 kN put 130 kN on each mast.
    with pytest.raises(AnalysisError, match="masts wider"):
        tensioned(guyed_v(height=40.0, width=0.3, mast_offset=2.0, panels=20, pretension=80e3, connections="pinned"))


def tripod():
    feet = {f"foot {n}": (3 * math.cos(n * math.tau / 3), 3 * math.sin(n * math.tau / 3), 0.0) for n in range(3)}
    legs = [Member(f, f, "top", angle_named("L50x5"), Steel(345e6, density=0), group="struts") for f in feet]
    return Lattice(feet | {"top": (0.0, 0.0, 4.0)}, legs, dict.fromkeys(feet, PINNED), connections="pinned")


@pytest.mark.parametrize(("stock", "load", "target"), [("metric", 1e3, 1), ("metric", 3e5, 0.8), ("inch", 3e5, 1)])
def test_a_tripod_gets_the_lightest_angle_that_euler_allows(stock, load, target):
    def serves(angle):
        euler = math.pi**2 * 200e9 * angle.inertias[1] / 5**2
        return 5 / angle.least_radius <= 200 and load / 3 * 5 / 4 <= target * euler

    sizing = size_members(tripod(), {"down": Loads({"top": (0, 0, -load)})}, stock=stock, utilisation=target)
    assert sizing.groups[0].section == min(filter(serves, stock_angles(stock)), key=lambda angle: angle.area)


def test_a_group_that_no_angle_serves_is_named_and_a_given_one_is_warned_of():
    cases = {"down": Loads({"top": (0, 0, -6e5)})}
    with pytest.raises(ModelError, match=r"'struts' \(up to \[250 kN\]"):
        size_members(tripod(), cases, stock=["L50x5", "L130x10"])
    assert "'struts'" in size_members(tripod(), cases, sections={"struts": "L130x10"}).warnings[0]


@pytest.mark.parametrize(("duty", "code", "stock"), [("suspension", "asce10", "inch"), ("dead_end", "is802", "metric")])
def test_a_sized_tower_passes_afresh_and_no_leg_could_be_lighter(duty, code, stock):
    design = WireDesign(WireLoad(25e3, 12e3, 25e3), WireLoad(10e3, 5e3, 12e3), duty, 35.0)
    sizing = size_members(self_supporting(duty, arm_height=14), design, code=code, stock=stock, utilisation=0.9)
    tower = sizing.lattice
    forces = member_forces(tower, list(design(tower).values()))

    def passes(lattice):
        pairs = zip(member_capacities(lattice, code), forces.T, strict=True)
        return all(c.within_limits and -0.9 * c.compression <= f.min() and f.max() <= 0.9 * c.tension for c, f in pairs)

    assert passes(tower)
    assert sizing.table()["mass"].sum() == pytest.approx(sum(7850 * m.area * tower.length(m) for m in tower.members))
    for group in sizing.groups:
        if group.group in ("body 1 legs", "cage 1 legs"):
            lighter = [angle for angle in stock_angles(stock) if angle.area < group.section.area][-1]
            assert not passes(with_sections(tower, {group.group: lighter}))

    held = -forces[:, [m.group == "body 1 legs" for m in tower.members]].min()
    pairs = zip(tower.members, member_capacities(tower, code), strict=True)
    weakest = min(c.compression for m, c in pairs if m.group == "body 1 redundants")
    assert 0.9 * weakest >= 0.025 * held


def test_guys_that_would_break_are_refused():
    tower = small_v("pinned")
    weak = [replace(g, wire=replace(g.wire, wire=replace(g.wire.wire, rated_strength=25e3))) for g in tower.guys]
    with pytest.raises(ModelError, match="takes a guy to 1"):
        size_members(replace(tower, guys=weak), {"wind": Loads({"armL": (0, 20e3, 0)})})
