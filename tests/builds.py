"""Builds an export with a user's tools."""

import os
import re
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
    """Compiles the sketch in `folder`/libraries/`name`, and gives the names of its objects.

    Debian has only the AVR core, which needs DECIMAL_DIG. Its largest board has 8 KB of RAM, so the
    linker must refuse the sketch for that, and for nothing else.
    """
    (folder / "build").mkdir()
    options = "-hardware /usr/share/arduino/hardware -hardware /usr/share/arduino-builder"
    options += " -tools /usr/bin -libraries libraries -fqbn arduino:avr:mega:cpu=atmega2560"
    options += " -prefs compiler.cpp.extra_flags=-DDECIMAL_DIG=17"
    sketch = f"libraries/{name}/examples/{name}_arduino/{name}_arduino.ino"
    builder = need_tool("arduino-builder")
    options = [*options.split(), "-build-path", str(folder / "build")]
    ran = subprocess.run([builder, *options, sketch], cwd=folder, capture_output=True, text=True)
    complaints = re.findall(r"/ld: (.*)", ran.stderr)
    assert complaints, ran.stdout + ran.stderr
    assert all("is not within region `data'" in complaint for complaint in complaints), ran.stderr
    return {path.name for path in folder.glob("build/**/*.o")}
