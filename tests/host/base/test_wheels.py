"""Where a dependency has no wheel, stethokit installs, and only what needs it says so."""

import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement

from stethokit.base.wheels import NOT_EVERYWHERE
from support import ROOT, desktop_board, sound, write


@pytest.mark.parametrize(
    ("system", "machine", "python", "left_out"),
    [
        ("win32", "AMD64", "3.11", set()),
        ("win32", "ARM64", "3.11", {"mpy-cross", "soxr", "quickjs-ng", "PyWavelets"}),
        ("win32", "ARM64", "3.13", {"mpy-cross", "soxr", "quickjs-ng"}),
        ("darwin", "x86_64", "3.11", {"quickjs-ng"}),
        ("darwin", "arm64", "3.11", set()),
        ("linux", "x86_64", "3.11", set()),
        ("linux", "aarch64", "3.11", set()),
        ("linux", "armv7l", "3.11", {"quickjs-ng"}),
        ("linux", "riscv64", "3.11", {"mpy-cross", "quickjs-ng"}),
        ("freebsd14", "amd64", "3.11", {"mpy-cross", "quickjs-ng"}),
    ],
)
def test_pip_is_not_asked_for_what_it_cannot_get(system, machine, python, left_out):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    computer = {"sys_platform": system, "platform_machine": machine, "python_version": python}
    marked = [one for one in map(Requirement, project["dependencies"]) if one.marker]
    assert {one.name for one in marked if not one.marker.evaluate(computer)} == left_out


@pytest.mark.slow
def test_the_demo_needs_none_of_them(tmp_path):
    code = f"import sys; sys.modules.update(dict.fromkeys({list(NOT_EVERYWHERE)}))\n"
    code += "import stethokit.cli; stethokit.cli.main()"
    done = subprocess.run([sys.executable, "-c", code, "demo"], capture_output=True, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert b"measuring the code needs mpy-cross" in done.stdout


@pytest.fixture
def without(monkeypatch):
    for module in NOT_EVERYWHERE:
        monkeypatch.setitem(sys.modules, module, None)


@pytest.mark.usefixtures("without")
def test_what_needs_one_names_it(stetho, recording, tmp_path):
    fast = write(tmp_path / "fast.wav", sound(count=44100), 44100)
    assert stetho("features", fast).failed_with("needs soxr; run: pip install soxr")
    wavelet = ("--features", "wpd:edges=0+500")
    assert stetho("features", recording, *wavelet).failed_with("needs PyWavelets")
    assert stetho("examine", "lung", recording).failed_with("needs quickjs-ng")
    pieces = stetho("doctor", "--format", "json").json
    missing = {row["piece"] for row in pieces if not row["found"]}
    assert missing >= {"mpy-cross", "soxr", "PyWavelets", "quickjs-ng"}


@pytest.mark.usefixtures("without")
def test_flash_names_mpy_cross_and_leaves_the_board_alone(stetho, model_file, tmp_path):
    with desktop_board(tmp_path / "board") as port:
        ran = stetho("flash", model_file, "--port", port, "--board", "pico")
    assert ran.failed_with("needs mpy-cross")
    assert not list((tmp_path / "board").iterdir())


def test_doctor_names_a_sound_system_that_does_not_start(stetho, tmp_path, monkeypatch):
    (tmp_path / "sounddevice.py").write_text("raise Exception('Error initializing PortAudio')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "sounddevice", raising=False)
    found = {row["piece"]: row["found"] for row in stetho("doctor", "--format", "json").json}
    assert found["PortAudio"] is False
