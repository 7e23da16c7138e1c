import os
import signal
from pathlib import Path

# Before NumPy loads. The tests run in two processes, whose BLAS threads would only fight over the cores.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import pytest
from hypothesis import settings

from fe_models import HFrame, Insulator, Line, Splice, Steel, StrungWire, Tube, XBrace, wire_named

# A shell's background job ignores Ctrl-C, and so would the commands that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared_data():
    """Other people's data, which is read in place and is not part of the project."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the reference data in ../shared/data is absent")
    return folder


@pytest.fixture(scope="session")
def frame():
    steel = Steel(450e6)
    return HFrame(
        pole=Tube(25.0, 12, 0.6, 0.36, 0.008, steel, [Splice(10.0, 0.006)]),
        inboard_arm=Tube(8.0, 8, 0.44, 0.44, 0.006, steel),
        outboard_arm=Tube(5.5, 8, 0.44, 0.26, 0.006, steel),
        mast=Tube(4.0, 8, 0.25, 0.15, 0.005, steel),
        mast_offset=1.0,
        braces=[XBrace(14.0, 22.0, 2.6e-3)],
        elements=10,
    )


@pytest.fixture(scope="session")
def line(frame):
    conductor, shield = StrungWire(wire_named("Drake"), 28e3, bundle=2), StrungWire(wire_named("7/16 EHS"), 11e3)
    return Line(frame, (300.0, 300.0), conductor, Insulator(3.0, 800.0, 80e3), shield)


def pytest_collection_modifyitems(items):
    """The longest files first, so that neither process is left to finish one alone."""
    longest = (
        "test_answers",
        "test_commands",
        "test_docs",
        "test_soak",
        "test_cluster",
        "test_auto_problems",
        "test_tower281",
    )
    items.sort(key=lambda item: item.path.stem not in longest)
