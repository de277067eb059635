"""The C export, built for this computer. `verify` holds it against the host as `native`."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from stethokit_codegen.program import Program

from ..audio import Samples
from ..base.builds import build
from ..base.compilers import INSTALL_ZIG, find_compiler
from ..base.errors import RuntimeFault
from ..base.tools import STRICT_C, Child, child, scratch
from .base import Cost, Runner
from .served import HARNESS, Request, Served, served_sources

_PROGRAM = "model.exe"


class Compiled(Served):
    def __init__(self, program: Program, process: Child, compiler: str) -> None:
        super().__init__(program)
        self.description = f"the C export, built with {compiler} for this computer"
        self._process = process

    def serve(self, request: Request, samples: Samples) -> tuple[list[int], Cost]:
        self._process.send(
            np.array([request, len(samples)], np.uint32).tobytes() + samples.tobytes()
        )
        (words,) = np.frombuffer(self._process.read(4), np.int32)
        answer = np.frombuffer(self._process.read(4 * int(words)), np.int32).tolist()
        self._buffer = np.frombuffer(self._process.read(samples.nbytes), np.int16)
        return answer, {}

    def normalised(self) -> Samples:
        return self._buffer


@contextmanager
def start(program: Program, flags: Sequence[str] = ()) -> Iterator[Runner]:
    if not (compiler := find_compiler()):
        raise RuntimeFault(f"checking the C export needs a C compiler; run: {INSTALL_ZIG}")
    files = served_sources(program) | {"desktop.c": (HARNESS / "desktop.c").read_text("utf-8")}
    arguments = [*STRICT_C, *flags, "-I.", "model.c", "desktop.c", "-o", _PROGRAM]
    built = build(compiler, files, {_PROGRAM: arguments})
    with scratch({}) as folder:
        (folder / _PROGRAM).write_bytes(built[_PROGRAM])
        (folder / _PROGRAM).chmod(0o700)
        with child([folder / _PROGRAM], folder) as process:
            yield Compiled(program, process, Path(compiler[0]).name.removesuffix(".exe"))
