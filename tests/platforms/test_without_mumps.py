"""Without MUMPS, as on Windows and macOS. The expected answers are those with it, from the release's records."""

import json
import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from release import answers

ROOT = Path(__file__).resolve().parents[2]
TEMPLATES = sorted((ROOT / "linerisk" / "templates").glob("*.toml"))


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
@pytest.mark.parametrize(
    "name", ["template-line", "template-broken_wire", "template-line_fragility", "study-tripod_pushover"]
)
def test_a_line_a_transient_and_a_refined_pushover_give_the_same_answers(name, asked, tmp_path):
    assert answers.differences(answers.expected(name), answers.run(name, tmp_path)) == {}
    assert list(asked.iterdir())


def changed(template):
    """Whether it asks for more than the released template, which the release's own test runs."""
    released = answers.RECORDS / "inputs" / template.name
    studies = [tomllib.loads(path.read_text(encoding="utf-8")) for path in (template, released) if path.exists()]
    return len(studies) == 1 or studies[0] != studies[1]


@pytest.mark.slow
@pytest.mark.parametrize("template", list(filter(changed, TEMPLATES)), ids=lambda path: path.stem)
def test_a_template_that_is_newer_than_the_release_runs(template, asked, tmp_path):
    command = [sys.executable, "-m", "linerisk", "run", template, "--out", tmp_path, "--json"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["errors"] == []
