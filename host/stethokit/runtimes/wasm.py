"""The C export as WebAssembly: the module of the web page, and that same module run here."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from stethokit_codegen.program import Program
from stethokit_codegen.sources import c_kernels

from ..audio import Samples
from ..base.errors import RuntimeFault
from ..base.tools import INSTALL_EMULATORS, STRICT_C
from . import freestanding
from .base import Cost, Runner
from .served import HARNESS, Request, Served, served_sources
from .target import Target


def module(program: Program) -> bytes:
    """It does not depend on the program's name, so any export of a model holds the same bytes."""
    return _build(served_sources(program), "serve")


def murmur_module() -> bytes:
    """The C that describes a murmur, which is the same for every model."""
    kernels = c_kernels(["examination/murmur"])
    harness = (HARNESS / "describe.c").read_text("utf-8")
    return _build({"describe.c": kernels + harness}, "describe", "-Wno-unused-function")


def _build(files: dict[str, str], entry: str, *flags: str) -> bytes:
    """entry: the function to export, which is in the file of its name."""
    files[f"{entry}.c"] += (HARNESS / "wasm.c").read_text("utf-8")
    exports = f"-Wl,--no-entry,--export={entry},--export=room,--export=answer"
    return freestanding.build(files, "wasm32-freestanding", *STRICT_C, "-s", *flags, exports)


class Wasm(Served):
    description = "the web page's WebAssembly module, run by Wasmtime"

    def __init__(self, program: Program) -> None:
        super().__init__(program)
        try:
            import wasmtime
        except ImportError:
            raise RuntimeFault(f"the runtime wasm needs wasmtime; {INSTALL_EMULATORS}") from None
        self._store, self._trap = wasmtime.Store(), wasmtime.Trap
        compiled = wasmtime.Module(self._store.engine, module(program))
        self._exports: Any = wasmtime.Instance(self._store, compiled, []).exports(self._store)
        self._answer = self._call("answer")

    def _call(self, name: str, *arguments: int) -> int:
        try:
            return int(self._exports[name](self._store, *arguments))
        except self._trap as trap:
            cause = trap.message.strip().splitlines()[-1].strip()
            raise RuntimeFault(f"the exported code faulted: {cause}") from None

    def _read(self, address: int, size: int) -> bytes:
        return bytes(self._exports["memory"].read(self._store, address, address + size))

    def serve(self, request: Request, samples: Samples) -> tuple[list[int], Cost]:
        self._samples, self._size = self._call("room", len(samples)), samples.nbytes
        if not self._samples:
            raise RuntimeFault(f"WebAssembly has no room for {len(samples):,} samples")
        if len(samples):
            data = samples.astype("<i2").tobytes()
            self._exports["memory"].write(self._store, data, self._samples)
        started = time.perf_counter()
        words = self._call("serve", self._samples, len(samples), self._answer, request)
        cost = {"seconds": time.perf_counter() - started}
        return np.frombuffer(self._read(self._answer, 4 * words), "<i4").tolist(), cost

    def normalised(self) -> Samples:
        return np.frombuffer(self._read(self._samples, self._size), "<i2")


@contextmanager
def start(target: Target, program: Program) -> Iterator[Runner]:
    yield Wasm(program)
