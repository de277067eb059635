"""Builds an export with a user's tools."""

import subprocess
import sys

import pytest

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


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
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
    run(builder, *options.split(), "-build-path", folder / "build", sketch, cwd=folder)
    return (folder / "build" / f"{name}_arduino.ino.elf").read_bytes()
