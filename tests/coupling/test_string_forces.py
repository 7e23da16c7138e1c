"""A string is checked at its more heavily loaded end. Expected values are statics, and Tower 281's own study."""

import math
from dataclasses import replace

import numpy as np
import pytest

from cases import tower281
from coupling import IceScenario, LineFragilityStudy, LineModel, LineUncertainty, incremental_ice
from fe_models import Conditions, Insulator, Rigid, StrungWire, Support, Weather, WholeLine, wire_named
from fe_models.units import INCH

DRAKE = StrungWire(wire_named("Drake"), 25e3)
HEAVY = Insulator(2.0, 3000.0, 120e3, 0.5)
GANTRY = Rigid({"phase": (0.0, 0.0, 40.0)})


def test_a_suspension_string_carries_the_wire_and_all_its_own_weight():
    ends = Rigid({"phase": (0.0, 0.0, 38.0)})
    bare = Insulator(0.0, 0.0, 1e6)
    supports = Support("A", ends, bare, "strain"), Support("B", GANTRY, HEAVY), Support("C", ends, bare, "strain")
    line = WholeLine(supports, (300.0, 300.0), DRAKE)
    state = LineModel(line).solve(Conditions(temperatures=DRAKE.temperature))
    wire = 2 * 25e3 * math.sinh(150 * DRAKE.wire.weight / 25e3)
    assert state.insulator_forces[1, 0] == pytest.approx(wire + HEAVY.weight, rel=1e-3)


@pytest.mark.parametrize(("method", "seed"), [("reduced", 0), ("reduced", 1), ("reduced", 2), ("full", 3)])
def test_a_strain_string_is_checked_at_whichever_end_carries_more(method, seed):
    random = np.random.default_rng(seed)
    uphill = Support("B", GANTRY, HEAVY, "strain", elevation=random.uniform(60, 120))
    line = WholeLine((Support("A", GANTRY, HEAVY, "strain"), uphill), (300.0,), DRAKE)
    state = LineModel(line, method=method).solve(Conditions(Weather(random.uniform(0, 15))))
    # The lower string is lifted by the wire, so its own weight relieves the structure's end.
    assert state.insulator_forces[0, 0] == pytest.approx(np.linalg.norm(state.wires.pulls[0, 1, 0]))
    assert state.insulator_forces[0, 0] > np.linalg.norm(state.attachment_loads[0, 0])
    assert state.insulator_forces[1, 0] == pytest.approx(np.linalg.norm(state.attachment_loads[1, 0]))


def tower_281_as_a_line():
    """As its own study has it: three like frames between rigid dead ends. Only its own strings can break."""
    alone = tower281.LINE
    drop = alone.insulator.length
    rigid = Rigid.like(alone.structure)
    ends = replace(rigid, phases={name: (x, y, z - drop) for name, (x, y, z) in rigid.phases.items()})
    clamp = Insulator(0.0, 0.0, 1e9)
    unbreakable = replace(alone.insulator, strength=1e9)
    supports = (
        Support("279", ends, clamp, "strain"),
        Support("280", alone.structure, unbreakable),
        Support("281", alone.structure, alone.insulator),
        Support("282", alone.structure, unbreakable),
        Support("283", ends, clamp, "strain"),
    )
    return WholeLine(supports, alone.spans, alone.conductor, alone.shield_wire)


def test_tower_281_has_the_same_string_forces_in_a_line_as_alone():
    ice = 1.5 * INCH
    alone = incremental_ice(tower281.LINE, [ice])
    state = LineModel(tower_281_as_a_line()).solve(Conditions(ice=ice))
    expected = [np.linalg.norm(alone.force(phase)[0]) for phase in tower281.FRAME.phases]
    assert state.insulator_forces[2, :3] == pytest.approx(expected, rel=2e-3)


@pytest.mark.slow
def test_tower_281_has_the_same_probability_of_failure_in_a_line_as_alone():
    """Its own study gives 0.291 at 1.5 in, by FE points of another model and another integral. The strings govern."""
    own = tower281.STUDY
    scatter = LineUncertainty(
        member=own.uncertainty.hinge, insulator=own.uncertainty.insulator, ice=own.uncertainty.ice
    )
    scenario = IceScenario("uniform", "281", weather=Weather(temperature=own.ice.temperature))
    study = LineFragilityStudy(tower_281_as_a_line(), (scenario,), 1.5 * INCH, uncertainty=scatter, checked_states=1)
    curves = study.run(1).tables["curves"]
    assert curves.where(mode="insulator")["pf_elastic"][-1] == pytest.approx(0.291, abs=0.002)
