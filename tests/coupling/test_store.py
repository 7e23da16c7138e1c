from dataclasses import replace

import h5py
import numpy as np
import pytest

from coupling import Figure, Results, StoreError, Table, read_results, write_results

NAME = "Pylône 7/../<b>"
RESULTS = Results(
    "structure",
    NAME,
    {"load": Figure(1.5e3, "force"), "where": Figure(NAME, "text")},
    {
        "mixed": Table.of("Mixed", {"name": "text", "value": "@kind", "kind": "text"}, [(NAME, 2.0, "moment")]),
        "empty": Table.of("Empty", {"name": "text", "value": "force"}, []),
    },
    warnings=("careful",),
    seed=7,
    study="kind = 'structure'\n" * 10_000,
)


@pytest.fixture
def path(tmp_path):
    write_results(RESULTS, tmp_path / "results.h5")
    return tmp_path / "results.h5"


def test_results_come_back_whole(path):
    back = read_results(path)
    assert (back.title, back.seed, back.study, back.warnings, back.errors) == (NAME, 7, RESULTS.study, ("careful",), ())
    assert back.summary == RESULTS.summary
    assert list(back.tables["mixed"].rows()) == list(RESULTS.tables["mixed"].rows())
    assert len(back.tables["empty"]) == 0


def test_plain_h5py_finds_units_and_versions(path):
    with h5py.File(path) as file:
        assert file.attrs["format_version"] == 1
        assert file["versions"].attrs["numpy"] == np.__version__
        assert (file["summary/load"][()], file["summary/load"].attrs["unit"]) == (1500.0, "N")
        assert file["tables/mixed/value_unit"].asstr()[0] == "N*m"


def test_a_failed_write_leaves_the_earlier_file_alone(path):
    with pytest.raises(KeyError):
        write_results(replace(RESULTS, summary={"bad": Figure(1.0, "no such quantity")}), path)
    assert read_results(path).title == NAME
    assert list(path.parent.iterdir()) == [path]


def test_files_that_cannot_be_read_say_why(path):
    whole = path.read_bytes()
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = 99
    with pytest.raises(StoreError, match=r"version 99.*upgrade"):
        read_results(path)
    h5py.File(path, "w").close()
    with pytest.raises(StoreError, match="linerisk did not write it"):
        read_results(path)
    path.write_bytes(whole[: len(whole) // 2])
    with pytest.raises(StoreError, match="cut short"):
        read_results(path)
