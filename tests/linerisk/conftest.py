import json

import pytest
from typer.testing import CliRunner

from linerisk import load_study
from linerisk.cli import app


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs the command in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return lambda *words: CliRunner().invoke(app, [str(word) for word in words], catch_exceptions=False)


@pytest.fixture
def study(cli, tmp_path):
    """Writes a template with each `old` text replaced by its `new`, and gives the path."""

    def write(template, *edits):
        text = cli("new", template).stdout
        for old, new in edits:
            assert old in text
            text = text.replace(old, new, 1)
        (tmp_path / "study.toml").write_text(text, encoding="utf-8")
        return tmp_path / "study.toml"

    return write


@pytest.fixture
def load(tmp_path):
    """Reads a study from its text."""

    def loaded(text):
        (tmp_path / "study.toml").write_text(text, encoding="utf-8")
        return load_study(tmp_path / "study.toml")

    return loaded


@pytest.fixture
def answer(cli):
    """Runs a command that must succeed, and gives its JSON."""

    def run(*words):
        done = cli(*words, "--json")
        assert done.exit_code == 0, done.stderr
        return json.loads(done.stdout)

    return run
