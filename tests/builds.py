"""Builds an export with a user's tools."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from stethokit.base.compilers import tool_environment
from stethokit.runtimes import compiled
from support import need, need_tool

# Unoptimised, as that removes no faulty access, and builds in a quarter of the time.
SANITISERS = ["-O0", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]


def sanitised(program):
    """The C export, running here, and stopping at any overflow or access out of bounds."""
    need("native")
    if sys.platform == "win32":
        pytest.skip("gcc has no sanitisers for Windows")
    return compiled.start(program, [*SANITISERS, "-Wconversion", "-pedantic"])


def run(program, *arguments, cwd, status=0):
    """What it printed. Paths are given from `cwd`, which Windows' gcc may be unable to spell."""
    if sys.platform == "win32" and program == "./a.out":
        program = cwd / "a.exe"
    words = [os.path.relpath(word, cwd) if isinstance(word, Path) else word for word in arguments]
    text = {"capture_output": True, "encoding": "utf-8", "errors": "replace"}
    done = subprocess.run([program, *words], cwd=cwd, env=tool_environment(), **text)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout


def arduino_example(folder, name):
    """The image of the sketch in `folder`/libraries/`name`.

    Debian has only the AVR core. It needs DECIMAL_DIG, and is told of more RAM than it has.
    """
    (folder / "build").mkdir()
    options = "-hardware /usr/share/arduino/hardware -hardware /usr/share/arduino-builder"
    options += " -tools /usr/bin -libraries libraries -fqbn arduino:avr:mega:cpu=atmega2560"
    options += " -prefs compiler.cpp.extra_flags=-DDECIMAL_DIG=17"
    options += " -prefs upload.maximum_data_size=65000"
    options += " -prefs compiler.c.elf.extra_flags=-Wl,--noinhibit-exec"
    sketch = f"libraries/{name}/examples/{name}_arduino/{name}_arduino.ino"
    builder = need_tool("arduino-builder")
    run(builder, *options.split(), "-build-path", str(folder / "build"), sketch, cwd=folder)
    return (folder / "build" / f"{name}_arduino.ino.elf").read_bytes()
