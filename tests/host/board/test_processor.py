"""_thumb.c against rp2040py's own core: the same results, in the same number of cycles."""

import random
from array import array

import pytest

from stethokit.board import emulator
from stethokit.board.emulator import CLOCK_HZ, Pico
from stethokit.board.processor import Processor
from support import need

RAM = 0x20000000
ARITHMETIC = range(0x4400)  # the opcodes
EDGES = [0, 1, 2, 31, 32, 33, 64, 255, 256, 0x7FFFFFFF, 0x80000000, 0xFFFFFFFE, 0xFFFFFFFF]


class Bench:
    """A chip that runs one instruction from a given state."""

    def __init__(self):
        self.chip = pytest.importorskip("rp2040py.rp2040").RP2040()
        self.core, self._memory = self.chip.core, random.Random(0).randbytes(4096)
        processor = Processor(self.chip, CLOCK_HZ)
        self.ours, self.theirs = lambda: processor._run_ordinary(1), self.core.execute_instruction

    def after(self, run, opcode, registers, flags):
        chip, core = self.chip, self.core
        chip.sram[:4096], core.apsr, core.pm = self._memory, flags, False
        chip.write_uint16(RAM + 2, opcode)
        chip.write_uint16(RAM + 4, 0xD000 | opcode * 37 & 0x2FFF)  # BL's second half
        for number, value in enumerate([*registers, RAM + 2048, 0x10000101, RAM + 2]):
            core.registers[number] = value
        return run(), list(core.registers), core.apsr, core.pm, bytes(chip.sram[:4096])


def test_every_kind_of_instruction_takes_rp2040pys_cycles():
    bench, rng, ran = Bench(), random.Random(0), 0
    for opcode in range(0, 1 << 16, 5):
        if opcode >> 11 == 0b11000 and opcode >> (opcode >> 8 & 7) & 1:
            continue  # an STM of its own base, which rp2040py forgets to move on
        registers = rng.choices([RAM + 1028, RAM + 1104, 8, 12], k=13)
        start = opcode, registers, rng.getrandbits(4) << 28
        if (ours := bench.after(bench.ours, *start))[0]:
            compared = 2 if opcode in ARITHMETIC else None  # whose flags are for the next test
            assert ours[:compared] == bench.after(bench.theirs, *start)[:compared], hex(opcode)
            ran += 1
    assert ran > 9000


def test_arithmetic_at_the_edges_is_unicorns():
    """rp2040py has some flags wrong there, such as the carry after a shift by 32."""
    unicorn, bench, rng = pytest.importorskip("unicorn"), Bench(), random.Random(0)
    names = [unicorn.arm_const.UC_ARM_REG_R0 + number for number in range(8)]
    apsr = unicorn.arm_const.UC_ARM_REG_APSR_NZCV
    peer = unicorn.Uc(unicorn.UC_ARCH_ARM, unicorn.UC_MODE_THUMB)
    peer.mem_map(0, 1 << 18)
    peer.mem_write(0, array("H", range(1 << 16)).tobytes())
    for opcode in [*ARITHMETIC[::7], *list(range(0x4000, 0x4400)) * 4, *range(0xB200, 0xB300)]:
        registers = rng.choices([*EDGES, rng.getrandbits(32), rng.getrandbits(32)], k=13)
        flags = rng.getrandbits(4) << 28
        peer.reg_write_batch([*zip(names, registers, strict=False), (apsr, flags)])
        peer.emu_start(2 * opcode + 1, 2 * opcode + 2, count=1)
        _, ours, our_flags, *_ = bench.after(bench.ours, opcode, registers, flags)
        assert (*ours[:8], our_flags) == peer.reg_read_batch([*names, apsr]), hex(opcode)


def test_micropython_starts_and_computes_alike(monkeypatch):
    need("pico")

    class Slow(Processor):
        def __init__(self, *arguments):
            super().__init__(*arguments)
            self.is_fast = False

    def state():
        pico = Pico()
        pico.write(b"-7**40 // 12345, 2**0.5\r")
        for _ in range(8):
            pico.step()
        return pico.read(pico.inWaiting()), pico.nanoseconds, bytes(pico.device.mcu.sram)

    fast = state()
    monkeypatch.setattr(emulator, "Processor", Slow)
    assert f"({-(7**40) // 12345}, 1.414214)".encode() in fast[0]
    assert state() == fast
