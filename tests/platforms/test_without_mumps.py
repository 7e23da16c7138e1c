"""Without MUMPS, as on Windows and macOS. The expected answers are those with it, from the release's records."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from release import answers

ROOT = Path(__file__).resolve().parents[2]
REFINED_PUSHOVER = "study-tripod_pushover"
SPARSE = ("template-line", "template-broken_wire", "template-line_fragility", REFINED_PUSHOVER)


@pytest.fixture
def asked(tmp_path_factory, monkeypatch):
    """Takes MUMPS from the processes that a test starts, and gives the folder in which they say that they missed it."""
    folder = tmp_path_factory.mktemp("asked")
    paths = [str(Path(__file__).with_name("without_mumps")), *filter(None, [os.environ.get("PYTHONPATH")])]
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(paths))
    monkeypatch.setenv("MUMPS_ABSENT", "unknown")
    monkeypatch.setenv("MUMPS_ASKED", str(folder))
    return folder


@pytest.mark.parametrize("how", ["unknown", "empty"])
def test_umfpack_is_chosen_in_silence(how, asked, monkeypatch):
    monkeypatch.setenv("MUMPS_ABSENT", how)
    code = "from fe_models.opensees.analysis import sparse_system; print(sparse_system())"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout == "UmfPack\n"
    assert "WARNING" not in done.stderr


def test_only_the_choice_of_solver_names_mumps():
    packages = ("cases", "coupling", "fe_models", "linerisk")
    sources = [path for package in packages for path in (ROOT / package).rglob("*.py")]
    assert [path.name for path in sources if '"Mumps"' in path.read_text(encoding="utf-8")] == ["analysis.py"]


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in answers.NAMES if name.startswith("template")] + [REFINED_PUSHOVER])
def test_every_template_gives_its_recorded_answer(name, asked, tmp_path):
    answer = answers.run(name, tmp_path)
    assert answers.differences(answers.expected(name), answer, answers.tolerance_of(name)) == {}
    if name in SPARSE:
        assert list(asked.iterdir())
