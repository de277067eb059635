"""The flash and RAM that an export takes."""

import re
from collections.abc import Mapping, Sequence

from stethokit_codegen.program import Program

from ..base.errors import RuntimeFault
from ..base.wheels import is_installed
from ..board import mpy
from ..runtimes import cortex

_SELF_TEST = re.compile(r"\w+/selftest\.mpy|selftest_\w+\.mpy")


def _scratch_bytes(program: Program) -> int:
    buffers = program.classifier.buffer_words if program.classifier else 0
    state = program.state_bytes if program.stream else 0
    return state + 4 * (program.work + buffers)


def _table_bytes(program: Program) -> int:
    calls = sum(4 * len(call.constants) + 8 * len(call.rows) for call in program.all_calls)
    return calls + program.table_bytes


def c_cost(program: Program) -> tuple[int, int, str]:
    try:
        image = cortex.link_program(program, "cortex-m0plus")
    except RuntimeFault:
        basis = "tables only; measuring the code needs the emulators extra and a cross-compiler"
        return _table_bytes(program), _scratch_bytes(program), basis
    return image.flash, image.ram, f"linked for a Cortex-M0+ with {image.compiler} -O2"


def package_cost(program: Program, files: Mapping[str, str]) -> tuple[int, int, str]:
    """Of a MicroPython export, which is source, so it can be written without mpy-cross."""
    if not is_installed("mpy_cross"):
        tables, basis = _table_bytes(program), "tables only; measuring the code needs mpy-cross"
        return tables, tables + _scratch_bytes(program), basis
    flash, ram = micropython_cost([program], mpy.compile_files(files, mpy.PICO))
    return flash, ram, "compiled for a Pico; RAM is an estimate"


def micropython_cost(programs: Sequence[Program], compiled: Mapping[str, bytes]) -> tuple[int, int]:
    """Flash and RAM. A board loads code and tables into its heap, and code grows by a quarter."""
    size = sum(len(data) for name, data in compiled.items() if not _SELF_TEST.fullmatch(name))
    tables = sum(program.table_bytes for program in programs)
    return size, size + (size - tables) // 4 + sum(map(_scratch_bytes, programs))
