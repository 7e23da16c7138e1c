"""The capacity of a cascade's structures, against direct pushovers, in a mirror, and with the line reversed."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.optimize import brentq

from coupling import (
    CascadeStudy,
    CascadeUncertainty,
    InitialFailure,
    LineModel,
    Runner,
    Scatter,
    lattice_pushover,
    pushover,
    size_members,
)
from coupling.cascade.collapse import collapse_job
from coupling.cascade.damaged_line import Damage
from coupling.cascade.sampling import strung_line
from fe_models import (
    Conditions,
    DavitArm,
    Exposure,
    HFrame,
    Insulator,
    Lattice,
    Loads,
    Pole,
    Rigid,
    Steel,
    StrungWire,
    Support,
    Tube,
    Weather,
    WholeLine,
    WireDesign,
    WireLoad,
    XBrace,
    guyed_v,
    local_buckling_stress,
    self_supporting,
    wire_named,
)

STEEL = Steel(420e6)
ICE = 0.03
WIND = Weather(wind_speed=17.0, direction=math.pi / 2, ice=ICE)
DESIGN = WireDesign(phase=WireLoad(24e3, 9e3, 14e3), shield=WireLoad(12e3, 5e3, 8e3), wind_speed=30.0)
SLOW = [pytest.param(kind, marks=pytest.mark.slow) for kind in ("H-frame", "lattice", "guyed")]


def one_sided(side="left", elements=6):
    arm = Tube(2.6, 8, 0.36, 0.2, 0.008, STEEL)
    arms = [DavitArm(arm, height, side, rise=0.4) for height in (14.0, 17.0, 20.0)]
    return Pole(Tube(22.0, 12, 0.6, 0.3, 0.008, STEEL), elements, arms, shield=True)


def h_frame(elements=4):
    return HFrame(
        pole=Tube(20.0, 12, 0.5, 0.32, 0.007, STEEL),
        inboard_arm=Tube(6.0, 8, 0.42, 0.42, 0.008, STEEL),
        outboard_arm=Tube(3.5, 8, 0.42, 0.25, 0.008, STEEL),
        mast=Tube(3.0, 8, 0.28, 0.18, 0.006, STEEL),
        braces=[XBrace(11.0, 17.0, 3e-3)],
        elements=elements,
    )


@cache
def structure_of(kind):
    if kind == "lattice":
        return size_members(self_supporting(circuits=1, arm_height=13.0, bracing="X", redundants=False), DESIGN).lattice
    if kind == "guyed":
        tower = guyed_v(height=17.0, phase_spacing=6.5, panels=6, guy_bundle=2, connections="pinned")
        return size_members(tower, DESIGN).lattice
    return {"pole": one_sided, "H-frame": h_frame}[kind]()


def mirrored(structure):
    if isinstance(structure, Pole):
        return one_sided("right")
    if isinstance(structure, Lattice):
        return replace(structure, joints={name: (x, -y, z) for name, (x, y, z) in structure.joints.items()})
    return structure


def turned_round(structure):
    """Its image in the plane across the line."""
    if isinstance(structure, Lattice):
        return replace(structure, joints={name: (-x, y, z) for name, (x, y, z) in structure.joints.items()})
    return structure


def line_of(structure, spans=(260.0, 330.0, 290.0), angles=(0.06, 0.0)):
    end, string = Rigid.like(structure), Insulator(1.6, 450.0, 1e6)
    inner = [Support(str(at), structure, string, line_angle=angle) for at, angle in enumerate(angles, start=1)]
    supports = (Support("A", end, string, "strain"), *inner, Support("B", end, string, "strain"))
    conductor = StrungWire(replace(wire_named("Drake"), rated_strength=1e6), 27e3)
    return WholeLine(supports, spans, conductor, StrungWire(replace(wire_named("1/2 EHS"), rated_strength=1e6), 13e3))


def study_of(structure):
    return CascadeStudy(line_of(structure), (ICE,), weather=WIND)


def order_of(line):
    [(key, (group, order))] = strung_line(line, Exposure()).types.items()
    return key, group, order


@pytest.fixture(scope="module")
def runner(tmp_path_factory):
    with Runner(1, folder=tmp_path_factory.mktemp("capacity")) as stored:
        yield stored


def direct(order, loads):
    """The factor at collapse on (freedoms,) loads, by the pushover of a structure study: whole, and in fine steps."""
    structure, model = order.reduction.structure, order.reduction.model
    rows = zip(model.nodes, loads.reshape(-1, 6)[:, :3].tolist(), strict=True)
    at_nodes = Loads({name: tuple(row) for name, row in rows if any(row)})
    if isinstance(structure, Lattice):
        return lattice_pushover(structure, at_nodes, model="fast").factor
    moved = np.abs(order.reduction.linear(loads[:, None]).moved.reshape(-1, 6)[:, :3])
    row, axis = np.unravel_index(moved.argmax(), moved.shape)
    return pushover(model, at_nodes, list(model.nodes)[row], int(axis)).factor


def random_loads(line, random):
    """None, one, some or all of the wires broken on either side, under any side load and any share of weight."""
    count = len(line.wires)
    sizes = np.array([1.0 if wire in line.phases else 0.5 for wire in line.wires]) * random.uniform(0.8, 1.2, count)
    choices = [np.zeros(count), np.eye(count)[random.integers(count)], random.random(count) < 0.5, np.ones(count)]
    broken = choices[random.choice(4, p=[0.2, 0.4, 0.25, 0.15])]
    ways = random.choice([-1, 1]) * np.where(random.random(count) < 0.15, -1, 1)
    pull = broken * ways * math.exp(random.uniform(-1.6, 2.0)) + random.normal(0, 0.03, count)
    kept = 1 - broken * random.uniform(0.4, 1.0)
    side = random.choice([-1, 1]) * math.exp(random.uniform(-3.5, 1.1))
    return np.tile(5e3 * sizes[:, None] * np.column_stack([pull, side * kept, -kept]), (2, 1, 1))


def shares_of_direct(structure, runner, count, seed):
    """The capacity, with that of the arms, over the direct pushover's, for random loads that it has never met."""
    study = study_of(structure)
    key, _, order = order_of(study.line)
    capacity = study._capacities(runner).capacities[key]
    random = np.random.default_rng(seed)

    def excess(factor, loads):
        loads = factor * loads[None]
        return max(capacity.usage(order, loads, order.weight)[0], order.arms(loads, order.weight).max()) - 1

    for _ in range(count):
        loads = random_loads(study.line, random)
        loads *= brentq(excess, 1e-2, 1e3, args=(loads,), rtol=1e-4)
        yield 1 / direct(order, order.reduction.spread @ loads.ravel())


@pytest.mark.parametrize("kind", ["pole", *SLOW])
def test_the_capacity_is_never_five_percent_above_a_direct_pushover(kind, runner):
    shares = list(shares_of_direct(structure_of(kind), runner, 4, seed=2026))
    assert max(shares) < 1.05
    assert np.median(shares) > (0.97 if kind == "pole" else 0.8)


def test_the_capacity_holds_where_the_wind_cancels_the_sway_from_a_one_sided_arm(runner):
    """There the pole carries most weight, and to second order it hardly moves until it yields."""
    arm = DavitArm(Tube(3.0, 8, 0.5, 0.25, 0.012, STEEL), 19.0, "right", rise=0.5)
    pole = Pole(Tube(20.0, 12, 0.45, 0.25, 0.007, STEEL), 6, [arm])
    study = study_of(replace(pole, shield=True))
    key, _, order = order_of(study.line)
    capacity = study._capacities(runner).capacities[key]
    loads = np.array([[[[100.0, side, -1e4], [0.0, 0.0, 0.0]]] * 2 for side in np.linspace(2e3, 7e3, 101)])
    for _ in range(3):
        loads /= capacity.usage(order, loads, order.weight)[:, None, None, None]
    heaviest = loads[:, 0, 0, 2].argmin()
    for each in loads[heaviest : heaviest + 2]:
        assert 0.92 < 1 / direct(order, order.reduction.spread @ each.ravel()) < 1.03


def body_usages(study, runner):
    """(spans and intact, wires, supports), with each wire broken in each span, and the wires in order of usage."""
    iced = study._iced(study.line, ICE, study.weather.direction, study._capacities(runner).capacities)
    count, wires = len(study.line.supports), len(study.line.wires)
    found = np.tile(iced.intact[:, 0], (count, wires, 1))
    for span, wire in np.ndindex(count - 1, wires):
        damage = Damage.none(count, wires)
        damage.broken[span, wire] = True
        found[span, wire] = iced.usage(slice(0, count), damage)[:, 0]
    return np.sort(found, axis=1)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["pole", "H-frame", "lattice", "guyed"])
def test_a_line_its_mirror_image_and_its_reverse_are_used_alike(kind, runner):
    structure = structure_of(kind)
    study = study_of(structure)
    usages = body_usages(study, runner)
    assert usages[:, :, 1:3].min() > 0.1

    image = replace(study, line=line_of(mirrored(structure), angles=(-0.06, 0.0)))
    image = replace(image, weather=replace(WIND, direction=1.5 * math.pi))
    assert body_usages(image, runner) == pytest.approx(usages, rel=5e-3)

    reverse = replace(study, line=line_of(turned_round(structure), study.line.spans[::-1], (0.0, 0.06)))
    # A direction counts from the first span, which is now the one that was last.
    reverse = replace(reverse, weather=replace(WIND, direction=math.pi / 2 + 0.06))
    assert body_usages(reverse, runner)[[2, 1, 0, 3], :, ::-1] == pytest.approx(usages, rel=5e-3)


@pytest.mark.parametrize("kind", ["pole", *SLOW])
def test_the_usage_in_a_storm_is_that_of_a_pushover_under_a_line_studys_loads(kind, runner):
    study = study_of(structure_of(kind))
    _, group, order = order_of(study.line)
    iced = study._iced(study.line, ICE, WIND.direction, study._capacities(runner).capacities)
    on_wires = LineModel(study.line).solve(Conditions(WIND)).wires.end_loads[1]
    loads = order.reduction.spread @ on_wires.ravel() + iced.on_structures[group][:, 0]
    assert iced.state.end_loads[1] == pytest.approx(on_wires, abs=1e-3 * np.abs(on_wires).max())
    at_collapse = order.effect(direct(order, loads) * loads[:, None]) + order.weight
    [capacity] = study._capacities(runner).capacities.values()
    assert capacity.usage(order, np.zeros((1, *on_wires.shape)), at_collapse)[0] == pytest.approx(1, abs=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["H-frame", "lattice", "guyed"])
def test_a_broken_wire_fells_a_structure_just_below_its_usage_and_not_just_above(kind, runner):
    study = study_of(structure_of(kind))
    wire = study.line.phases[0]
    study = replace(study, storms=1, start=InitialFailure("conductor", "A", wire))
    iced = study._iced(study.line, ICE, WIND.direction, study._capacities(runner).capacities)
    damage = Damage.none(4, len(study.line.wires))
    damage.broken[0, 0] = True
    usage = iced.usage(slice(0, 4), damage)[1, 0]
    strong = CascadeUncertainty(*[Scatter(0.0, bias=3.0)] * 5)
    for share, falls in ((1.01, False), (0.99, True)):
        uncertainty = replace(strong, structure=Scatter(0.0, bias=share * usage))
        places = replace(study, uncertainty=uncertainty).run(runner).tables["places"]
        assert places["p_fall"][1] == falls


def test_wind_with_no_direction_reports_the_worse_side(runner):
    """Arms on the left already bend the pole that way, so wind toward the left is the worse."""
    study = replace(study_of(one_sided()), storms=30, uncertainty=CascadeUncertainty(Scatter(0.1, bias=0.75)))
    toward_the_right = replace(study, weather=replace(WIND, direction=1.5 * math.pi))
    left, right = (each.run(runner).figures["mean_lost"] for each in (study, toward_the_right))
    either = replace(study, weather=Weather(wind_speed=WIND.wind_speed)).run(runner)
    assert either.figures["mean_lost"] == pytest.approx(left, abs=0.07)
    assert left > right + 0.5
    assert either.tables["sides"].where(reported=True)["direction"] == pytest.approx([math.pi / 2])


def test_a_square_arm_bent_across_its_corners_fails_at_its_elastic_stress():
    """A slender square's corner is root 2 farther from the axis than its flat."""
    arm = Tube(2.0, 4, 0.3, 0.3, 0.006, Steel(420e6, density=0.0))
    pole = replace(one_sided(), arms=[DavitArm(arm, 20.0, "left")])
    _, _, order = order_of(line_of(pole, angles=(0.0, 0.0)))
    loads = np.zeros((1, 2, 2, 3))
    loads[0, :, 0] = 5e3, 0.0, -5e3
    section = arm.section(0.0)
    stress = 2 * 1e4 * 2.0 / section.section_modulus
    assert order.arms(loads, order.weight).max() == pytest.approx(stress / local_buckling_stress(section, STEEL), 1e-3)


def collapse_loads(structure):
    """Under weight alone, weight with a pull on the first wire, and weight with a side load."""
    line = line_of(structure, angles=(0.0, 0.0))
    _, _, order = order_of(line)
    for pull, side in ((0.02, 0.0), (2.0, 0.0), (0.0, -0.3)):
        forces = np.tile([0.0, 1e4 * side, -1e4], (2, len(line.wires), 1))
        forces[:, 0, 0] = 1e4 * pull
        factor = 1 / order.first_failure(order.effects(forces[None], order.weight)).usage[0]
        yield factor * collapse_job(order.reduction, factor * order.reduction.spread @ forces.ravel())()[0]


@pytest.mark.parametrize(
    ("made", "meshes"),
    [
        (lambda elements: one_sided(elements=elements), (2, 6, 14)),
        pytest.param(lambda elements: one_sided(elements=elements), (3, 5, 25, 40), marks=pytest.mark.slow),
        pytest.param(h_frame, (2, 7, 16), marks=pytest.mark.slow),
    ],
)
def test_a_tubes_pushovers_converge_at_any_mesh(made, meshes):
    """A coarse mesh misses the bowing between its nodes, which is worth 5 % with two elements on a cantilever."""
    found = np.array([list(collapse_loads(made(elements))) for elements in meshes])
    assert found[0] == pytest.approx(found[-1], rel=0.08)
    assert found[-2] == pytest.approx(found[-1], rel=0.025)


@pytest.mark.slow
def test_a_pushover_ends_where_the_steered_node_turns_back():
    """The wind holds the top one way until a hinge lets it go the other. The collapse load has no jump there."""
    steel = Steel(450e6)
    arms = [DavitArm(Tube(4.5, 8, 0.5, 0.25, 0.012, steel), height, "right", rise=1.0) for height in (17.0, 21.0, 25.0)]
    line = line_of(Pole(Tube(25.0, 8, 0.6, 0.35, 0.008, steel), 14, arms, shield=True))
    _, _, order = order_of(line)
    found = []
    for side in (0.396, 0.398, 0.4):
        forces = np.tile([400.0, 4e4 * side, -4e4], (2, 4, 1))
        forces[:, -1] = 0.0
        found.append(collapse_job(order.reduction, order.reduction.spread @ forces.ravel())()[0])
    assert found == pytest.approx([found[0]] * 3, rel=0.04)


@pytest.mark.slow
def test_a_tower_keeps_its_own_code_and_bolts():
    """Larger holes weaken only the members in tension, whose net section IS 802 also counts otherwise."""
    plain = structure_of("lattice")
    drilled = replace(plain, bolting=replace(plain.bolting, hole_diameter=0.034))
    forces = np.tile([8e3, 0.0, -8e3], (1, 2, 4, 1))
    orders = [order_of(line_of(tower))[2] for tower in (plain, drilled, replace(plain, code="is802"))]
    effects = orders[0].effects(forces, orders[0].weight)
    usual, with_holes, by_is802 = (order.components(effects)[0] for order in orders)
    axial = effects[0, : len(usual)]
    assert (with_holes > 1.05 * usual)[axial > 1].all()
    assert with_holes[axial < 0] == pytest.approx(usual[axial < 0])
    assert by_is802[axial > 0] != pytest.approx(usual[axial > 0], rel=0.01)
    assert collapse_job(orders[1].reduction, orders[1].reduction.spread @ forces.ravel()).args[0] == drilled
