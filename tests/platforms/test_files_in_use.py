"""Results that another program has open. Windows is simulated by its rule: such a file can be read, and cannot be
moved, replaced, deleted or written."""

import errno
import io
import json
import os
from pathlib import Path

import pytest
from typer.testing import CliRunner

from coupling import read_results
from linerisk.cli import app

STUDY = """
kind = "formula"
[variables]
R = {{ distribution = "normal", mean = 200, std = 20 }}
S = {{ distribution = "normal", mean = {load}, std = 15 }}
[limit_states]
margin = "R - S"
[analysis]
method = "form"
"""
FOLDER = Path("study-results")


@pytest.fixture
def held(tmp_path, monkeypatch):
    """The set of the names that are open."""
    monkeypatch.chdir(tmp_path)
    names = set()

    def refuse(*paths):
        for path in paths:
            if not isinstance(path, int) and Path(path).absolute() in {tmp_path / FOLDER / name for name in names}:
                raise PermissionError(errno.EACCES, "The file is being used by another process", str(path))

    def guard(module, name, touched):
        real = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *args, **more: refuse(*touched(*args, **more)) or real(*args, **more))

    guard(os, "rename", lambda one, other, **_: (one, other))
    guard(os, "replace", lambda one, other, **_: (one, other))
    guard(os, "unlink", lambda path, **_: (path,))
    guard(io, "open", lambda path, mode="r", *_, **__: () if mode.startswith("r") else (path,))
    return names


def run(load):
    """In closed form, beta is (200 - load) / 25."""
    Path("study.toml").write_text(STUDY.format(load=load))
    done = CliRunner().invoke(app, ["run", "study.toml", "--json"], catch_exceptions=False)
    return done.exit_code, json.loads(done.stdout)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file() and path.name[0] != "."}


def beta(name):
    return read_results(FOLDER / name).figures["beta"]


def test_a_table_that_is_open_loses_neither_the_old_results_nor_the_new(held):
    run(100)
    before = contents(FOLDER)
    held.add("variables.csv")
    status, answer = run(150)
    [earlier] = (FOLDER / "earlier").iterdir()
    assert (status, beta("results.h5")) == (0, pytest.approx(2))
    assert contents(earlier) == before
    assert set(contents(FOLDER)) == {*before, "variables.new.csv"}
    assert "still holds an earlier run. The new one is variables.new.csv" in answer["warnings"][-1]
    new = contents(FOLDER)["variables.new.csv"]
    assert new != before["variables.csv"]

    held.clear()
    assert run(150)[1]["warnings"] == []
    assert set(contents(FOLDER)) == set(before)
    assert contents(FOLDER)["variables.csv"] == new


def test_an_open_table_that_says_the_same_is_no_trouble(held):
    run(100)
    held.add("variables.csv")
    assert run(100)[1]["warnings"] == []
    assert not (FOLDER / "earlier").exists()


def test_stored_results_that_are_open_end_with_status_1_and_are_not_taken_for_the_new(held):
    run(100)
    held.update({"results.h5", "report.html"})
    status, answer = run(150)
    assert (status, answer["beta"]) == (1, pytest.approx(2))
    assert (beta("results.h5"), beta("results.new.h5")) == pytest.approx((4, 2))
    assert "results.new.h5" in CliRunner().invoke(app, ["inspect", str(FOLDER)]).stderr

    held.add("results.new.h5")
    run(175)
    held.clear()
    assert run(100)[0] == 0
    assert not list(FOLDER.glob("*.new*"))
    kept = {round(read_results(path).figures["beta"]) for path in FOLDER.rglob("*.h5")}
    assert kept == {4, 2, 1}


def test_a_table_that_was_edited_and_saved_is_kept(held):
    run(100)
    (FOLDER / "variables.csv").write_text("my own notes")
    run(100)
    [kept] = FOLDER.glob("earlier/*/*")
    assert (kept.name, kept.read_text()) == ("variables.csv", "my own notes")
