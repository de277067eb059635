"""What several test files need."""

import importlib.util
import os
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import soundfile

from skips import PICO_IMAGE, RECORDINGS, skip_without
from stethokit.audio.synthesis import chest_sound
from stethokit.base.compilers import system_compiler
from stethokit.base.errors import StethoError
from stethokit.base.tools import find_tool
from stethokit.board.emulator import find_image
from stethokit.deploy.equivalence import compare, under_test
from stethokit.features import registry
from stethokit.features.recipe import Recipe
from stethokit.model.stream.vectors import StreamVector
from stethokit.model.window.vectors import Vector
from stethokit.runtimes import Target
from stethokit.runtimes.native import Native
from stethokit_codegen.program import Program

ROOT = Path(__file__).parents[1]
VECTORS = ROOT / "tests" / "vectors"
FAMILIES = [name for name, family in registry.FAMILIES.items() if not family.refusal]
FAST_RUNTIMES = ["native", "micropython", "cortex-m0plus", "cortex-m4"]


def need_tool(name):
    return find_tool(name) or pytest.skip(f"{name} is not installed")


def need(runtime):
    if runtime == "native":
        if not system_compiler():
            pytest.skip("no C compiler is installed")
    elif runtime == "micropython":
        need_tool("micropython")
    elif runtime.startswith("cortex"):
        need_tool("arm-none-eabi-gcc")
        pytest.importorskip("unicorn")
    elif runtime == "wasm":
        pytest.importorskip("ziglang")
        pytest.importorskip("wasmtime")
    elif runtime == "pico":
        if not importlib.util.find_spec("rp2040py"):
            pytest.skip("rp2040py is not installed")
        try:
            find_image()
        except StethoError as error:
            skip_without(PICO_IMAGE, str(error))


def hide_compilers(monkeypatch, zig=True):
    monkeypatch.setenv("PATH", "")
    monkeypatch.delenv("CC", raising=False)
    if zig:
        monkeypatch.setitem(sys.modules, "ziglang", None)


def real_data(name):
    if not os.environ.get("STETHO_DATA"):
        skip_without(RECORDINGS, "STETHO_DATA is not set")
    return Path(os.environ["STETHO_DATA"]) / name


def sound(kind="crackle", count=4000, seed=0):
    return chest_sound(kind, count, np.random.default_rng(seed))


def write(path, samples, rate=8000, **options):
    path.parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(path, samples, rate, **options)
    return path


def features_program(features, window=64000):
    return Program("model", window, Recipe.parse(features).calls)


def altered(model, **changes):
    """A copy with another window, in samples, or other rules."""
    return replace(model, method=replace(model.method, **changes))


def exported(runtime, program):
    """The export itself, running there."""
    need(runtime)
    return under_test(Target(runtime), program)


def vector_of(program, name, samples):
    """A stream's is without the checks of the signal, so that any sound reaches every stage."""
    if program.stream:
        return StreamVector.record(program, name, samples, waived=True)
    return Vector.record(Native(program), name, samples)


def assert_bit_equal(runner, program, signals):
    assert signals
    for name, samples in signals.items():
        assert compare(program, vector_of(program, name, samples), runner) is None


def micropython(code, folder=ROOT):
    """Runs code on the desktop build, where the device tree is `device.micropython`."""
    command = [need_tool("micropython"), "-X", "heapsize=16M", "-c", code]
    done = subprocess.run(
        command, cwd=folder, capture_output=True, text=True, stdin=subprocess.DEVNULL
    )
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr
    return done.stdout


def open_pty():
    """The master and the terminal end of a raw pseudo-terminal. Windows has none."""
    pty, tty = pytest.importorskip("pty"), pytest.importorskip("tty")
    master, end = pty.openpty()
    tty.setraw(end)
    return master, end


@contextmanager
def desktop_board(folder, *options):
    """Desktop MicroPython on a pty, with `folder` as its file system. Gives the port."""
    interpreter = need_tool("micropython")
    folder.mkdir(exist_ok=True)
    # The REPL and mpremote each want the terminal end of a pty, so two are joined back to back.
    (board_master, board_end), (port_master, port_end) = open_pty(), open_pty()
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), board_end)
    processes = [
        subprocess.Popen([interpreter, *options], cwd=folder, **streams),
        subprocess.Popen(["cat"], stdin=board_master, stdout=port_master),
        subprocess.Popen(["cat"], stdin=port_master, stdout=board_master),
    ]
    try:
        yield os.ttyname(port_end)
    finally:
        for process in processes:
            process.kill()
            process.wait()
        for descriptor in (board_master, board_end, port_master, port_end):
            os.close(descriptor)
