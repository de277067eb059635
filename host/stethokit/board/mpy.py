"""Compiles a package with mpy-cross, to match a board's .mpy version and architecture."""

import re
import subprocess
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, Self

from ..base.builds import build
from ..base.errors import RuntimeFault
from ..base.tools import run_tool, scratch
from ..base.wheels import imported

# As numbered in sys.implementation._mpy.
_ARCHITECTURES = (
    *(None, "x86", "x64", "armv6", "armv6m", "armv7m", "armv7em", "armv7emsp", "armv7emdp"),
    *("xtensa", "xtensawin", "rv32imc", "rv64imc"),
)


class Abi(NamedTuple):
    version: str
    architecture: str

    @classmethod
    def of(cls, mpy: int) -> Self:
        """From a board's sys.implementation._mpy, or zero if it has none."""
        if not mpy:
            raise RuntimeFault(
                "this board cannot import .mpy files; install MicroPython 1.23 or later"
            )
        number = mpy >> 10 & 15
        if not number:
            raise RuntimeFault("this board's MicroPython was built without viper, which we need")
        if number >= len(_ARCHITECTURES):
            raise RuntimeFault(f"this board's architecture, number {number}, is new to stethokit")
        return cls(f"{mpy & 255}.{mpy >> 8 & 3}", str(_ARCHITECTURES[number]))


THUMB = ("armv6m", "armv7")  # the architectures that run device/micropython/tuned
PICO = Abi("6.3", "armv6m")

# On Arm and RISC-V, these overwrite the index of viper's p[i]. core/words.py checks for that.
_MISCOMPILERS = re.compile(rb"MicroPython v?(1\.2[67])\b")


def compile_files(files: Mapping[str, str], abi: Abi) -> dict[str, bytes]:
    """NAME.py becomes NAME.mpy."""
    compiler = [str(_compiler(abi))]
    compiled: dict[str, bytes] = {}
    for name, text in files.items():  # one at a time, as other models share most of them
        if Path(name).name.startswith("thumb_") and not abi.architecture.startswith(THUMB):
            continue  # the package falls back on viper
        outputs = {name.removesuffix(".py") + ".mpy": [f"-march={abi.architecture}", "-O1", name]}
        compiled |= build(compiler, {name: text}, outputs)
    return compiled


def _compiler(abi: Abi) -> Path:
    """The package holds the current compiler and some older ones. Each is asked what it makes."""
    current = Path(imported("mpy_cross").mpy_cross)
    older = sorted(current.parent.glob("archive/v1.2*/mpy-cross*"), reverse=True)
    probe = "@micropython.viper\ndef f():\n    pass\n"
    with scratch({"probe.py": probe}) as folder:
        for compiler in (current, *older):
            with suppress(OSError):  # pip does not install them all as executable
                compiler.chmod(compiler.stat().st_mode | 0o111)
            try:
                run_tool([compiler, f"-march={abi.architecture}", "probe.py"], folder)
            except RuntimeFault:
                continue
            header = (folder / "probe.mpy").read_bytes()
            if f"{header[1]}.{header[2] & 3}" == abi.version:
                return _unless_it_miscompiles(compiler)
    raise RuntimeFault(
        f"the board needs .mpy version {abi.version} for {abi.architecture}, which this mpy-cross "
        "cannot make; upgrade mpy-cross, or install MicroPython 1.25 on the board"
    )


def _unless_it_miscompiles(compiler: Path) -> Path:
    about = subprocess.run([compiler, "--version"], capture_output=True).stdout
    if found := _MISCOMPILERS.search(about):
        raise RuntimeFault(
            f"mpy-cross {found[1].decode()} miscompiles viper, so the board would give wrong "
            'results; run: pip install "mpy-cross>=1.28"'
        )
    return compiler
