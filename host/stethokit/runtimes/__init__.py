"""The places where a program can run. All but `native` run the export itself."""

import importlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ..base.errors import unknown
from .target import Target

if TYPE_CHECKING:
    from stethokit_codegen.program import Program

    from .base import Runner

__all__ = ["RUNTIMES", "Target", "open_runtime"]

# Each name's module, which has `start(target, program)`.
RUNTIMES = {
    "native": "native",
    "micropython": "micropython",
    "cortex-m0plus": "cortex",
    "cortex-m4": "cortex",
    "cortex-m33": "cortex",
    "wasm": "wasm",
    "pico": "board",
    "board": "board",
}


@contextmanager
def open_runtime(target: Target, program: "Program") -> Iterator["Runner"]:
    if target.runtime not in RUNTIMES:
        raise unknown("runtime", target.runtime, RUNTIMES)
    module = importlib.import_module(f".{RUNTIMES[target.runtime]}", __name__)
    with module.start(target, program) as runner:
        yield runner
