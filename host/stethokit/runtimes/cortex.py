"""The C export, cross-compiled and run on an emulated Cortex-M."""

import io
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from stethokit_codegen.export import c_library
from stethokit_codegen.program import Program

from ..audio import Samples
from ..base.builds import build
from ..base.compilers import INSTALL_ZIG, zig_compiler
from ..base.errors import RuntimeFault
from ..base.tools import INSTALL_EMULATORS, STRICT_C, find_tool
from . import freestanding
from .base import Cost, Runner
from .served import HARNESS, Request, Served, served_sources
from .target import Target

COMPILER = "arm-none-eabi-gcc"
INSTALL_COMPILER = (
    f"run: {INSTALL_ZIG}; or on Debian, apt install gcc-arm-none-eabi libnewlib-arm-none-eabi"
)

_UNICORN_MODELS = {
    "cortex-m0plus": "UC_CPU_ARM_CORTEX_M0",
    "cortex-m4": "UC_CPU_ARM_CORTEX_M4",
    "cortex-m33": "UC_CPU_ARM_CORTEX_M33",
}
_FLASH, _RAM, _STACK, _RESULT, _SAMPLES = 0x10000, 0x20000000, 0x21000000, 0x21100000, 0x24000000
_STACK_SIZE = 1 << 16
_RETURN = _FLASH - 4
_PAINT = b"\xa5"
_PAGE = 4096
_LAYOUT = f"""SECTIONS {{
    .text {_FLASH:#x} : {{ *(.text*) *(.rodata*) }}
    . = {_RAM:#x};
    .data : {{ *(.data*) }}
    .bss : {{ *(.bss*) }}
    /DISCARD/ : {{ *(.ARM.exidx*) *(.ARM.extab*) }}
}}"""


@dataclass(frozen=True)
class Image:
    """A linked program: what it calls and no more, with the library routines that takes."""

    entry: int
    sections: Mapping[int, bytes]  # by address
    flash: int
    ram: int  # static, without the stack and the samples
    compiler: str


def find_compiler() -> str | None:
    return COMPILER if find_tool(COMPILER) else "zig" if zig_compiler() else None


def _build(compiler: str, files: Mapping[str, str], cpu: str, *flags: str) -> bytes:
    if compiler == "zig":
        own = [f"-mcpu={cpu.replace('-', '_')}", "-fomit-frame-pointer", "-Wl,-T,layout.ld"]
        files = {**files, "layout.ld": _LAYOUT}
        return freestanding.build(files, "thumb-freestanding-eabi", *own, *flags)
    arguments = [f"-mcpu={cpu}", "-mthumb", *flags, "-o", "image.elf"]
    arguments += ["-nostartfiles", "--specs=nano.specs", f"-Wl,-Ttext={_FLASH:#x},-Tdata={_RAM:#x}"]
    arguments += [*(name for name in files if name.endswith(".c")), "-lm"]
    return build([str(find_tool(compiler))], files, {"image.elf": arguments})["image.elf"]


def link(files: Mapping[str, str], entry: str, cpu: str, *flags: str) -> Image:
    if not (compiler := find_compiler()):
        raise RuntimeFault(f"the runtime {cpu} needs {COMPILER} or Zig; {INSTALL_COMPILER}")
    try:
        from elftools.elf.elffile import ELFFile
    except ImportError:
        raise RuntimeFault(f"the runtime {cpu} needs pyelftools; {INSTALL_EMULATORS}") from None
    only_used = ["-ffunction-sections", "-fdata-sections", f"-Wl,--gc-sections,-e,{entry}"]
    elf: Any = ELFFile(io.BytesIO(_build(compiler, files, cpu, *STRICT_C, *flags, *only_used)))
    used = [s for s in elf.iter_sections() if s["sh_flags"] & 2 and s["sh_size"]]  # SHF_ALLOC
    return Image(
        entry=elf["e_entry"],
        sections={section["sh_addr"]: section.data() for section in used},
        flash=sum(s["sh_size"] for s in used if s["sh_type"] != "SHT_NOBITS"),
        ram=sum(s["sh_size"] for s in used if s["sh_addr"] >= _RAM),
        compiler=compiler,
    )


def link_program(program: Program, cpu: str) -> Image:
    """What a firmware takes in, without the self-test. It is for measuring."""
    files = c_library(replace(program, name="model", checks=()))
    if not program.stream:
        return link(files, "model_classify", cpu)
    return link(files | {"whole.c": (HARNESS / "whole.c").read_text("utf-8")}, "whole", cpu)


class Machine:
    """Calls `int entry(void *input, size_t count, void *output, int request)` in an image."""

    def __init__(self, image: Image, cpu: str, counting: bool = False) -> None:
        try:
            import unicorn
            from unicorn import arm_const
        except ImportError:
            raise RuntimeFault(f"the runtime {cpu} needs unicorn; {INSTALL_EMULATORS}") from None
        self._image, self._arm, self._error = image, arm_const, unicorn.UcError
        model = getattr(arm_const, _UNICORN_MODELS[cpu])
        # With UC_MODE_MCLASS, Unicorn would ignore the model and always be a Cortex-M33.
        self._cpu: Any = unicorn.Uc(unicorn.UC_ARCH_ARM, unicorn.UC_MODE_THUMB, model)
        self._cpu.mem_map(0, 64 << 20, unicorn.UC_PROT_READ | unicorn.UC_PROT_EXEC)
        for address, size in ((_RAM, 8 << 20), (_STACK, _STACK_SIZE), (_RESULT, 1 << 20)):
            self._cpu.mem_map(address, size)
        for address, data in image.sections.items():
            self._cpu.mem_write(address, data)
        self._mapped = 0
        self._blocks: Counter[tuple[int, int]] = Counter()
        if counting:
            self._cpu.hook_add(unicorn.UC_HOOK_BLOCK, self._note_block)

    def _note_block(self, cpu: Any, address: int, size: int, _: Any) -> None:
        self._blocks[address, size] += 1

    def call(self, data: bytes, count: int, request: int = 0) -> tuple[int, dict[str, float]]:
        """What it returned, and what it cost."""
        cpu, arm = self._cpu, self._arm
        if (needed := (len(data) // _PAGE + 1) * _PAGE) > self._mapped:
            cpu.mem_map(_SAMPLES + self._mapped, needed - self._mapped)
            self._mapped = needed
        cpu.mem_write(_SAMPLES, data)
        cpu.mem_write(_STACK, _PAINT * _STACK_SIZE)
        registers = {"R0": _SAMPLES, "R1": count, "R2": _RESULT, "R3": request, "LR": _RETURN | 1}
        for name, value in (registers | {"SP": _STACK + _STACK_SIZE}).items():
            cpu.reg_write(getattr(arm, f"UC_ARM_REG_{name}"), value)
        self._blocks.clear()
        try:
            cpu.emu_start(self._image.entry | 1, _RETURN)
        except self._error as error:
            where = cpu.reg_read(arm.UC_ARM_REG_PC)
            raise RuntimeFault(f"the exported code faulted at {where:#x}: {error}") from None
        stack = len(cpu.mem_read(_STACK, _STACK_SIZE).lstrip(_PAINT))
        cost: dict[str, float] = {"stack": stack}
        if self._blocks:
            cost["instructions"] = sum(n * self._length(*at) for at, n in self._blocks.items())
        return cpu.reg_read(arm.UC_ARM_REG_R0), cost

    def _length(self, address: int, size: int) -> int:
        """The instructions in a block. A Thumb instruction from 0xe800 up takes two half-words."""
        code, at, count = np.frombuffer(self._cpu.mem_read(address, size), "<u2"), 0, 0
        while at < len(code):
            at, count = at + (2 if code[at] >= 0xE800 else 1), count + 1
        return count

    def input(self, size: int) -> bytes:
        return bytes(self._cpu.mem_read(_SAMPLES, size))

    def output(self, size: int) -> bytes:
        return bytes(self._cpu.mem_read(_RESULT, size))


class Cortex(Served):
    def __init__(self, program: Program, cpu: str, *flags: str, counting: bool = False) -> None:
        super().__init__(program)
        image = link(served_sources(program), "serve", cpu, *flags)
        self.description = f"the C export on an emulated {cpu}, built with {image.compiler}"
        self._machine = Machine(image, cpu, counting)

    def serve(self, request: Request, samples: Samples) -> tuple[list[int], Cost]:
        self._size = samples.nbytes
        words, cost = self._machine.call(samples.astype("<i2").tobytes(), len(samples), request)
        return np.frombuffer(self._machine.output(4 * words), "<i4").tolist(), cost

    def normalised(self) -> Samples:
        return np.frombuffer(self._machine.input(self._size), "<i2")


@contextmanager
def start(target: Target, program: Program) -> Iterator[Runner]:
    yield Cortex(program, target.runtime)
