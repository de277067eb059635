"""Finds the device sources that a program needs, and no others."""

import re
from collections.abc import Iterable
from pathlib import Path

import stethokit_device

DEVICE = Path(stethokit_device.__file__ or "").parent

_INCLUDE = re.compile(r'^#include "\.\./(\w+/\w+)\.h"\n', re.MULTILINE)
_IMPORT = re.compile(r"^( *)from \.\.(\w+)\.(\w+) import", re.MULTILINE)


def c_kernels(kernels: Iterable[str]) -> str:
    """Those headers as one text, each after the ones that it includes."""
    done: dict[str, str] = {}

    def add(kernel: str) -> None:
        if kernel not in done:
            text = (DEVICE / "c" / f"{kernel}.h").read_text("utf-8")
            for needed in _INCLUDE.findall(text):
                add(needed)
            done[kernel] = _INCLUDE.sub("", text).replace("\n\n\n", "\n\n")

    for kernel in kernels:
        add(kernel)
    return "\n".join(done.values())


def micropython_kernels(kernels: Iterable[str]) -> dict[str, str]:
    """Those modules and all that they import, by file name, for one flat package."""
    done: dict[str, str] = {}
    waiting = list(kernels)
    while waiting:
        kernel = waiting.pop()
        name = f"{kernel.partition('/')[2]}.py"
        if name not in done:
            text = (DEVICE / "micropython" / f"{kernel}.py").read_text("utf-8")
            waiting += [f"{folder}/{module}" for _, folder, module in _IMPORT.findall(text)]
            done[name] = _IMPORT.sub(r"\1from .\3 import", text)
    return dict(sorted(done.items()))


def arduino_headers() -> dict[str, str]:
    """What the example sketch includes, by file name."""
    return {path.name: path.read_text("utf-8") for path in sorted(DEVICE.glob("arduino/*.h"))}


def harness() -> str:
    return (DEVICE / "micropython" / "harness.py").read_text("utf-8")
