"""What is installed, what each missing piece would add, and how to get it."""

import importlib.util
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..base.compilers import INSTALL_ZIG, find_compiler, zig_compiler
from ..base.errors import StethoError
from ..base.tools import INSTALL_EMULATORS, find_tool
from ..base.wheels import NOT_EVERYWHERE, is_installed, remedy
from ..board import emulator, port
from ..runtimes import cortex


class Finding(NamedTuple):
    piece: str
    found: bool
    adds: str
    remedy: str


def _has(*modules: str) -> bool:
    return all(importlib.util.find_spec(module) for module in modules)


def _extra(name: str) -> str:
    return f'in a clone of stethokit, run: pip install ".[{name}]"'


def _attempt(piece: str, adds: str, attempt: Callable[[], object]) -> Finding:
    try:
        attempt()
    except StethoError as error:
        return Finding(piece, False, adds, str(error))
    return Finding(piece, True, adds, "")


def examine() -> Iterator[Finding]:
    cortexes = "the runtimes cortex-m0plus, cortex-m4 and cortex-m33"
    yield Finding(
        "C compiler",
        bool(find_compiler()),
        "verify on the runtime native",
        f"install gcc or clang, or run: {INSTALL_ZIG}",
    )
    yield Finding(
        "desktop MicroPython",
        bool(find_tool("micropython")),
        "the runtime micropython",
        f"on Linux, {INSTALL_EMULATORS}",
    )
    yield Finding(
        f"{cortex.COMPILER} or Zig",
        bool(cortex.find_compiler()),
        f"{cortexes}, and the code size of a C export",
        cortex.INSTALL_COMPILER,
    )
    yield Finding(
        "Zig", bool(zig_compiler()), "the web page, and C without a compiler", INSTALL_ZIG
    )
    yield Finding("wasmtime", _has("wasmtime"), "the runtime wasm", INSTALL_EMULATORS)
    yield Finding("unicorn, pyelftools", _has("unicorn", "elftools"), cortexes, INSTALL_EMULATORS)
    yield Finding("rp2040py", _has("rp2040py"), "simulate, and the runtime pico", INSTALL_EMULATORS)
    yield _attempt("Pico image", "simulate, and the runtime pico", emulator.find_image)
    yield Finding(
        "ffmpeg", bool(find_tool("ffmpeg")), "M4A recordings from phones", "install ffmpeg"
    )
    yield Finding(
        "PortAudio",
        is_installed("sounddevice"),
        "listen, record and verify --live",
        "check that sound works here; on Debian, apt install libportaudio2",
    )
    for module, (package, use) in NOT_EVERYWHERE.items():
        yield Finding(package, is_installed(module), use, remedy(module))
    yield Finding("EMD-signal", _has("PyEMD"), "the feature emd-hjorth", _extra("emd"))
    yield Finding("Dask", _has("distributed"), "training on a cluster, with --dask", _extra("dask"))
    yield Finding(
        "JAX, Optax", _has("jax", "optax"), "training and adapting stream models", _extra("network")
    )
    yield Finding("ONNX, ONNX Script", _has("onnx", "onnxscript"), "import", _extra("onnx"))
    yield _attempt("board", "flash, and the runtime board", port.find_port)
