"""MicroPython 1.26 and 1.27 miscompile viper, and are refused wherever they could compile ours."""

import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement

from stethokit.base.errors import RuntimeFault
from stethokit.board import mpy
from support import ROOT, need_tool

mpy_cross = pytest.importorskip("mpy_cross")


def test_pip_does_not_install_them():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    (wanted,) = [r for r in map(Requirement, project["dependencies"]) if r.name == "mpy-cross"]
    versions = ["1.25.0.post2", "1.26.0", "1.26.1.post2", "1.27.0.post2", "1.28.0"]
    assert list(wanted.specifier.filter(versions)) == ["1.25.0.post2", "1.28.0"]


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a shell script")
@pytest.mark.parametrize("version", ["1.26", "1.27"])
def test_one_that_is_installed_anyway_is_named(version, tmp_path, monkeypatch):
    about = f"MicroPython v{version}.1 on 2025-09-13; mpy-cross emitting mpy v6.3"
    script = f'[ "$1" = --version ] && echo "{about}" || exec "{mpy_cross.mpy_cross}" "$@"'
    (tmp_path / "mpy-cross").write_text(f"#!/bin/sh\n{script}\n")
    monkeypatch.setattr(mpy_cross, "mpy_cross", str(tmp_path / "mpy-cross"))
    with pytest.raises(RuntimeFault, match=f"mpy-cross {version} miscompiles viper"):
        mpy.compile_files({"a.py": "pass"}, mpy.PICO)


def test_a_package_that_they_compiled_refuses_to_be_imported(model, tmp_path):
    """They scale an index in its own register, and leave it so."""
    model.export("micropython", tmp_path)
    words, store = tmp_path / "chest" / "words.py", "values[i] = values[i]"
    words.write_text(words.read_text("utf-8").replace(store, f"{store}; i <<= 2"), "utf-8")
    command = [need_tool("micropython"), "-c", "import chest"]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert "ImportError: MicroPython 1.26 and 1.27 miscompile viper" in ran.stdout + ran.stderr
