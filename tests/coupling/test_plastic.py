"""Against plastic limit analysis by linear programming, which shares no code with the FE route."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.special import gammaincc, ndtr

from coupling import AnalysisError, MechanismStudy, collapse, follow_sequence, sample_collapses, search_mechanisms
from coupling.workers import expendable
from fe_models import (
    FIXED,
    PINNED,
    AxialYield,
    Loads,
    ModelError,
    PlasticHinge,
    PlasticStructure,
    Section,
    Steel,
    frame,
    truss,
)
from fe_models.opensees.runtime import opensees
from reliability import Exponential, Gumbel, Lognormal, Normal, Uniform, form

STEEL, SECTION = Steel(250e6), Section(5e-3, 8e-5, 3e-5, 5e-5)


def random_truss(seed, free=3, dimensions=2):
    """Every free joint is tied to all the others, so the truss is several times redundant."""
    random = np.random.default_rng(seed)
    joints = {f"j{n}": tuple(random.uniform(0, 10, dimensions)) for n in range(free + dimensions)}
    supports = dict.fromkeys(list(joints)[free:], PINNED)
    members = {a + b: (a, b) for a, b in combinations(joints, 2) if a not in supports}
    model = truss(joints, supports, members, {name: random.uniform(1e7, 1e8) for name in members})
    plane = np.array([1, dimensions == 3, 1])
    loads = {name: Loads({j: tuple(random.normal(size=3) * plane) for j in list(joints)[:free]}) for name in "PQ"}
    structure = PlasticStructure(model, [AxialYield(m, f"T{m}", f"C{m}") for m in members], loads)
    return structure, {name: random.uniform(1e4, 3e4) for name in structure.resistances}


def limit_load(structure, resistances, loads, held=None):
    """The greatest factor that some bar forces within their resistances can balance."""
    model, row = structure.model, structure.model.node_index
    balance = np.zeros((len(row), 3, len(model.bars)))
    for number, bar in enumerate(model.bars):
        along = np.subtract(model.nodes[bar.end], model.nodes[bar.start]) / model.length(bar)
        balance[[row[bar.start], row[bar.end]], :, number] = along, -along

    def vector(values):
        patterns = [v * np.array([structure.loads[k].nodes.get(n, (0, 0, 0)) for n in row]) for k, v in values.items()]
        return sum(patterns, np.zeros((len(row), 3)))

    free = ~np.array([model.supports.get(name, [False] * 3)[:3] for name in row])
    bounds = [(-resistances[p.resistance_for(-1)], resistances[p.resistance]) for p in structure.places]
    matrix, goal = np.column_stack([balance[free], vector(loads)[free]]), [0] * len(bounds) + [-1]
    # In units of 10 kN, since the HiGHS of SciPy 1.15 cannot confirm an optimum among figures so unlike.
    matrix[:, -1] /= 1e4
    bounds = np.divide(bounds, 1e4).tolist()
    return linprog(goal, A_eq=matrix, b_eq=-vector(held or {})[free] / 1e4, bounds=[*bounds, (0, None)]).x[-1]


@pytest.mark.parametrize("seed", range(30))
def test_any_truss_collapses_at_its_limit_load(seed):
    structure, resistances = random_truss(seed, free=4, dimensions=2 + seed % 2)
    held = {"Q": 0.5 * limit_load(structure, resistances, {"Q": 1.0})}
    result = collapse(structure, resistances, {"P": 1.0}, held)
    assert result.factor == pytest.approx(limit_load(structure, resistances, {"P": 1.0}, held), rel=1e-6)
    assert result.mechanism.margin(**resistances, **held, P=result.factor) == pytest.approx(0, abs=1e-6 * result.factor)


def test_the_order_of_yielding_is_that_of_an_elastoplastic_opensees_run():
    structure, resistances = random_truss(3)
    model, row = structure.model, structure.model.node_index
    result = collapse(structure, resistances, {"P": 1.0, "Q": 0.3})

    @expendable
    def first_at_yield(steps=2000):
        ops = opensees()
        ops.wipe()
        ops.model("basic", "-ndm", 2, "-ndf", 2)
        for name, (x, _, z) in model.nodes.items():
            ops.node(row[name], x, z)
            ops.fix(row[name], *[int(model.supports[name][0])] * 2)
        for tag, bar in enumerate(model.bars):
            limits = (resistances[f"T{bar.name}"], -resistances[f"C{bar.name}"])
            ops.uniaxialMaterial("ElasticPP", tag, bar.axial_stiffness, *(f / bar.axial_stiffness for f in limits))
            ops.element("Truss", tag, row[bar.start], row[bar.end], 1.0, tag)
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        for name, push in structure.loads["P"].nodes.items():
            ops.load(row[name], *(np.add(push, 0.3 * np.array(structure.loads["Q"].nodes[name]))[::2]).tolist())
        ops.test("NormUnbalance", 1e-5, 50)
        ops.integrator("LoadControl", result.factor / steps)
        ops.analysis("Static")
        found = {}
        for _ in range(steps - 1):
            assert ops.analyze(1) == 0
            for tag, bar in enumerate(model.bars):
                force = ops.basicForce(tag)[0]
                if abs(force) >= resistances["TC"[force < 0] + bar.name] * (1 - 1e-9):
                    found.setdefault(bar.name, ops.getTime())
        return found

    assert len(result.events) > 2
    assert first_at_yield() == pytest.approx(dict(result.events[-2::-1]), abs=result.factor / 1000)


def hinged(joints, supports, members, loads, axes="y", shared=None):
    places = [
        PlasticHinge(name, joint, shared or f"{name}_{joint}_{axis}", axis)
        for name, ends in members.items()
        for joint in ends
        for axis in axes
    ]
    return PlasticStructure(frame(joints, supports, members, SECTION, STEEL), places, loads)


def fixed_beam(direction=(0, 0, -1), axes="y", shared=None):
    joints = {"a": (0, 0, 0), "b": (1.6, 1.2, 0), "c": (4.8, 3.6, 0)}
    members = {"ab": ("a", "b"), "bc": ("b", "c")}
    return hinged(joints, {"a": FIXED, "c": FIXED}, members, {"P": Loads({"b": direction})}, axes, shared)


@pytest.mark.parametrize("direction", [(0, 0, -1), (-0.6, 0.8, 0)])
def test_a_fixed_beam_askew_in_space_collapses_at_2_mp_l_over_ab(direction):
    """Its first hinge is at the nearer end, where the elastic moment is P a b^2 / L^2."""
    result = collapse(fixed_beam(direction, "yz", "Mp"), {"Mp": 1e5}, {"P": 1.0})
    assert result.factor == pytest.approx(2 * 1e5 * 6 / (2 * 4))
    assert result.events[0][1] == pytest.approx(1e5 * 36 / (2 * 16))
    assert result.mechanism.equation == "1.5 Mp - P"


def test_method_2_sums_the_hinges_that_share_a_resistance():
    sequence = ["ab at a", "ab at b", "bc at c"]
    surface = follow_sequence(fixed_beam(shared="Mp"), {"P": Normal(1e5, cov=0.2)}, sequence)
    assert surface.mechanism.coefficients == pytest.approx({"Mp": 1.5, "P": -1})


@pytest.mark.parametrize(
    ("sequence", "message"),
    [
        (["ab at a"], "still stands"),
        (["ab at b", "bc at b", "ab at a"], "mechanism already"),
        (["zz"], "must name"),
        (["ab at b", "bc at b"], "no work"),
    ],
)
def test_method_2_refuses_a_sequence_that_is_no_mechanism(sequence, message):
    with pytest.raises(ModelError, match=message):
        follow_sequence(fixed_beam(), {"P": Normal(1e5, cov=0.2)}, sequence)


def test_method_1_with_a_held_load_gives_surfaces_whose_points_are_limit_loads():
    structure, means = random_truss(1)
    held = {"Q": 0.2 * limit_load(structure, means, {"Q": 1.0})}
    variables = {name: Lognormal(mean, cov=0.2) for name, mean in means.items()}
    sample = sample_collapses(structure, variables, "P", held=held, runs=40, seed=5)
    predicted = min(surface.mechanism.margin(**means, P=0.0) for surface in sample.surfaces)
    assert predicted == pytest.approx(limit_load(structure, means, {"P": 1.0}, held))
    again = sample_collapses(structure, variables, "P", held=held, runs=40, seed=5)
    assert [each.mechanism for each in again.surfaces] == [each.mechanism for each in sample.surfaces]


def loaded(structure, means, family=Normal, share=0.55):
    load = share * limit_load(structure, means, {"P": 1.0, "Q": 1.0})
    return {name: family(mean, cov=0.15) for name, mean in means.items()} | dict.fromkeys("PQ", Normal(load, cov=0.3))


@pytest.mark.parametrize(("seed", "most_branches"), [(0, 10_000), (2, 500), (4, 0), (4, 40)])
def test_collapses_that_the_search_did_not_foresee_stay_within_its_bound(seed, most_branches):
    structure, means = random_truss(seed)
    variables = loaded(structure, means, share=0.7)
    found = search_mechanisms(structure, variables, most_branches=most_branches, most_samples=10 * most_branches)
    assert found.complete == (most_branches > 100) == (not found.warnings)

    random, count = np.random.default_rng(seed), 400
    values = {name: each.from_standard(random.standard_normal(count)) for name, each in variables.items()}
    foreseen = np.min([mechanism.margin(**values) for mechanism in found.mechanisms], axis=0) <= 0
    rows = [{name: column[n] for name, column in values.items()} for n in range(count)]
    collapsed = np.array([limit_load(structure, row, {"P": row["P"], "Q": row["Q"]}) <= 1 for row in rows])
    assert foreseen.sum() > 10
    assert not (foreseen & ~collapsed).any()
    expected = found.left_out * count
    assert (collapsed & ~foreseen).sum() <= expected + 3 * np.sqrt(expected) + 1


def test_the_search_gives_forms_beta_for_variables_that_are_not_normal():
    structure, means = random_truss(0)
    variables = loaded(structure, means, Lognormal)
    variables["P"] = Gumbel(variables["P"].mean, cov=0.3)
    found = search_mechanisms(structure, variables, most_branches=300, most_samples=0)
    assert found.betas == pytest.approx([form(each.limit_state(variables)).beta for each in found.mechanisms], abs=1e-4)


def test_a_three_storey_frame_yields_its_textbook_sway_mechanism():
    """With strong beams the ground storey sways: 3 columns, 2 hinges each, against 3 H times 4 m."""
    joints = {f"{x}{z}": (6.0 * x, 4.0 * z) for x in range(3) for z in range(4)}
    members = {f"c{x}{z}": (f"{x}{z}", f"{x}{z + 1}") for x in range(3) for z in range(3)}
    members |= {f"b{x}{z}": (f"{x}{z}", f"{x + 1}{z}") for x in range(2) for z in range(1, 4)}
    wind = Loads({f"0{z}": (1, 0, 0) for z in range(1, 4)})
    structure = hinged(joints, {f"{x}0": FIXED for x in range(3)}, members, {"H": wind})
    variables = {name: Normal(3e5 if name[0] == "b" else 1e5, cov=0.1) for name in structure.resistances}
    found = search_mechanisms(structure, variables | {"H": Normal(3e4, cov=0.2)}, most_branches=500)
    assert found.betas[0] == pytest.approx((6e5 - 12 * 3e4) / np.hypot(np.sqrt(6) * 1e4, 12 * 6e3))
    assert (found.complete, found.confidence) == (True, 0.99)
    assert found.left_out < 0.01 * ndtr(-found.betas[0])


def test_a_structure_that_is_a_mechanism_or_can_never_be_one_says_so():
    square = {"a": (0, 0), "b": (0, 1), "c": (1, 1), "d": (1, 0)}
    members = {name: tuple(name) for name in ("ab", "bc", "cd")}
    loads, pins = {"P": Loads({"b": (1, 0, 0)})}, {"a": PINNED, "d": PINNED}
    with pytest.raises(AnalysisError, match="mechanism before"):
        collapse(
            PlasticStructure(truss(square, pins, members, 1e6), [AxialYield("ab", "R")], loads), {"R": 1}, {"P": 1}
        )
    braced = truss(square, pins, members | {"ac": ("a", "c"), "bd": ("b", "d")}, 1e6)
    with pytest.raises(AnalysisError, match="elastic parts carry"):
        collapse(PlasticStructure(braced, [AxialYield("ac", "R")], loads), {"R": 1}, {"P": 1})


def with_stiffnesses(structure, decades, seed):
    random, model = np.random.default_rng(seed), structure.model
    bars = tuple(replace(bar, axial_stiffness=1e7 * 10 ** random.uniform(0, decades)) for bar in model.bars)
    return replace(structure, model=replace(model, bars=bars))


@pytest.mark.parametrize("decades", [5, 10])
def test_unequal_stiffnesses_give_the_limit_load_or_a_refusal(decades):
    for seed in range(8):
        structure, resistances = random_truss(seed, free=4, dimensions=3)
        try:
            found = collapse(with_stiffnesses(structure, decades, seed), resistances, {"P": 1, "Q": 1})
        except AnalysisError:
            assert decades == 10
        else:
            assert found.factor == pytest.approx(limit_load(structure, resistances, {"P": 1, "Q": 1}), rel=1e-4)


def test_a_portal_with_a_rigid_beam_has_the_combined_mechanism():
    """By virtual work, 6 M = 4 H + 4 V."""
    joints = {"A": (0, 0), "B": (0, 4), "C": (4, 4), "D": (8, 4), "E": (8, 0)}
    members = {name: tuple(name) for name in ("AB", "BC", "CD", "DE")}
    sections = {name: Section(5e-3, 8e3, 3e-5, 5e-5) if "C" in name else SECTION for name in members}
    structure = PlasticStructure(
        frame(joints, dict.fromkeys("AE", FIXED), members, sections, STEEL),
        [PlasticHinge(name, joint, "M") for name in members for joint in name],
        {"P": Loads({"B": (1, 0, 0), "C": (0, 0, -1)})},
    )
    assert collapse(structure, {"M": 1e5}, {"P": 1}).factor == pytest.approx(75e3)


def bracket(loads, places=("up", "across")):
    """Two bars at right angles, at a slant so that a force of zero comes out as rounding."""
    joints, members = {"A": (3, 4), "B": (4, -3), "D": (0, 0)}, {"up": ("A", "D"), "across": ("B", "D")}
    along = {"up": (-0.6, 0, -0.8), "across": (-0.8, 0, 0.6)}
    return PlasticStructure(
        truss(joints, dict.fromkeys("AB", PINNED), members, {"up": 2e8, "across": 7e7}),
        [AxialYield(name, name) for name in places],
        {name: Loads({"D": along[bar]}) for name, bar in loads.items()},
    )


def test_a_load_that_reaches_no_place_makes_no_mechanism():
    with pytest.raises(AnalysisError, match="no multiple"):
        collapse(bracket({"P": "up"}, ["across"]), {"across": 1.0}, {"P": 1})


def test_a_sum_of_skewed_loads_is_not_dismissed_by_its_plane():
    """Four exponentials sum to a gamma variable, whose tail is nine times FORM's."""
    winds = dict.fromkeys("WXYZ", Exponential(1))
    structure = bracket({"P": "up"} | dict.fromkeys(winds, "across"))
    found = search_mechanisms(structure, {"up": 137, "across": 22, "P": Normal(100, 10)} | winds)
    assert ("across",) in [each.places for each in found.mechanisms] or found.left_out >= gammaincc(4, 22)


def test_a_studys_pf_is_not_first_order_for_variables_that_are_not_normal():
    """The corner of a unit square, 0.2^2 / 2. FORM gives 0.035."""
    results = MechanismStudy(bracket({"P": "up"}, ["up"]), {"up": Uniform(1.8, 2.8), "P": Uniform(1, 2)}).run()
    assert results.summary["pf"].value == pytest.approx(0.02, rel=0.06)
    assert "first-order methods give 0.035" in results.warnings[0]
