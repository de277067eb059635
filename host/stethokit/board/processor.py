"""Runs an rp2040py chip: ordinary instructions in _thumb.c, and the rest in its own core."""

from array import array
from math import ceil
from typing import Any

from . import _thumb

# While a PIO runs, it and the core take turns of this many cycles at most. So its interrupts can
# come 16 microseconds late. Its pins keep exact time.
_TURN = 2000
_APSR, _PRIMASK, _EVENT, _KEPT_WORDS = 0, 1, 2, 9  # of kept_state in _thumb.c


class Processor:
    def __init__(self, chip: Any, hertz: int) -> None:
        self._core, self._clock, self.pios = chip.core, chip.clock, chip.pio
        self._cycle = 1e9 / hertz  # nanoseconds
        self._kept = array("I", [0] * _KEPT_WORDS)
        shared = self._core.registers, self._kept, chip.bootrom, chip.flash, chip.sram
        # Where rp2040py has no compiled core, it keeps lists, and has to run everything itself.
        self.is_fast = not isinstance(self._core.registers, list)
        self._buffers: Any = [memoryview(part) for part in shared if self.is_fast]

    def run(self, nanoseconds: float) -> None:
        core, clock = self._core, self._clock
        end = clock.nanos + nanoseconds
        while (left := end - clock.nanos) > 0:
            if clock.has_scheduled_alarm:
                left = min(left, clock.nanos_to_next_alarm)
            pios = [pio for pio in self.pios if not pio.stopped]
            budget = ceil(left / self._cycle) or 1
            if pios and budget > _TURN:
                budget = _TURN
            if core.waiting:
                self._let_pass(budget, pios)
                continue
            spent = self._run_ordinary(budget) if self.is_fast else 0
            self._let_pass(spent, pios)
            if spent < budget:
                self._let_pass(core.execute_instruction(), pios)

    def _run_ordinary(self, budget: int) -> int:
        core, kept = self._core, self._kept
        if core.interrupts_updated:
            core.check_for_interrupts()
        kept[_APSR], kept[_PRIMASK], kept[_EVENT] = core.apsr, core.pm, core.event_registered
        spent = _thumb.run(*self._buffers, budget)
        core.apsr, core.pm, core.event_registered = kept[_APSR], kept[_PRIMASK], kept[_EVENT]
        return spent

    def _let_pass(self, cycles: int, pios: list[Any]) -> None:
        """A PIO runs one instruction at most for each call, so time passes from one to the next."""
        tick, cycle = self._clock.tick, self._cycle
        while cycles:
            step = cycles
            for pio in pios:
                due = (pio.next_due_fp - pio.cycle_fp + 255) >> 8  # they have 8 fraction bits
                if due < step:
                    step = due if due > 0 else 1
            tick(step * cycle)
            for pio in pios:
                pio.advance(step)
            cycles -= step
