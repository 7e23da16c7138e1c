"""Which Python works where. The expected values are those of the wheels of OpenSeesPy 3.7.1.2 and 3.8.0.0: their
tags, their Requires-Python, and the python312.dll to which the Windows one links."""

import platform
import runpy
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from fe_models.opensees import platforms

ROOT = Path(__file__).resolve().parents[2]


@pytest.mark.parametrize(
    ("system", "machine", "bits", "works"),
    [
        ("linux", "x86_64", 64, [11, 12, 13]),
        ("linux", "aarch64", 64, []),
        ("win32", "AMD64", 64, [12]),
        ("win32", "AMD64", 32, []),
        ("darwin", "arm64", 64, [11, 12, 13]),
        ("darwin", "x86_64", 64, []),
    ],
)
def test_each_platform_takes_the_pythons_that_have_a_wheel(system, machine, bits, works, monkeypatch):
    monkeypatch.setattr(platform, "machine", lambda: machine)
    for minor in range(8, 16):
        python = SimpleNamespace(platform=system, maxsize=2 ** (bits - 1) - 1, version_info=(3, minor))
        monkeypatch.setattr(platforms, "sys", python)
        if minor in works:
            assert platforms.refusal() == ""
        else:
            assert f"cannot run with Python 3.{minor} on" in platforms.refusal()
            assert "Python 3.12 on 64-bit Windows" in platforms.refusal()


def test_the_run_script_refuses_before_it_installs_anything(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("LINERISK_VENV", str(tmp_path / "environment"))
    main = runpy.run_path(str(ROOT / "run"))["main"]
    with monkeypatch.context() as windows, pytest.raises(SystemExit) as stop:
        windows.setattr(sys, "platform", "win32")
        windows.setattr(sys, "version_info", (3, 13, 0))
        main(["linerisk", "case", "tower281"])
    assert stop.value.code == 2
    assert "py -3.12 run linerisk" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


def test_an_installed_command_refuses_an_analysis_where_opensees_has_no_wheel(tmp_path):
    (tmp_path / "pole.toml").write_text((ROOT / "linerisk" / "templates" / "pole.toml").read_text())
    code = (
        "import platform, sys; from linerisk.cli import main; "
        "platform.machine = lambda: 'riscv64'; sys.modules['openseespy'] = None; main()"
    )
    done = subprocess.run(
        [sys.executable, "-c", code, "run", "pole.toml"], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 2
    assert "(riscv64). OpenSeesPy, which it needs, works with Python 3.12 on 64-bit Windows" in done.stderr
