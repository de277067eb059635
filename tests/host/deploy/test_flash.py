import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest
import serial.tools.list_ports

import stethokit
from pico_port import pico_on_a_port
from stethokit import StethoError
from stethokit.board import mpy
from stethokit.board.hardware import Hardware
from stethokit.board.installation import slot_sources
from stethokit.board.profiles import PROFILES
from stethokit.deploy import firmware
from stethokit.features import native
from support import altered, desktop_board, need


@pytest.fixture
def board(tmp_path):
    with desktop_board(tmp_path / "board") as port:
        yield SimpleNamespace(port=port, root=tmp_path / "board")


def files(root):
    return {str(p.relative_to(root)): p.read_bytes() for p in root.rglob("*") if p.is_file()}


def flash_and_use(stetho, port, model_file, recording):
    ran = stetho("flash", model_file, "--port", port)
    assert (ran.status, ran.err) == (0, "")
    assert "self-test passed" in ran.out
    assert "KB free" in ran.out
    on_host = stetho("classify", model_file, recording, "--format", "json")
    assert (
        stetho(
            "classify",
            model_file,
            recording,
            "--format",
            "json",
            "--runtime",
            "board",
            "--port",
            port,
        )
        == on_host
    )


def test_flash_twice_on_a_pty(stetho, board, model_file, recording):
    for _ in range(2):
        flash_and_use(stetho, board.port, model_file, recording)
    assert stetho("verify", model_file, "--port", board.port).status == 0
    assert {path.name for path in (board.root / "stetho").iterdir()} == {"__init__.py", "b"}
    command = [sys.executable, "-m", "mpremote", "connect", board.port, "resume", "exec"]
    code = "import chest; print(chest.classify([0, 9, 2] * 200).reason)"
    assert subprocess.run([*command, code], capture_output=True).stdout.strip() == b"lost-contact"


def test_flash_on_the_emulated_pico(stetho, model_file, recording):
    need("pico")
    with pico_on_a_port() as port:
        flash_and_use(stetho, port, model_file, recording)


def test_a_model_that_is_not_flashed_is_only_lent(stetho, board, model_file):
    ran = stetho("verify", model_file, "--port", board.port)
    assert ran.status == 0
    assert "temporary copy" in ran.err
    assert not list(board.root.iterdir())


def test_an_older_model_on_the_board_is_not_passed_off_as_this_one(board, model):
    stethokit.flash(model, port=board.port)
    with pytest.raises(StethoError, match="holds a different model named chest"):
        stethokit.verify(replace(model, labels=("a", "b", "c")), runtime="board", port=board.port)


def test_firmware_that_cannot_start_is_not_switched_to(board, model):
    machine = (Path(__file__).parents[2] / "device" / "fake_machine.py").read_text()
    (board.root / "machine.py").write_text(machine)
    stethokit.flash(model, port=board.port)
    greedy = "\nI2S.__init__ = lambda *_, **__: bytearray(1 << 30)"
    (board.root / "machine.py").write_text(machine + greedy)
    before = files(board.root)
    with pytest.raises(StethoError, match=r"firmware does not start .* out of memory"):
        stethokit.flash(model, port=board.port)
    assert files(board.root) == before


def test_a_failed_self_test_leaves_the_old_installation(board, model, monkeypatch):
    stethokit.flash(model, port=board.port)
    before, extract = files(board.root), native.Extractor.__call__
    monkeypatch.setattr(native.Extractor, "__call__", lambda self, x: extract(self, x) + 1)
    with pytest.raises(StethoError, match=r"features\[0\] is"):
        stethokit.flash(model, port=board.port)
    assert files(board.root) == before


@pytest.mark.parametrize("name", ["chest.py", "stetho/mine.py"])
def test_the_users_files_are_kept(board, model, name):
    (board.root / name).parent.mkdir(exist_ok=True)
    (board.root / name).write_text("mine")
    with pytest.raises(StethoError, match="the board has its own"):
        stethokit.flash(model, port=board.port)
    assert files(board.root) == {name: b"mine"}


def test_a_model_that_does_not_fit_is_refused_before_copying(tmp_path, model):
    with (
        desktop_board(tmp_path, "-X", "heapsize=150k") as port,
        pytest.raises(StethoError, match=r"125 KB for its window; this board has about \d+ KB"),
    ):
        stethokit.flash(altered(model, window=64000), port=port)
    assert not files(tmp_path)


def test_a_missing_board(stetho, model_file, recording, tmp_path, monkeypatch):
    monkeypatch.setattr(serial.tools.list_ports, "comports", lambda **_: [])
    assert stetho("flash", model_file).failed_with("no board found")
    assert stetho("flash", model_file, "--port", tmp_path / "tty").failed_with("no such port")
    assert stetho("classify", model_file, recording, "--runtime", "board").failed_with(
        "no board found"
    )


@pytest.mark.parametrize(
    ("sub", "architecture"), [(3, 4), (3, 7), (3, 10), (3, 11), (2, 4), (1, 4)]
)
def test_the_package_is_compiled_for_the_boards_version_and_architecture(model, sub, architecture):
    from stethokit_codegen.export import micropython_package

    abi = mpy.Abi.of(6 | sub << 8 | architecture << 10)
    header = mpy.compile_files(micropython_package(model.program), abi)["chest/dense.mpy"]
    assert (header[1], header[2] & 3, header[2] >> 2) == (6, sub, architecture)


@pytest.mark.parametrize(
    ("board", "architecture"),
    [("pico2", "armv7emsp"), ("pico2", "rv32imc"), ("esp32-s3", "xtensawin")],
)
def test_the_firmware_and_shipped_models_compile_for_the_other_boards(board, architecture):
    models = ["lung", "heart", "lung-v1", "heart-v1"]
    programs = [stethokit.load_model(model).program for model in models]
    settings = firmware.settings(Hardware(), PROFILES[board], ["lung", "heart"], 48000)
    sources = slot_sources(programs) | firmware.sources(settings, programs)
    compiled = mpy.compile_files(sources, mpy.Abi("6.3", architecture))
    assert {"app.mpy", "model_lung.mpy", "model_heart.mpy"} <= compiled.keys()
    assert ("thumb_fft.mpy" in compiled) == architecture.startswith("arm")


@pytest.mark.parametrize(
    ("number", "cause"),
    [(0, "cannot import"), (6 | 3 << 8, "without viper"), (7 | 4 << 10, "version 7.0")],
)
def test_a_board_that_cannot_be_compiled_for_is_told_why(number, cause):
    with pytest.raises(StethoError, match=cause):
        mpy.compile_files({"a.py": ""}, mpy.Abi.of(number))
